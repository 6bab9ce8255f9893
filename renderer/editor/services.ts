import { folding, type FoldServices } from './folding/plugins.js';
import type { LinkServices } from './note-links/services.js';
import { noteLinks } from './note-links/plugins.js';
import { previews } from './previews/plugin.js';

/** What the editor of one note may ask of the rest of the app. */
export type NoteServices = { links: LinkServices; folds: FoldServices };

/** These plugins must come after y-prosemirror's own plugin, and before other lists and the keymaps. */
export const servicePlugins = ({ links, folds }: NoteServices) => [
  ...folding(folds),
  ...noteLinks(links),
  previews(links),
];
