import { Option, type Command } from 'commander';
import {
  describeCutOff,
  describeInvite,
  LINK_WARNING,
  RECOVERY_KEY_WARNING,
} from '../../shared/notes/sync-text.js';
import type { Call } from './calls.js';
import { findNote, openFolders } from './lookup.js';
import type { Run } from './session.js';
import { syncOnce } from './sync-command.js';
import { confirm, print, printJson, tell } from './terminal.js';

type InviteOptions = {
  note?: string;
  viewOnly?: boolean;
  web?: boolean;
  reset?: boolean;
  stop?: boolean;
  leave?: boolean;
};

/** A relay that the app hosts has to be running before a link or a key can name it. */
async function startHostedRelay(call: Call) {
  const { isHosting } = await call('getSyncOverview', {});
  if (isHosting) await call('syncNow', { isOwnOnly: true });
}

async function cutOffDevices(call: Call) {
  if (!(await confirm('Cut off all your other devices, and replace the links of your shares?'))) {
    throw new Error('Nothing was changed.');
  }
  const report = await call('cutOffDevices', {});
  for (const sentence of describeCutOff(report)) tell(sentence);
  tell('Run `russet recovery-key` for the new one.');
  return report.link;
}

/** Does what `russet invite` was asked to. Resolves to the link, unless it stops or leaves a share. */
async function runInvite(
  call: Call,
  path: string | undefined,
  { note, viewOnly: isViewOnly = false, reset, stop, leave }: InviteOptions,
) {
  if (reset && path === undefined && note === undefined) return cutOffDevices(call);
  await startHostedRelay(call);
  const folderId = path === undefined ? null : (await openFolders(call)).find(path);
  if (path !== undefined && !folderId) {
    throw new Error('Name a folder to share, or nothing to add a device of your own.');
  }
  const found = note === undefined ? undefined : await findNote(call, note);
  if (reset || stop || leave) {
    const id = found?.spaceId ?? folderId;
    const isNoteShare = found !== undefined;
    const { shares } = await call('getSyncOverview', {});
    const share = shares.find((each) => each.id === id && (each.kind === 'note') === isNoteShare);
    if (!share) throw new Error('Name a folder or a note that is shared.');
    if (leave) return call('leaveShare', { id: share.id });
    if (stop) return call('stopSharing', { id: share.id });
    const link = await call('resetLink', { id: share.id });
    if (!isViewOnly) return link;
  }
  if (found) return (await call('shareNote', { id: found.id, isViewOnly })).link;
  if (folderId) return (await call('shareFolder', { id: folderId, isViewOnly })).link;
  return call('inviteDevice', {});
}

async function requireWebLink(call: Call, link: string) {
  const webLink = await call('getWebLink', { link });
  if (webLink) return webLink;
  throw new Error(
    'The relay does not serve the browser client. Without --web, you get a link for the app.',
  );
}

export function addInviteCommands(program: Command, run: Run) {
  const isJson = () => program.opts<{ json?: boolean }>().json === true;

  program
    .command('invite')
    .description('print a link to share a folder, or with no folder, to add a device of your own')
    .argument('[folder]', 'a path such as Work/Plans')
    .option('--note <note>', 'share one note instead')
    .addOption(new Option('--view-only', 'a link that cannot edit').conflicts(['stop', 'leave']))
    .addOption(new Option('--web', 'a link that opens in a browser').conflicts(['stop', 'leave']))
    .addOption(
      new Option(
        '--reset',
        'replace the link, so that the old one gets no later edits; with nothing named, cut off your other devices',
      ).conflicts(['stop', 'leave']),
    )
    .addOption(new Option('--stop', 'stop sharing').conflicts('leave'))
    .option('--leave', 'leave what someone else shared')
    .action((path: string | undefined, options: InviteOptions, command: Command) => {
      const isForDevice = path === undefined && options.note === undefined;
      if (path !== undefined && options.note !== undefined) {
        command.error('error: name a folder or a note, and not both');
      }
      if (isForDevice && options.viewOnly) {
        command.error('error: --view-only needs a folder or a note');
      }
      return run(async (call) => {
        const appLink = await runInvite(call, path, options);
        const { relay } = await call('getSyncOverview', {});
        if (relay) await call('syncNow', { isOwnOnly: true });
        if (!appLink) return;
        const link = options.web ? await requireWebLink(call, appLink) : appLink;
        if (isForDevice) tell(LINK_WARNING.device);
        else tell(options.viewOnly ? LINK_WARNING.viewOnly : LINK_WARNING.share);
        if (isJson()) printJson({ link });
        else print(link);
      });
    });

  program
    .command('recovery-key')
    .description('print the key that restores all your notes on a new computer')
    .action(() =>
      run(async (call) => {
        await startHostedRelay(call);
        const key = await call('getRecoveryKey', {});
        tell(RECOVERY_KEY_WARNING);
        if (isJson()) printJson({ key });
        else print(key);
      }),
    );

  program
    .command('join')
    .description('join by a link, or restore by a recovery key, and sync')
    .argument('<link-or-key...>', 'from `russet invite` or `russet recovery-key`, or from the app')
    .option('--relay <url>', 'the relay’s new address, if it has moved')
    .option('-y, --yes', 'don’t ask first')
    .action((words: string[], { relay = '', yes }: { relay?: string; yes?: boolean }) =>
      run(async (call) => {
        const input = { link: words.join(' '), relay };
        const preview = await call('previewInvite', input);
        const { title, detail } = describeInvite(preview);
        tell(detail);
        if (!yes && !(await confirm(title))) throw new Error('Nothing was joined.');
        await call('joinInvite', input);
        await syncOnce(call);
        const { status } = await call('getSyncOverview', {});
        if (isJson()) {
          printJson(preview);
        } else {
          tell(
            status.state === 'attention' ? `Joined. ${status.reason}` : 'Joined, and up to date.',
          );
        }
      }),
    );
}
