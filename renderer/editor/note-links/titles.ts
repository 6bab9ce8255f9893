// A link stores the title that its note had when the link was made. Find and Copy use the title that
// is on show instead, which is remembered here.
import { Fragment, type Node } from 'prosemirror-model';

const shownTitles = new Map<string, string>();

export function rememberTitle(noteId: string, title: string | undefined) {
  if (title) shownTitles.set(noteId, title);
  else shownTitles.delete(noteId);
}

/** The words that a link to a note or a file's chip shows. Other nodes have none. */
export const shownLabel = ({ attrs }: Node) =>
  shownTitles.get(attrs.noteId as string) ?? (attrs.label as string | undefined);

export const withShownTitles = ({ content }: Fragment): Fragment =>
  Fragment.from(
    content.map((node) => {
      if ('noteId' in node.attrs) {
        return node.type.create({ ...node.attrs, label: shownLabel(node) }, null, node.marks);
      }
      return node.isLeaf ? node : node.copy(withShownTitles(node.content));
    }),
  );
