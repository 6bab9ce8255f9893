import { folding, type FoldHost } from './folding/plugins.js';
import type { LinkHost } from './note-links/host.js';
import { noteLinks } from './note-links/plugins.js';

/** What the editor of one note may ask of the rest of the app. */
export type NoteServices = { links: LinkHost; folds: FoldHost };

/** They must come after y-prosemirror's own plugin, and before other lists and the keymaps. */
export const servicePlugins = ({ links, folds }: NoteServices) => [
  ...folding(folds),
  ...noteLinks(links),
];
