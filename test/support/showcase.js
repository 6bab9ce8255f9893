import { createId } from '../../shared/workspace/index.js';

const HOUR = 60 * 60 * 1000;

// prettier-ignore
const NOTES = [
  ['Books to read\nThe long one about rivers, then something short', 'Reading', 24 * 50, true],
  ['Apple and walnut cake\n3 russets, 200 g flour, a good pinch of cinnamon', 'Recipes', 2],
  ['Planning meeting\nMove the launch to spring. Ask about the budget.', 'Meetings', 4],
  ['Garden jobs\nPrune the pear, mulch the beds, order seed potatoes', 'Home', 26],
  ['Packing list\nPassport, charger, the warm socks', 'Travel', 24 * 3],
  ['Quarterly goals\nFewer things, done properly', 'Work', 24 * 5],
  ['Leek soup\nSweat the leeks slowly. Do not let them brown.', 'Recipes', 24 * 12],
  ['Boiler service\nDue in March. The manual is in the hall drawer.', 'Home', 24 * 20],
  ['Ideas for the talk\nStart with the story, end with the numbers', 'Work', 24 * 75],
  ['Night train\nCarriage 4, leaves at 21:15', 'Travel', 24 * 400],
];

/** Fills a host with a believable library. The host must tell the time by `clock`. */
export async function addShowcase(host, clock) {
  const ids = {};
  for (const [name, icon, parent] of [
    ['Home', '🏠'],
    ['Recipes', '🍎', 'Home'],
    ['Work'],
    ['Meetings', null, 'Work'],
    ['Travel', '✈️'],
    ['Reading', '📚'],
  ]) {
    ids[name] = await host.actions.createFolder({
      id: createId(),
      name,
      parentId: ids[parent] ?? null,
    });
    if (icon) await host.actions.setFolderIcon({ id: ids[name], icon });
  }
  const now = clock.time;
  for (const [text, folder, hoursAgo, isPinned] of NOTES) {
    clock.time = now - hoursAgo * HOUR;
    const id = await host.actions.createNote({ text, folderId: ids[folder] });
    if (isPinned) await host.actions.pinNotes({ ids: [id], isPinned });
  }
}

/** Types a note that uses most formats. */
export async function typeShowcaseNote({ keyboard }) {
  await keyboard.press('ControlOrMeta+n');
  await keyboard.type(
    'A weekend in the orchard\nThe russets are ready. Pick on **Saturday**, press on **Sunday**, and ' +
      '==keep the best two crates== for the winter.\n## Before we go\n[x] Borrow the press\nWash the bottles',
  );
  await keyboard.press('ControlOrMeta+Enter');
  await keyboard.type(
    '\nBuy corks and labels\nCheck the [forecast](example.com)\n\n## Storing apples\n- Wrap each one in paper\nKeep them cool and dark\n',
  );
  await keyboard.press('Tab');
  await keyboard.type(
    'between `2 °C` and `5 °C` is *ideal*\n\n\n> One bruised apple really does spoil the crate.',
  );
}
