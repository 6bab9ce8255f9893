// Edits that cross, and undo, through the real editor on two replicas of a note.
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { toMarkdown } from '../../shared/richtext/markdown/index.js';
import { inlineNodes } from '../../shared/richtext/inline-nodes.js';
import { schema } from '../../shared/richtext/schema.js';
import { mergeAndReplay } from '../../shared/workspace/content/moves/merge.js';
import { readRecords, recordList } from '../../shared/workspace/content/moves/records.js';
import { createReplicas, stored } from '../support/crossing/replicas.js';
import { createRandom, createTrial } from '../support/crossing/trial.js';
import { bold, doc, li, p, ul } from '../support/editor.js';

const ZEBRA = { name: 'ZEBRA', hash: '1'.repeat(64), noteId: 'a'.repeat(16) };

/** Selects the last place that reads as `marked`, between its two `|` or at its one. */
function select(editor, marked) {
  const [before, inside, after] = marked.split('|');
  const text = marked.replaceAll('|', '');
  let start;
  editor.doc.descendants((node, pos) => {
    const index = node.isTextblock ? node.textContent.indexOf(text) : -1;
    if (index >= 0) start = pos + 1 + index + before.length;
  });
  editor.select(start, after === undefined ? start : start + inside.length);
}

function createPair(...blocks) {
  const { replicas, settle } = createReplicas(doc(...blocks));
  const [a, b] = replicas.map((replica) => (marked) => {
    if (marked) select(replica.editor, marked);
    return replica.editor;
  });
  return { a, b, replicas, merged: () => toMarkdown(settle()).trim() };
}

describe.each([
  ['first', ({ a, b }) => [a, b]],
  ['second', ({ a, b }) => [b, a]],
])('words typed where the %s device puts moved text stay with the word before', (_name, cast) => {
  test('in a join, and so do the next that are typed', () => {
    const pair = createPair(p('apples red'), p('bread white'));
    const [mover, typist] = cast(pair);
    mover('|bread').press('Backspace');
    mover().type(', ');
    typist('red|').type(' and');
    expect(pair.merged()).toBe('apples red and, bread white');
    typist().type(' green');
    expect(pair.merged()).toBe('apples red and green, bread white');
  });

  test('in a join, even if the typist is not heard from again', () => {
    const pair = createPair(p('apples red'), p('bread white'));
    const [mover, typist] = cast(pair);
    mover('|bread').press('Backspace');
    typist('red|').type('dish ');
    const [moverReplica, typistReplica] = cast({ a: pair.replicas[0], b: pair.replicas[1] });
    typistReplica.send();
    moverReplica.receive();
    expect(mover().doc.textContent).toBe('apples reddish bread white');
  });

  test('in a join of bold text', () => {
    const pair = createPair(p('apples red'), p(bold('bread')));
    const [mover, typist] = cast(pair);
    mover('red|').press('Delete');
    typist('red|').type('dish');
    expect(pair.merged()).toBe('apples reddish**bread**');
  });

  test('in a paste', () => {
    const pair = createPair(p('apples red.'), p('old,bread'));
    const [mover, typist] = cast(pair);
    mover('old|,bread|').cut();
    mover('red|').paste();
    typist('red|').type('dish');
    expect(pair.merged()).toBe('apples reddish,bread.\n\nold');
  });
});

describe.each([
  ['first', ({ a, b }) => [a, b]],
  ['second', ({ a, b }) => [b, a]],
])('what the %s device puts at one spot stays together', (_name, cast) => {
  const addPicture = (editor) =>
    editor.edit((tr) => tr.replaceSelectionWith(schema.node('image', ZEBRA)));
  const withPictureAsStar = (markdown) => markdown.replace(/!\[.*?\)/, '*');

  test('when it is words and then a picture, and the other breaks the line there', () => {
    const pair = createPair(p('onetwo'));
    const [writer, breaker] = cast(pair);
    writer('one|').type(',more');
    addPicture(writer());
    breaker('one|').press('Shift-Enter');
    expect(withPictureAsStar(pair.merged())).toBe('one,more*  \ntwo');
  });

  test('when it is a picture and then words, and the other pastes there', () => {
    const pair = createPair(p('one'), p('two,'));
    const [writer, paster] = cast(pair);
    addPicture(writer('|one'));
    writer().type('more,');
    paster('|two,|').cut();
    paster('|one').paste();
    expect(withPictureAsStar(pair.merged())).toBe('*more,two,one\n\n<br>');
  });
});

