import { Option, type Command } from 'commander';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../shared/workspace/errors.js';
import { describeNotices, groupNotices, type Notice } from '../../shared/notes/notices.js';
import { describeInvite, describeStatus, LINK_WARNING } from '../../shared/notes/sync-text.js';
import type { Call } from './calls.js';
import { findNote, openFolders } from './lookup.js';
import type { Run } from './main.js';
import { confirm, print, printJson, tell, untilInterrupted } from './terminal.js';

const WATCH_INTERVAL_MS = 1000;
const MAX_LISTED_NOTES = 10;

async function syncOnce(call: Call) {
  await call('syncNow', {});
  const { warning } = await call('getSyncOverview', {});
  if (warning) throw new Error(warning);
}

function tellNotices(notices: readonly Notice[]) {
  for (const group of groupNotices(notices)) {
    const { summary, detail } = describeNotices(group);
    tell(`${summary} ${detail}`);
    for (const { noteId, title } of group.notices.slice(0, MAX_LISTED_NOTES)) {
      tell(`  ${noteId}  ${title}`);
    }
    const unlisted = group.notices.length - MAX_LISTED_NOTES;
    if (unlisted > 0) tell(`  and ${unlisted} more`);
  }
}

/** Printing alone dismisses nothing, as the output of a cron job may never be read. */
async function syncAndReport(call: Call, { isJson = false, shouldDismiss = false }) {
  try {
    await syncOnce(call);
  } catch (error) {
    // One share that cannot sync must not hide what happened in the others.
    tellNotices(await call('listNotices', {}));
    throw error;
  }
  const notices = await call('listNotices', {});
  if (isJson) {
    const { status } = await call('getSyncOverview', {});
    printJson({ ...status, notices });
  } else if (notices.length === 0) {
    tell('Up to date.');
  } else {
    tell('Synced, with something for you to check.');
    tellNotices(notices);
    if (!shouldDismiss) tell('Run `russet sync --dismiss` once you have seen this.');
  }
  if (shouldDismiss) await call('dismissNotices', { ids: notices.map(({ id }) => id) });
}

async function watch(call: Call) {
  let lastNoticeId = 0;
  let isInterrupted = false;
  const interrupted = untilInterrupted().then(() => (isInterrupted = true));
  const failure = await Promise.race([
    call('syncNow', {}).catch((error: unknown) => error),
    interrupted,
  ]);
  for (let last = ''; !isInterrupted; await Promise.race([sleep(WATCH_INTERVAL_MS), interrupted])) {
    const { status, warning } = await call('getSyncOverview', {});
    if (status.state === 'off') throw new Error(messageOf(failure ?? 'Sync was turned off.'));
    const line = [describeStatus(status), 'reason' in status && status.reason, warning]
      .filter(Boolean)
      .join(': ');
    if (last !== (last = line)) tell(line);
    const notices = await call('listNotices', {});
    tellNotices(notices.filter(({ id }) => id > lastNoticeId));
    lastNoticeId = Math.max(lastNoticeId, notices[0]?.id ?? 0);
  }
}

async function makeLink(
  call: Call,
  path: string | undefined,
  { note, reset, stop, leave }: InviteOptions,
) {
  // A relay that the app hosts has to be running before a link can name it.
  if ((await call('getSyncOverview', {})).isHosting) await call('syncNow', { isOwnOnly: true });
  const folderId = path === undefined ? null : (await openFolders(call)).find(path);
  if (path !== undefined && !folderId) {
    throw new Error('Name a folder to share, or nothing to add a device of your own.');
  }
  const found = note === undefined ? undefined : await findNote(call, note);
  if (reset || stop || leave) {
    const id = found?.spaceId ?? folderId;
    const share = (await call('getSyncOverview', {})).shares.find(
      (each) => each.id === id && (each.kind === 'note') === Boolean(found),
    );
    if (!share) throw new Error('Name a folder or a note that is shared.');
    if (leave) return call('leaveShare', { id: share.id });
    return stop ? call('stopSharing', { id: share.id }) : call('resetLink', { id: share.id });
  }
  if (found) return (await call('shareNote', { id: found.id })).link;
  return folderId ? (await call('shareFolder', { id: folderId })).link : call('inviteDevice', {});
}

type SyncOptions = { relay?: string; token?: string; watch?: boolean; dismiss?: boolean };
type InviteOptions = { note?: string; reset?: boolean; stop?: boolean; leave?: boolean };

export function addSyncCommands(program: Command, run: Run) {
  const isJson = () => program.opts<{ json?: boolean }>().json === true;

  program
    .command('sync')
    .description('sync, and exit once this device and the relay both hold everything')
    .option('--relay <url>', 'the relay to use, now and from now on')
    .option('--token <token>', 'its access token (or set RUSSET_RELAY_TOKEN)')
    .option('--watch', 'stay in sync until interrupted')
    .addOption(
      new Option('--dismiss', 'mark the notices that it prints as seen').conflicts('watch'),
    )
    .action(({ relay, token, watch: isWatching, dismiss }: SyncOptions) =>
      run(
        async (call) => {
          const url = relay ?? (token && (await call('getSyncOverview', {})).relay);
          if (token && !url) {
            throw new Error('There is no relay to use that token with. Add --relay.');
          }
          if (url) {
            await call('setRelay', { url, token: token ?? process.env.RUSSET_RELAY_TOKEN ?? '' });
          }
          if (isWatching) return watch(call);
          await syncAndReport(call, { isJson: isJson(), shouldDismiss: dismiss });
        },
        { isLongRunning: isWatching },
      ),
    );

  program
    .command('invite')
    .description('print a link to share a folder, or with no folder, to add a device of your own')
    .argument('[folder]', 'a path such as Work/Plans')
    .option('--note <note>', 'share one note instead')
    .addOption(
      new Option('--reset', 'replace the link, so that the old one gets no later edits').conflicts([
        'stop',
        'leave',
      ]),
    )
    .addOption(new Option('--stop', 'stop sharing').conflicts('leave'))
    .option('--leave', 'leave what someone else shared')
    .action((path: string | undefined, options: InviteOptions, command: Command) => {
      if (path !== undefined && options.note !== undefined) {
        command.error('error: name a folder or a note, and not both');
      }
      return run(async (call) => {
        const link = await makeLink(call, path, options);
        if ((await call('getSyncOverview', {})).relay) await call('syncNow', { isOwnOnly: true });
        if (!link) return;
        tell(path === undefined && !options.note ? LINK_WARNING.device : LINK_WARNING.share);
        if (isJson()) printJson({ link });
        else print(link);
      });
    });

  program
    .command('join')
    .description('join by a link, and sync')
    .argument('<link>', 'from `russet invite`, or from Share in the app')
    .option('-y, --yes', 'don’t ask first')
    .action((link: string, { yes }: { yes?: boolean }) =>
      run(async (call) => {
        const preview = await call('previewInvite', { link });
        const { title, detail } = describeInvite(preview);
        tell(detail);
        if (!yes && !(await confirm(title))) throw new Error('Nothing was joined.');
        await call('joinInvite', { link });
        await syncOnce(call);
        if (isJson()) printJson(preview);
        else tell('Joined, and up to date.');
      }),
    );
}
