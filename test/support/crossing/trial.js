// One trial: a random note, and random actions on it through the editor's real commands.
import { create, real53 } from 'lib0/prng';
import { indent } from '../../../renderer/editor/lists.js';
import { schema } from '../../../shared/richtext/schema.js';
import { blockquote, bold, doc, done, li, p, table, td, todo, tr, ul } from '../editor.js';
import { createOracle, survey } from './oracle.js';

const FIRST_CHARACTER = 0x4e00;

const COMMANDS = [
  ...['bulletList', 'numberedList', 'checklist', 'quote', 'codeBlock', 'heading1'],
  ...['indent', 'outdent', 'moveItemUp', 'moveItemDown', 'sendTickedToBottom'],
  ...['moveRowUp', 'moveRowDown', 'moveColumnLeft', 'moveColumnRight', 'addRowBelow'],
];

export function createRandom(seed) {
  const generator = create(seed);
  const random = () => real53(generator);
  random.below = (count) => Math.floor(random() * count);
  random.pick = (list) => list[random.below(list.length)];
  return random;
}

/** The positions in lines, but for those in code if `isProse`. */
function positionsIn(note, { isProse = false } = {}) {
  const positions = [];
  note.descendants((node, pos) => {
    if (!node.isTextblock || (isProse && node.type.spec.code)) return !node.isTextblock;
    for (let at = 0; at <= node.content.size; at += 1) positions.push(pos + 1 + at);
    return false;
  });
  return positions;
}

/**
 * @param restructurers the people who may restructure; the others type, delete, format and tick
 * @param isCrowded the note has two lines at most, and gets more pictures, line breaks and pastes
 * @param movesBlocks blocks outside lists are moved too. A seed then gives another trial than without.
 */
export function createTrial(
  random,
  restructurers,
  { isCrowded = false, movesBlocks = false } = {},
) {
  let count = 0;
  const character = () => String.fromCodePoint(FIRST_CHARACTER + (count += 1));
  const word = (length = 1 + random.below(3)) => Array.from({ length }, character).join('');
  const line = () =>
    random() < 0.3 ? p(word(1), bold(word(2)), word(1)) : p(word(2 + random.below(3)));
  const blocks = [
    line,
    line,
    () => ul(todo(line()), done(line()), todo(line())),
    () => ul(li(line()), li(line(), ul(li(line())))),
    () => blockquote(line()),
    () => table(tr(td(line()), td(line())), tr(td(line()), td(line()))),
  ];
  function firstBlocks() {
    if (!isCrowded) return Array.from({ length: 1 + random.below(2) }, () => random.pick(blocks)());
    if (random() >= 0.5) return [];
    return [random() < 0.7 ? line() : ul(todo(line()))];
  }

  const start = doc(...firstBlocks(), line());
  const oracle = createOracle(start);
  const log = [String(start)];
  const hasCut = new Set();

  function placeCaret(editor, options) {
    editor.select(random.pick(positionsIn(editor.doc, options)) ?? 1);
  }

  function selectSome(editor, longest) {
    const positions = positionsIn(editor.doc);
    const from = random.below(positions.length);
    const to = Math.min(positions.length - 1, from + 1 + random.below(longest));
    editor.select(positions[from], positions[to]);
    const { $from, $to } = editor.view.state.selection;
    const isInTable = ($pos) => $pos.path.some((node) => node.type?.name === 'table');
    // The real editor would select whole cells.
    if (!$from.sameParent($to) && (isInTable($from) || isInTable($to)))
      editor.select($from.pos, $from.end());
  }

  function selectInLine(editor) {
    selectSome(editor, 2);
    const { $from, to } = editor.view.state.selection;
    editor.select($from.pos, Math.min(to, $from.end()));
  }

  function type(editor) {
    if (random() < 0.7) placeCaret(editor);
    else editor.select(editor.view.state.selection.head);
    editor.type(word());
    return 'type';
  }

  const edits = {
    type,
    typeMore: type,
    typeAgain: type,
    erase(editor) {
      selectInLine(editor);
      editor.erase();
      return 'erase';
    },
    bold(editor) {
      selectInLine(editor);
      if (!editor.view.state.selection.empty) editor.run('bold');
      return 'bold';
    },
    tick(editor) {
      placeCaret(editor);
      editor.run('toggleChecked');
      return 'tick';
    },
    picture(editor) {
      placeCaret(editor, { isProse: true });
      const { $from } = editor.view.state.selection;
      if ($from.parent.type.spec.code) return 'type';
      const name = character();
      const picture = schema.node('image', { name, hash: count.toString(16).padStart(64, '0') });
      editor.edit((change) => change.insert($from.pos, picture));
      return 'type';
    },
  };

  const press = (key) => (editor) => {
    placeCaret(editor);
    if (key === 'Backspace') editor.select(editor.view.state.selection.$from.start());
    editor.press(key);
    return 'restructure';
  };

  function command(editor) {
    for (let tries = 0; tries < 5; tries += 1) {
      if (random() < 0.3) selectSome(editor, 8);
      else placeCaret(editor);
      const id = random.pick(COMMANDS);
      // Outside a list it types a tab, and the oracle needs each character to be unique.
      if (id === 'indent' && !indent(editor.view.state)) continue;
      const { $from, $to } = editor.view.state.selection;
      const isInList = $from.blockRange($to, ({ type }) => type === schema.nodes.list);
      if (id.startsWith('moveItem') && !isInList && !movesBlocks) continue;
      if (!editor.run(id)) continue;
      log.push(id);
      break;
    }
    return 'restructure';
  }

  const restructurings = {
    command,
    otherCommand: command,
    thirdCommand: command,
    split: press('Enter'),
    lineBreak: press('Shift-Enter'),
    join: press('Backspace'),
    cutOrPaste(editor, person) {
      if (hasCut.delete(editor)) {
        placeCaret(editor, { isProse: true });
        editor.paste();
        return 'paste';
      }
      selectSome(editor, 8);
      if (editor.view.state.selection.empty) return 'restructure';
      editor.cut();
      hasCut.add(editor);
      log.push(`${person} has cut`);
      return 'restructure';
    },
    eraseLines(editor) {
      selectSome(editor, 10);
      editor.erase();
      return 'restructure';
    },
    undo(editor) {
      // Pasting what Undo has put back would be copying it.
      hasCut.delete(editor);
      editor.run(random() < 0.75 ? 'undo' : 'redo');
      return 'undo';
    },
  };

  if (isCrowded) {
    edits.tick = edits.picture;
    restructurings.otherCommand = restructurings.cutOrPaste;
    restructurings.thirdCommand = restructurings.lineBreak;
  }

  return {
    start,
    log,
    /** Has a person do one thing in their editor. */
    act(person, editor) {
      const restructures = restructurers.includes(person) && random() < 0.7;
      let [name, action] = random.pick(Object.entries(restructures ? restructurings : edits));
      if (hasCut.has(editor) && random() < 0.6)
        [name, action] = ['paste', restructurings.cutOrPaste];
      const before = editor.doc;
      const kind = action(editor, person);
      oracle.watch(person, kind, before, editor.doc);
      log.push(`${person} ${name}: ${editor.doc}`);
    },
    /** The character before a caret, which it should stay with. */
    characterAtCaret({ doc: note, view }) {
      const { empty, head } = view.state.selection;
      return empty
        ? [...survey(note).found].find(([, { pos }]) => pos === head - 1)?.[0]
        : undefined;
    },
    judge: oracle.judge,
  };
}