describe.each([
  ['first', ({ a, b }) => [a, b]],
  ['second', ({ a, b }) => [b, a]],
])('a mark stays on the words that the %s device meant', (_name, cast) => {
  test('when the bold words before them are deleted', () => {
    const pair = createPair(p('a ', bold('very'), 'big dog'));
    const [marker, eraser] = cast(pair);
    marker('very|big|').run('bold');
    eraser('|very|').erase();
    expect(pair.merged()).toBe('a **big** dog');
  });

  test('and does not reach over a line that is joined to them', () => {
    const pair = createPair(p('red apples'), p(', white bread'));
    const [marker, joiner] = cast(pair);
    marker('|apples|').run('bold');
    joiner('apples|').press('Delete');
    expect(pair.merged()).toBe('red **apples**, white bread');
  });

  test('and stays off after a restart, when they have been moved', () => {
    const pair = createPair(p('a ', bold('big'), ' dog'));
    const [marker, mover] = cast(pair);
    marker('|big|').run('bold');
    for (const replica of pair.replicas) replica.restart();
    mover('dog|').run('quote');
    expect(pair.merged()).toBe('> a big dog');
  });
});

test.each([
  ['text', schema.text('ZEBRA')],
  ...Object.keys(inlineNodes).map((name) => [name, schema.node(name, ZEBRA)]),
])('new %s outlives a device that has only half of a move', (_name, inline) => {
  const { replicas, settle } = createReplicas(doc(p('one'), p('two')), { count: 3 });
  const [mover, author, other] = replicas;
  for (const line of ['one|', 'two|']) {
    select(mover.editor, line);
    mover.editor.run('quote');
  }
  select(author.editor, 'two|');
  author.editor.edit((tr) => tr.replaceSelectionWith(inline));
  // The second move's record waits for the first, but its deletions do not.
  mergeAndReplay(other.ydoc, [mover.outbox[1]], 'relay');
  mergeAndReplay(other.ydoc, author.outbox.splice(0), 'relay');
  // It then compacts the note, and so replaces what the author sent.
  const compacted = Y.encodeStateAsUpdate(other.ydoc);
  for (const { ydoc } of [author, mover]) mergeAndReplay(ydoc, [compacted], 'relay');
  expect(stored(settle()).split(inline.text ?? JSON.stringify(inline.attrs))).toHaveLength(2);
});

describe('cut and paste', () => {
  test('words typed after a line break stay single while that line is cut and pasted back', () => {
    const { a, b, replicas, merged } = createPair(p('one'));
    const [cutter, typist] = replicas;
    b('one|').press('Shift-Enter');
    b().type('two');
    b().run('quote');
    merged();
    const end = a().doc.content.size - 2;
    a().select(end - 'two'.length, end);
    a().cut();
    a().paste();
    b().type('ZEBRA');
    typist.send();
    cutter.send();
    typist.receive();
    cutter.receive();
    a().type('!');
    expect(merged().match(/two|ZEBRA/g)).toEqual(['two', 'ZEBRA']);
  });

  test('a word stays when its rival copy is cut away and its paste lands in a line that has moved', () => {
    const { replicas, settle } = createReplicas(doc(p('one'), p('two')), { count: 3 });
    const [mover, cutter, other] = replicas;
    const give = (updates, { ydoc }) => mergeAndReplay(ydoc, updates, 'relay');
    select(mover.editor, 'one|');
    mover.editor.run('quote');
    select(cutter.editor, 'one|');
    cutter.editor.edit((tr) => tr.insertText('ZEBRA'));
    // Each replays the word, and the mover's copy has precedence.
    give([cutter.outbox[0]], mover);
    give([mover.outbox[0]], cutter);
    give([cutter.outbox[0], ...mover.outbox], other);
    select(cutter.editor, '|ZEBRA|');
    cutter.editor.cut();
    give(cutter.outbox, mover);
    select(cutter.editor, 'two|');
    cutter.editor.paste();
    select(other.editor, 'two|');
    other.editor.run('bulletList');
    give(cutter.outbox, other);
    // The others hear of that before they can place the paste themselves.
    for (const replica of [mover, cutter]) give([Y.encodeStateAsUpdate(other.ydoc)], replica);
    expect(toMarkdown(settle()).trim()).toBe('> one\n\n- twoZEBRA');
  });

  test('a word that was typed in front of cut text rejoins it in one piece', () => {
    const { a, b, merged } = createPair(p('bread'), p('end:'));
    b('|bread').type('fresh,');
    a('|bread|').cut();
    merged();
    a('end:|').paste();
    expect(merged()).toBe('<br>\n\nend:fresh,bread');
  });

  test('a word that was left behind by undoing a paste stays put once the paste is back', () => {
    const { a, b, merged } = createPair(p('one'), p('end:'));
    a('|one|').cut();
    a('end:|').paste();
    merged();
    b('one|').type('ZEBRA');
    merged();
    a().run('undo');
    a().run('redo');
    merged();
    b('one|').type(',two,');
    b('|end|').run('bold');
    expect(merged()).toBe('<br>\n\n**end**:one,two,ZEBRA');
  });

  test('a deletion that arrives between a second cut and its paste holds', () => {
    const { a, b, merged } = createPair(p('one,two'), p('end:'));
    b('t|w|o').erase();
    a('one,|two|').cut();
    a('end:|').paste();
    a('end:|two|').cut();
    merged();
    a('one,|').paste();
    expect(merged()).toBe('one,to\n\nend:');
  });

  test('a second paste is a copy', () => {
    const { a, merged } = createPair(p('one two'), p('end:'));
    a('one |two|').cut();
    a('end:|').paste();
    a().paste();
    expect(merged()).toMatch(/end:twotwo$/);
  });

  test('a paste after undoing the cut is a copy', () => {
    const { a, merged } = createPair(p('one two'), p('end:'));
    a('one |two|').cut();
    a().run('undo');
    a('end:|').paste();
    expect(merged()).toBe('one two\n\nend:two');
  });

  test('a paste after undoing another is still the move', () => {
    const { a, b, merged } = createPair(p('one,two'), p('here:'), p('there:'));
    b('t|wo').type('-');
    a('one,|two|').cut();
    a('there:|').paste();
    a().run('undo');
    a('one,|').paste();
    a().run('undo');
    a('there:|').paste();
    expect(merged()).toBe('one,\n\nhere:\n\nthere:t-wo');
  });

  test('text that both cut and paste is there once, though one has seen the other’s paste', () => {
    const { a, b, merged } = createPair(p('one,two'), p('end:'));
    a('one,|two|').cut();
    b('one,|two|').cut();
    a('end:|').paste();
    merged();
    b('one,|').paste();
    expect(merged().match(/two/g)).toHaveLength(1);
  });

  test('a mark that is taken off while its text is on the clipboard stays off', () => {
    const { a, b, merged } = createPair(p('one,', bold('two')), p('end:'));
    b('one,|two|').run('bold');
    a('one,|two|').cut();
    merged();
    a('end:|').paste();
    expect(merged()).toBe('one,\n\nend:two');
  });
});

