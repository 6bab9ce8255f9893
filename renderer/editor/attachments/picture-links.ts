// y-prosemirror stores no marks on inline nodes, so a picture's link is one of its attributes.
import { NodeSelection, Plugin, type Command, type EditorState } from 'prosemirror-state';
import { AddMarkStep } from 'prosemirror-transform';
import type { ImageAttrs } from '../../../shared/richtext/inline-nodes.js';
import { schema } from '../../../shared/richtext/schema.js';

const { link } = schema.marks;

export const selectedPicture = ({ selection }: EditorState) =>
  selection instanceof NodeSelection && selection.node.type === schema.nodes.image
    ? (selection.node.attrs as ImageAttrs)
    : undefined;

export const changePicture =
  (changes: Partial<ImageAttrs>): Command =>
  (state, dispatch) => {
    if (!selectedPicture(state)) return false;
    const { tr, selection } = state;
    for (const [name, value] of Object.entries(changes)) {
      tr.setNodeAttribute(selection.from, name, value);
    }
    dispatch?.(tr.setSelection(NodeSelection.create(tr.doc, selection.from)));
    return true;
  };

/** When a range is linked, turns the link mark on each picture in it into the picture's `href`. */
export const pictureLinks = () =>
  new Plugin({
    appendTransaction(transactions, _before, { doc, tr }) {
      const steps = transactions.flatMap((each) => each.steps);
      if (!steps.some((step) => step instanceof AddMarkStep && step.mark.type === link)) {
        return null;
      }
      doc.descendants(({ type, marks }, pos) => {
        const mark = type === schema.nodes.image && link.isInSet(marks);
        if (mark) tr.removeMark(pos, pos + 1, link).setNodeAttribute(pos, 'href', mark.attrs.href);
      });
      return tr.docChanged ? tr : null;
    },
  });
