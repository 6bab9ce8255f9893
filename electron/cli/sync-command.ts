import { Option, type Command } from 'commander';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../shared/workspace/errors.js';
import { describeNotices, groupNotices, type Notice } from '../../shared/notes/notices.js';
import {
  describeStatus,
  describeUntoldRelay,
  NEW_NOTES_WARNING,
} from '../../shared/notes/sync-text.js';
import type { Call } from './calls.js';
import type { Run } from './session.js';
import { printJson, tell, untilInterrupted } from './terminal.js';

const WATCH_INTERVAL_MS = 1000;
const MAX_LISTED_NOTES = 10;

export async function syncOnce(call: Call) {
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
  const { status, untoldRelay } = await call('getSyncOverview', {});
  if (isJson) {
    printJson({ ...status, notices });
  } else if (notices.length === 0 && status.state !== 'attention') {
    tell('Up to date.');
  } else {
    tell('Synced, with something for you to check.');
    if (status.state === 'attention') tell(status.reason);
    tellNotices(notices);
    if (notices.length > 0 && !shouldDismiss) {
      tell('Run `russet sync --dismiss` once you have seen this.');
    }
  }
  if (untoldRelay) tell(describeUntoldRelay(untoldRelay));
  if (shouldDismiss) await call('dismissNotices', { ids: notices.map(({ id }) => id) });
}

/** Syncs until interrupted, and tells of each change of status and each new notice. */
async function watch(call: Call) {
  let lastLine = '';
  let lastNoticeId = 0;
  let isInterrupted = false;
  const interrupted = untilInterrupted().then(() => {
    isInterrupted = true;
  });
  // If sync turns out to be off, this failure says why.
  const failure = await Promise.race([
    call('syncNow', {}).catch((error: unknown) => error),
    interrupted,
  ]);
  while (!isInterrupted) {
    const { status, warning } = await call('getSyncOverview', {});
    if (status.state === 'off') throw new Error(messageOf(failure ?? 'Sync was turned off.'));
    const line = [describeStatus(status), 'reason' in status && status.reason, warning]
      .filter(Boolean)
      .join(': ');
    if (line !== lastLine) tell(line);
    lastLine = line;
    const notices = await call('listNotices', {});
    tellNotices(notices.filter(({ id }) => id > lastNoticeId));
    lastNoticeId = Math.max(lastNoticeId, notices[0]?.id ?? 0);
    await Promise.race([sleep(WATCH_INTERVAL_MS), interrupted]);
  }
}

async function setRelay(call: Call, url: string, { token, moveBack }: SyncOptions) {
  const { outcome } = await call('setRelay', {
    url,
    token: token ?? process.env.RUSSET_RELAY_TOKEN ?? '',
    // A script that names the relay each time must not undo a move that was made on another device.
    keepsFollowing: !moveBack,
  });
  if (outcome === 'kept') {
    const { relay } = await call('getSyncOverview', {});
    tell(
      `Your notes have moved from ${url} to ${relay}. To move every device back, add --move-back.`,
    );
  }
  if (outcome !== 'first') return;
  tell(`${NEW_NOTES_WARNING} To get those, run \`russet join\` with a link or your recovery key.`);
  tell(
    'Run `russet recovery-key`, and keep that key safe: it restores your notes if this computer is lost.',
  );
}

type SyncOptions = {
  relay?: string;
  token?: string;
  watch?: boolean;
  dismiss?: boolean;
  moveBack?: boolean;
};

export function addSyncCommand(program: Command, run: Run) {
  const isJson = () => program.opts<{ json?: boolean }>().json === true;

  program
    .command('sync')
    .description('sync, and exit once this device and the relay both hold everything')
    .option('--relay <url>', 'the relay to use, now and from now on')
    .option('--token <token>', 'its access token (or set RUSSET_RELAY_TOKEN)')
    .option('--move-back', 'use that relay even though your notes have moved away from it')
    .option('--watch', 'stay in sync until interrupted')
    .addOption(
      new Option('--dismiss', 'mark the notices that it prints as seen').conflicts('watch'),
    )
    .action(({ relay, token, watch: isWatching, dismiss, moveBack }: SyncOptions) =>
      run(
        async (call) => {
          // A token alone is for the relay that is already set.
          const url = relay ?? (token && (await call('getSyncOverview', {})).relay);
          if (token && !url) {
            throw new Error('There is no relay to use that token with. Add --relay.');
          }
          if (url) await setRelay(call, url, { token, moveBack });
          if (isWatching) return watch(call);
          await syncAndReport(call, { isJson: isJson(), shouldDismiss: dismiss });
        },
        { isLongRunning: isWatching },
      ),
    );
}