describe('undo', () => {
  test('brings back words whose line someone else has deleted', () => {
    const { a, b, merged } = createPair(p('first'), p('one,two'), p('last'));
    a('one,|two|').erase();
    merged();
    b().edit((tr) => tr.delete(7, 13));
    expect(merged()).toBe('first\n\nlast');
    a().run('undo');
    expect(merged()).toBe('first\n\ntwo\n\nlast');
  });

  test('alone, goes back through any edits to the start, and redo returns to the end', () => {
    for (let seed = 1; seed <= 150; seed += 1) {
      const trial = createTrial(createRandom(seed), [0]);
      const [{ editor }] = createReplicas(trial.start, { count: 1 }).replicas;
      for (let count = 0; count < 8; count += 1) trial.act(0, editor);
      while (editor.run('redo'));
      const end = stored(editor.doc);
      const story = `seed ${seed}\n${trial.log.join('\n')}`;
      while (editor.run('undo'));
      expect(stored(editor.doc), story).toBe(stored(trial.start));
      while (editor.run('redo'));
      expect(stored(editor.doc), story).toBe(end);
    }
  });
});

test('a selection follows its words into a list and through a split', () => {
  const { a, b, merged } = createPair(p('bread,fresh milk'));
  b('|fresh| milk');
  a('bread,|').press('Enter');
  a().run('checklist');
  merged();
  const { from, to } = b().view.state.selection;
  expect(b().doc.textBetween(from, to)).toBe('fresh');
});

describe('in a long note', () => {
  const lines = Array.from({ length: 700 }, (_, n) => p(`${n} ${'word '.repeat(30)}end.`));

  function quoteAll(editor) {
    editor.select(1, editor.doc.content.size - 1);
    editor.run('quote');
  }

  test('a word follows when all of it is moved, and stays when that is undone', () => {
    const { a, b, merged } = createPair(...lines);
    quoteAll(a());
    b('350 |').type('ZEBRA ');
    expect(merged()).toContain('\n> 350 ZEBRA word');
    a().run('undo');
    expect(merged()).toContain('\n350 ZEBRA word');
  });

  test('over 100,000 characters that both have moved stay doubled, and that is reported', () => {
    const { a, b, replicas, merged } = createPair(...lines);
    quoteAll(a());
    quoteAll(b());
    expect(merged().match(/> 350 word/g)).toHaveLength(2);
    expect(replicas.map(({ mayBeDoubled }) => mayBeDoubled)).toEqual([true, true]);
  });
});

