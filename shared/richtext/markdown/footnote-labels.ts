// A footnote's definition is read as text, exactly as it is written. One that has marks, links or pictures
// in the note must get them back, so it is written with a space and a tab after its label. No other
// program writes those, and all take them for a space.

/** The group is the label, with its colon. */
export const RICH_FOOTNOTE = /^(\[\^[^\]\s]+\]:) \t(?=\S)/;
const LABEL_AND_SPACE = /^(\[\^[^\]\s]+\]:) /gm;

export const toRichFootnotes = (markdown: string) => markdown.replace(LABEL_AND_SPACE, '$1 \t');
