/** A tag as a place in the sidebar: `#` and its name. */
export type TagScope = `#${string}`;

export const isTagScope = (scope: string): scope is TagScope => scope.startsWith('#');