describe('move records', () => {
  function moveItemOften(editor, times) {
    for (let count = 0; count < times; count += 1) {
      editor.run(count % 2 === 0 ? 'moveItemDown' : 'moveItemUp');
    }
  }

  test('are not written for typing', () => {
    const { a, replicas } = createPair(p('milk'));
    a('milk|').type(' and jam');
    a('|and| jam').erase();
    expect(readRecords(replicas[0].ydoc)).toEqual([]);
  });

  test('that are pruned do not make their shifts pass for deletions', () => {
    const { a, b, replicas, merged } = createPair(p('one,two'), p('end'));
    const [mover, breaker] = replicas;
    const give = (updates, { ydoc }) => mergeAndReplay(ydoc, updates, 'relay');
    a('|end|').run('bold');
    b('one,|').press('Shift-Enter');
    give(mover.outbox, breaker);
    b('|end|').run('italic');
    a('one,|').press('Enter');
    give(breaker.outbox, mover);
    const isShift = ({ id }) => id.client === breaker.ydoc.clientID;
    recordList(breaker.ydoc).delete(readRecords(breaker.ydoc).findIndex(isShift));
    expect(merged().match(/two/g)).toEqual(['two']);
  });

  test('that are pruned do not make a cut pass for a deletion', () => {
    const { a, replicas, merged } = createPair(p('one,two'), p('end:'));
    a('one,|two|').cut();
    a('|one|').run('bold');
    merged();
    a('end:|').paste();
    recordList(replicas[0].ydoc).delete(0);
    a().run('quote');
    expect(merged()).toBe('**one**,\n\n> end:two');
  });

  test('that are pruned do not make a paste vanish when the line that it left is moved', () => {
    const { a, b, replicas, merged } = createPair(p('one,two'), p('end:'));
    a('one,|two|').cut();
    a('|end|').run('bold');
    merged();
    replicas[1].prune(1);
    b('one|').run('quote');
    a('end:|').paste();
    expect(merged()).toBe('> one,\n\n**end**:two');
  });

  test('that are pruned long before are no cause for a notice', () => {
    const { a, b, replicas, merged } = createPair(p('one,two'), p('end'));
    a('|end|').run('bold');
    a().run('italic');
    merged();
    replicas[0].prune(1);
    a('one|').run('quote');
    b('one,|').press('Enter');
    expect(merged().match(/one|two/g)).toEqual(['one', 'two']);
    expect(replicas.map(({ mayBeDoubled }) => mayBeDoubled)).toEqual([false, false]);
  });

  test('that are pruned leave text on the clipboard good to paste', () => {
    const { a, b, replicas, merged } = createPair(p('one,two'), p('end:'));
    a('one,|two|').cut();
    a('|one|').run('bold');
    recordList(replicas[0].ydoc).delete(0);
    merged();
    b('one|').run('quote');
    merged();
    a('end:|').paste();
    expect(merged()).toBe('> **one**,\n\nend:two');
  });

  test('that were pruned after everyone had seen them do not stop a deletion following its text', () => {
    const { a, b, replicas, merged } = createPair(p('one,two'), p('end'));
    b('|end|').run('bold');
    b().run('italic');
    merged();
    recordList(replicas[1].ydoc).delete(0);
    merged();
    b('t|w|o').type('ZEBRA');
    a('one|').run('quote');
    expect(merged()).toBe('> one,tZEBRAo\n\n***end***');
  });

  test('stay bounded, and words typed before pruning are still kept', () => {
    const { a, b, replicas, merged } = createPair(ul(li(p('milk')), li(p('bread'))));
    const [mover] = replicas;
    function sizeOnLoading() {
      mover.restart();
      return Y.encodeStateAsUpdate(mover.ydoc).length;
    }
    b('milk|').type('ZEBRA');
    moveItemOften(a('milk|'), 1000);
    const sizeWhenFull = sizeOnLoading();
    moveItemOften(a('milk|'), 500);
    expect(readRecords(mover.ydoc).length).toBeLessThanOrEqual(1000);
    // Yjs keeps a few bytes for whatever was once there.
    expect((sizeOnLoading() - sizeWhenFull) / 500).toBeLessThan(40);
    expect(
      merged()
        .match(/milk|ZEBRA|bread/g)
        .sort(),
    ).toEqual(['ZEBRA', 'bread', 'milk']);
  });
});
