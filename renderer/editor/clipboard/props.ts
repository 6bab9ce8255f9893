// The editor's clipboard. ProseMirror parses only HTML that was copied in Russet. Other HTML, and
// Markdown, go through the parsers in `readers.ts`, which load after the editor does.
import { whenIdle } from '../../idle.js';
import { Fragment, Slice, type Node, type ResolvedPos } from 'prosemirror-model';
import { TextSelection } from 'prosemirror-state';
import { isInTable } from 'prosemirror-tables';
import type { EditorProps, EditorView } from 'prosemirror-view';
import { isOpenableUrl } from '../../../shared/richtext/links.js';
import { schema } from '../../../shared/richtext/schema.js';
import { setLink } from '../links.js';
import { pasteNoteAddress, withMarkAddresses } from '../note-links/pasting.js';
import { pastedInMaths } from '../previews/in-maths.js';
import { withShownTitles } from '../note-links/titles.js';
import { readRange } from '../tables/clipboard.js';
import { createOwnParser, createSerializer, isOwnHtml } from './copy-html.js';
import { textOf } from './copy-text.js';
import { createLateInserter, insert, type Content } from './inserter.js';
import { isMarkdown } from './is-markdown.js';
import { pasteItems } from './items.js';
import type * as Readers from './readers.js';
import { docToSlice, fitDepth, isValid, keepHeading, linesToSlice } from './slices.js';
import { isOnlyFiles, PLAIN_TYPE, readTransfer, type Transfer } from './transfer.js';

let readers: typeof Readers | undefined;

async function loadReaders() {
  readers ??= await import('./readers.js');
  return readers;
}

/** Long enough that loading the parsers does not compete with start-up. */
const PRELOAD_DELAY_MS = 2000;

/**
 * An address that is pasted over words turns the words into a link. An address that is pasted over
 * another address replaces the old address.
 */
function pasteAddress({ state, dispatch }: EditorView, href: string) {
  const { $from, $to, empty } = state.selection;
  if (!isOpenableUrl(href) || !$from.sameParent($to) || !$from.parent.isTextblock) return false;
  const selected = state.doc.textBetween($from.pos, $to.pos);
  if (!empty && !isOpenableUrl(selected)) return setLink(href)(state, dispatch);
  const text = schema.text(href, [schema.mark('link', { href })]);
  dispatch(state.tr.replaceSelectionWith(text, false).setMeta('uiEvent', 'paste'));
  return true;
}

/**
 * Handles list items that are dropped at the start of an item. For any other drop, it changes
 * nothing and returns false.
 */
function dropItems(
  { state, dispatch }: EditorView,
  $at: ResolvedPos,
  slice: Slice,
  isMove: boolean,
) {
  const { tr } = state;
  if (isMove) tr.deleteSelection();
  const $target = tr.doc.resolve(tr.mapping.map($at.pos));
  tr.setSelection(TextSelection.between($target, $target));
  if (!pasteItems(tr, slice)) return false;
  dispatch(tr.setMeta('uiEvent', 'drop'));
  return true;
}

/** Text that VS Code copied becomes a code block, and tab-separated text in a table becomes cells. */
function blockFromText({ state }: EditorView, text: string, language: string | undefined) {
  const isCode = language && language !== 'plaintext' && text.trim().includes('\n');
  if (isCode) return schema.node('code_block', { language }, schema.text(text.replace(/\n$/, '')));
  return isInTable(state) ? readRange(text) : undefined;
}

/** Whether it holds only white space and line breaks. Any other leaf, such as a picture, counts. */
const isBlank = ({ content }: Node) =>
  content
    .textBetween(0, content.size, '', ({ type }) => (type.spec.linebreakReplacement ? '' : '-'))
    .trim() === '';

/**
 * Pasting, dropping and copying. Files are left to the plugins. `onRefuse` is called if the clipboard
 * holds nothing that a note can hold. Without `storePicture`, a `data:` picture leaves only its
 * description.
 */
