import { type } from 'arktype';
import { defineAction, type Infer, type Schema } from '../workspace/index.js';
import type { Library } from './library.js';
import type { SyncService } from './sync.js';
import { PERSONAL_SPACE } from './space-ids.js';
import { SpaceId } from './workspace.js';

const Nothing = type({});
const Relay = type({ url: 'string <= 500', 'token?': 'string <= 500' });
const Link = type({ link: 'string <= 5000', 'relay?': 'string <= 500' });

const viaSync = <TSchema extends Schema, TOutput>(
  kind: 'query' | 'mutation',
  description: string,
  input: TSchema,
  run: (sync: SyncService, input: Infer<TSchema>) => TOutput,
) =>
  defineAction({
    description,
    kind,
    usesNetwork: true,
    input,
    run: async (library: Library, value) => run(await library.sync(), value),
  });

export const syncActions = {
  getSyncOverview: viaSync('query', 'Says how sync stands, and what is shared.', Nothing, (sync) =>
    sync.overview(),
  ),
  testRelay: viaSync(
    'query',
    'Fails, saying why, unless a relay can be used.',
    Relay,
    (sync, relay) => sync.testRelay(relay),
  ),
  setRelay: viaSync(
    'mutation',
    'Tests a relay, then syncs through it from now on.',
    Relay.and({ 'keepsFollowing?': 'boolean' }),
    (sync, relay) => sync.setRelay(relay),
  ),
  startHosting: viaSync(
    'mutation',
    'Runs a relay in the app, open to the network, and syncs through it.',
    Nothing,
    (sync) => sync.startHosting(),
  ),
  turnSyncOff: viaSync(
    'mutation',
    'Stops syncing your own notes. They stay on this device.',
    Nothing,
    (sync) => sync.turnOff(),
  ),
  syncNow: viaSync(
    'mutation',
    'Syncs, and returns once this device and the relay both hold everything.',
    type({ 'isOwnOnly?': 'boolean' }),
    (sync, options) => sync.syncNow(options),
  ),
  inviteDevice: viaSync(
    'mutation',
    'Returns a link that gives another device all your notes.',
    Nothing,
    (sync) => sync.deviceLink(),
  ),
  getWebLink: viaSync(
    'query',
    'Returns a link in the form that opens in a browser, or null if its relay serves no client.',
    Link.pick('link'),
    (sync, { link }) => sync.webLink(link),
  ),
  getRecoveryKey: viaSync(
    'query',
    'Returns the key that restores all your notes on a new computer.',
    Nothing,
    (sync) => sync.recoveryKey(),
  ),
  cutOffDevices: viaSync(
    'mutation',
    'Replaces your key and the links of your shares, so that a lost device gets nothing more.',
    Nothing,
    (sync) => sync.cutOffDevices(),
  ),
  listMembers: viaSync(
    'query',
    'Returns the people in a share, or with no id, your own devices.',
    type({ 'id?': SpaceId }),
    (sync, { id }) => sync.members(id ?? PERSONAL_SPACE),
  ),
  setShareRelay: viaSync(
    'mutation',
    'Syncs what someone else shared through a new address.',
    type({ id: SpaceId, url: 'string <= 500' }),
    (sync, { id, url }) => sync.setShareRelay(id, url),
  ),
  previewInvite: viaSync(
    'query',
    'Says what a link would join, without joining.',
    Link,
    (sync, input) => sync.preview(input),
  ),
  joinInvite: viaSync(
    'mutation',
    'Joins by a link or a recovery key, and returns the id of the space.',
    Link,
    (sync, input) => sync.join(input),
  ),
};
