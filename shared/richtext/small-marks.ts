// Formats that are stored as the text that Markdown has for them, so that every Russet can edit them.

/** HTML's tags for text that is raised, lowered or a key's name. The groups are the tag and the text. */
export const TAGGED_TEXT = /<(sup|sub|kbd)>([^<\n]+)<\/\1>/gi;

/** A highlight takes the colour of the last dot in it, as Bear writes them: `==🟢green==`. */
export const COLOUR_DOTS = { yellow: '🟡', green: '🟢', blue: '🔵', red: '🔴', purple: '🟣' };

export type Colour = keyof typeof COLOUR_DOTS;

export const ANY_COLOUR_DOT = new RegExp(`[${Object.values(COLOUR_DOTS).join('')}]`, 'gu');

export const colourOfDot = (dot: string) =>
  (Object.keys(COLOUR_DOTS) as Colour[]).find((colour) => COLOUR_DOTS[colour] === dot);

/** The id by which Obsidian links to a block. */
export const BLOCK_ID = /(?<=^|\s)\^[a-z\d][a-z\d-]{3,}$/i;