export function clipboardProps(
  onRefuse: () => void,
  { storePicture }: { storePicture?: Readers.StorePicture } = {},
): EditorProps {
  const insertLater = createLateInserter();
  // ProseMirror knows whether Shift is down or the cursor is in code, but tells only `transformPasted`.
  let isPlain = false;
  if (!readers) setTimeout(() => whenIdle(loadReaders), PRELOAD_DELAY_MS);

  /** Pastes the parsed document if it holds anything, or else the text as it is. */
  const toContent =
    (text: string, doc?: Node): Content =>
    (selection) => {
      if (text && selection.$from.parent.type.spec.code) {
        return new Slice(Fragment.from(schema.text(text)), 0, 0);
      }
      if (doc && !isBlank(doc)) return withMarkAddresses(docToSlice(doc, selection));
      if (text) return linesToSlice(text, selection.$from);
      onRefuse();
      return undefined;
    };

  function pasteParsed(
    view: EditorView,
    text: string,
    read: (loaded: typeof Readers) => Node | Promise<Node> | undefined,
  ) {
    const doc = readers ? read(readers) : loadReaders().then(read);
    if (!(doc instanceof Promise)) return insert(view, toContent(text, doc));
    const content = doc
      .catch((error: unknown) => {
        reportError(error);
        return undefined;
      })
      .then((ready) => toContent(text, ready));
    insertLater(view, content);
  }

  /** `own` is what ProseMirror has parsed, which counts only if the HTML is Russet's. */
  function paste(view: EditorView, { text, html, language }: Transfer, own: Slice) {
    const maths = pastedInMaths(text, view.state.selection.$from);
    if (maths) return insert(view, () => maths);
    if (isPlain) return insert(view, toContent(text));
    if (pasteAddress(view, text.trim()) || pasteNoteAddress(view, text.trim())) return;
    if (isOwnHtml(html) && own.size > 0 && isValid(own)) {
      return insert(view, (selection) => keepHeading(own, selection));
    }
    const mayBeMarkdown = !html || language === 'plaintext';
    if (language === 'markdown' || (mayBeMarkdown && isMarkdown(text))) {
      return pasteParsed(view, text, ({ readMarkdown }) => readMarkdown(text));
    }
    if (html && !language) {
      return pasteParsed(view, text, ({ readPage }) => readPage(html, text, storePicture));
    }
    const block = blockFromText(view, text, language);
    insert(view, toContent(text, block ? schema.node('doc', null, block) : undefined));
  }

  return {
    clipboardSerializer: createSerializer(),
    clipboardTextSerializer({ content }, { state: { selection } }) {
      const isText = selection instanceof TextSelection && selection.content().content.eq(content);
      return textOf(withShownTitles(content), isText ? selection : undefined);
    },

    // ProseMirror parses only what was copied in Russet. No other HTML ever becomes DOM.
    clipboardParser: createOwnParser(),
    transformPastedHTML: (html) => (isOwnHtml(html) ? html : ''),
    clipboardTextParser: linesToSlice,
    transformPasted(slice, { state, dragging }, plain) {
      isPlain = plain;
      // A drag within the note is fitted where it lands.
      return dragging ? slice : fitDepth(slice, state.selection.$from);
    },

    handlePaste(view, { clipboardData }, slice) {
      if (!clipboardData || isOnlyFiles(clipboardData)) return false;
      isPlain ||= clipboardData.types.includes(PLAIN_TYPE);
      paste(view, readTransfer(clipboardData), slice);
      return true;
    },
    handleDrop(view, { dataTransfer, clientX: left, clientY: top }, slice, isMove) {
      const at = view.posAtCoords({ left, top });
      if (!at || !dataTransfer) return false;
      const $at = view.state.doc.resolve(at.pos);
      if (view.dragging) {
        // A move that would nest too deep is refused, and leaves everything where it was.
        const isTooDeep = fitDepth(slice, $at) !== slice;
        if (isTooDeep) return true;
        return dropItems(view, $at, slice, isMove);
      }
      if (isOnlyFiles(dataTransfer)) return false;
      view.dispatch(view.state.tr.setSelection(TextSelection.between($at, $at)));
      view.focus();
      paste(view, readTransfer(dataTransfer), slice);
      return true;
    },
  };
}
