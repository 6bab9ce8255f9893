// The worker's entry shares no code with the chunks, as Safari would run it again if one imported it.
import('./run.js').catch(reportError);
