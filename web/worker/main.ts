// The worker that runs the host. The page starts it once its tab owns the storage.
//
// This entry shares no code with the chunks, as Safari would run it again if one imported it. SQLite
// compiles and opens its files while the host's code loads.
const opening = import('../ports/disk.js').then(({ openLastingDisk }) => openLastingDisk());
// The host reports a failure.
opening.catch(() => {});
import('./run.js').then(({ run }) => run(opening)).catch(reportError);
