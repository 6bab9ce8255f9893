/** A tag as a place in the sidebar: `#` and its name. */
export type TagScope = `#${string}`;

export const isTagScope = (scope: string): scope is TagScope => scope.startsWith('#');

/** A smart folder as a place in the sidebar: `?` and its id. */
export type SmartScope = `?${string}`;

export const isSmartScope = (scope: string): scope is SmartScope => scope.startsWith('?');
