import { expect, test } from 'vitest';
import { checkDatabase } from '../../../electron/recovery/check.js';
import { mergeReadable } from '../../../electron/recovery/salvage.js';
import { checkInSteps } from '../../../shared/workspace/yjs/update-steps.js';
import { runAtOnce } from '../../../shared/workspace/scheduler.js';
import { addDevice, overviewOf, startDevice } from '../../support/devices.js';
import { startTestRelay } from '../../support/relay.js';

test.each([
  ['follows its author’s future', [1, 1, 9, 0, 0x84, 9, 5, 1, 120, 0]],
  ['deletes an empty range', [0, 1, 9, 1, 3, 0]],
])('a change that decodes but %s fails every check', async (_, bytes) => {
  const invalid = Uint8Array.from(bytes);
  const host = await startDevice(await startTestRelay());
  const key = { space: 'personal', doc: await host.add('Plan') };
  await host.whenIndexed();
  await host.actions.syncNow({});
  const sound = host.storage.log.stateOf(key);
  expect(checkDatabase(host.dataDir)).toEqual([]);

  host.storage.log.append(key, invalid);
  const other = await addDevice(host);
  expect((await overviewOf(host)).warning).toMatch('damaged on this device');
  expect((await overviewOf(other)).warning).toBe(null);
  expect(checkDatabase(host.dataDir)).toEqual([expect.stringContaining('1 of the stored changes')]);
  expect(mergeReadable(key.doc, [sound, invalid]).isWhole).toBe(false);
  expect(runAtOnce(checkInSteps(invalid))).toBe(false);
});
