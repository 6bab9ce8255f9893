import { expect, test } from 'vitest';
import { parseProperties } from '../../../shared/richtext/front-matter.js';
import { readProperties, writeProperties } from '../../../shared/richtext/properties.js';
import { startHost } from '../../support/host.js';

async function startWith(text) {
  const host = startHost();
  const id = await host.actions.createNote({ text, format: 'markdown' });
  return {
    host,
    id,
    read: async () => (await host.actions.readNote({ id, format: 'markdown' })).trimEnd(),
    change: (to) => host.actions.changeTag({ id, from: 'work', to }),
    revert: (edits) => host.actions.revertTagEdits(edits),
  };
}

test.each([
  ['Job', 'See **#Work** and #work/Tax, not #workshop', 'See **#Job** and #Job/Tax, not #workshop'],
  [
    'job',
    'A `#work` \\#work #work\n\n```\n#work\n```',
    'A `#work` \\#work #job\n\n```\n#work\n```',
  ],
  ['home', 'Mend it #home #work', 'Mend it #home'],
  ['work/old', 'A #work #work/old', 'A #work/old #work/old/old'],
  [null, 'A\n\n#work #work/tax #home', 'A\n\n#home'],
  [null, 'Go to #work early', 'Go to work early'],
  [null, '- Pay #work #work/tax #home\n- Rest #work', '- Pay #home\n- Rest'],
])('#work becomes %s in %j, and can be put back and changed again', async (to, before, after) => {
  const note = await startWith(before);
  const edits = await note.change(to);
  expect(await note.read()).toBe(after);
  const undone = await note.revert(edits);
  expect(await note.read()).toBe(before);
  await note.revert(undone);
  expect(await note.read()).toBe(after);
});

test('several changes are undone in turn', async () => {
  const { host, id, read, change, revert } = await startWith('#work soon\n\nPay #work/tax');
  const renaming = await change('job');
  await revert(await host.actions.changeTag({ id, from: 'job', to: null }));
  await revert(renaming);
  expect(await read()).toBe('#work soon\n\nPay #work/tax');
});

test('Undo keeps what was written since, and leaves a tag that has been changed again', async () => {
  const { host, id, read, change, revert } = await startWith('One #work\n\nTwo #work');
  const edits = await change('job');
  await host.actions.writeNote({ id, text: 'First one #job today\nTwo #play' });
  await revert(edits);
  expect(await read()).toBe('First one #work today\n\nTwo #play');
});

test.each([
  ['tags: [Work, home]\nby: me\n', 'tags: [job, home]\nby: me\n'],
  ['Tags:\n- work/tax\n- job/tax\n# kept\n', 'Tags:\n  - job/tax\n# kept\n'],
])('the tags in the front matter %j change too', async (before, after) => {
  const { host, id, change, revert } = await startWith('Note');
  const yaml = () => host.edit(id, (body) => readProperties(body).yaml);
  await host.edit(id, (body) => writeProperties(body, parseProperties(before)));
  const edits = await change('job');
  expect(await yaml()).toBe(after);
  expect(await host.titles({ scope: '#job' })).toEqual(['Note']);
  await revert(edits);
  expect(await yaml()).toBe(before);
});

test.each(['asText', 'asSheet'])('and so do those of a note converted by %s', async (convert) => {
  const { host, id, change, revert } = await startWith('Task\n\nFile #work');
  await host.edit(id, (body) => void body[convert]());
  const before = await host.read(id);
  const edits = await change('job');
  expect(await host.read(id)).toBe(before.replace('#work', '#job'));
  await revert(edits);
  expect(await host.read(id)).toBe(before);
});

test('a name that cannot be a tag is refused', async () => {
  const { change } = await startWith('A #work');
  await expect(change('two words')).rejects.toThrow('“two words” cannot be a tag.');
});
