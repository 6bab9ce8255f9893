// The claims of docs/security.md, and the tests that hold them. A claim that is added there needs a
// row here.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

/** An exact quotation from the page, and for each of its tests the file under test/ and the title. */
const CLAIMS = {
  // The introduction
  'Nobody else can do either, except that a viewer can read.': [
    [
      'relay/relay.test.js',
      'nothing is sent or accepted without the right tokens, and none is logged',
    ],
    [
      'shared/sync/sharing.test.js',
      'a wrong key or a damaged link on %s gives a clear error, and changes nothing',
    ],
    [
      'security/relay.test.js',
      'a viewer reads through any relay on the database, and writes through none',
    ],
  ],
  'Russet has no telemetry. With sync off, it opens no network connection': [
    ['e2e/system.test.js', 'with sync off, no process reaches for the network'],
    [
      'e2e/boundaries.test.js',
      'the page has no Node, runs no injected script, and reaches no network',
    ],
  ],
  'except to download a spelling language that you add': [
    [
      'e2e/spelling.test.js',
      'spelling is checked in the chosen languages, whose dictionaries come only when asked for',
    ],
  ],

  // The relay
  '**It does not learn** your text, titles, folder names or note ids.': [
    [
      'security/relay.test.js',
      'the relay is sent no content or secret, and stores no space token either',
    ],
    ['shared/sync/devices.test.js', 'nothing readable is on the wire or on the relay’s disk'],
  ],
  "Nor does it learn attachments' names or hashes, or people's names or cursors.": [
    [
      'security/relay.test.js',
      'the relay is sent no content or secret, and stores no space token either',
    ],
    [
      'shared/sync/attachments.test.js',
      'files of any size reach another device through %s, which cannot read them',
    ],
  ],
  "each space's public id, and the _space token_": [
    [
      'security/relay.test.js',
      'the relay is sent no content or secret, and stores no space token either',
    ],
  ],
  'A device never deletes content because it vanished from the relay.': [
    ['shared/sync/devices.test.js', 'its whole disk'],
    ['shared/sync/devices.test.js', 'all since a backup'],
    ['shared/sync/devices.test.js', 'entries that someone deleted'],
  ],
  'A change that the relay alters fails to decrypt, and Russet reports it': [
    [
      'shared/sync/devices.test.js',
      'an altered entry is reported, changes nothing, and is sent again',
    ],
    [
      'shared/sync/devices.test.js',
      'an entry that reaches the relay looking like a newer version’s is sent again by its author',
    ],
    [
      'shared/sync/attachments.test.js',
      'a chunk that the relay alters is never taken for the file, and is sent again',
    ],
    [
      'torture/fuzz-sync.test.js',
      'an entry that is spoiled outside or inside its seal opens as what it is',
    ],
  ],
  'A change that the relay sends twice has no effect.': [
    ['security/relay.test.js', 'changes nothing by sending every earlier change again'],
  ],
  '**It cannot send your devices elsewhere.**': [
    [
      'security/relay.test.js',
      'moves nobody by word that it made, or by repeating an earlier move',
    ],
    [
      'shared/sync/moving.test.js',
      'an announcement by a guest moves nobody, and an older link is told to ask',
    ],
  ],
  'hashes of their view and closing tokens, and the access token if the relay made it': [
    [
      'security/relay.test.js',
      'the relay is sent no content or secret, and stores no space token either',
    ],
    ['security/relay.test.js', 'an access token that the relay was given is not stored'],
  ],
  'It holds no secrets or space tokens. A PostgreSQL database holds the same.': [
    [
      'security/relay.test.js',
      'the relay is sent no content or secret, and stores no space token either',
    ],
  ],
  "people's names and cursors in encrypted form": [
    [
      'security/relay.test.js',
      'whoever listens on the database hears rooms’ names, and presence only encrypted',
    ],
  ],

  // The network
  'sees the tokens too. They still cannot read your notes.': [
    [
      'security/network.test.js',
      'a proxy sees the tokens without TLS, only the address with it, and never the notes',
    ],
  ],
  "delete that space's data from the relay": [
    ['security/network.test.js', 'a space token is enough to delete a space’s data from the relay'],
  ],
  'add spaces of their own': [
    [
      'relay/relay.test.js',
      'nothing is sent or accepted without the right tokens, and none is logged',
    ],
  ],
  'A device that cannot reach a relay on the local network asks that network for it.': [
    [
      'electron/cli/sync-commands.test.js',
      'a device and a guest find a hosting computer again after its address changes',
    ],
  ],
  'The question changes daily and says nothing of the notes, and only the owner can sign an answer.':
    [
      [
        'security/network.test.js',
        'a search’s question changes daily, and only the owner’s answer is followed',
      ],
    ],
  "learns only the relay's address, and the size and times of the traffic": [
    [
      'security/network.test.js',
      'a proxy sees the tokens without TLS, only the address with it, and never the notes',
    ],
    [
      'shared/sync/network.test.js',
      'one from an unknown authority, or for another name, is refused',
    ],
  ],

  // In a browser
  'which a browser does not send. The page removes it from the address bar': [
    ['web/walk.test.js', 'a phone scans the desktop’s code, and the two work on the same notes'],
  ],
  "The page connects to a link's relay unasked only if that is its own server.": [
    ['web/safety.test.js', 'the same files work from a static host, under any path'],
  ],
  'The page runs only its own scripts, and fetches from no other origin.': [
    ['web/safety.test.js', 'the page runs no injected script, and fetches from no other origin'],
  ],
  'It opens WebSockets only to the relays of your spaces and links.': [
    ['web/walk.test.js', 'a phone scans the desktop’s code, and the two work on the same notes'],
  ],
  'An attachment can never run as a page of its origin.': [
    ['web/safety.test.js', 'no attachment can run as a page of the client’s origin'],
  ],
  "The relay serves the client's files and nothing else.": [
    ['relay/client-files.test.js', 'it serves no other file, however the path is spelled'],
  ],
  'Only locked notes are encrypted there.': [
    ['web/walk.test.js', 'a phone scans the desktop’s code, and the two work on the same notes'],
  ],
  '**Forget This Browser** removes it all.': [
    [
      'web/storage.test.js',
      'forgetting a browser warns of what is unsent, and then leaves nothing',
    ],
  ],

  // A guest
  'Only that folder or note, which they can also edit.': [
    [
      'shared/sync/sharing.test.js',
      'a guest gets the shared folder and nothing else, and both can write in it',
    ],
    [
      'shared/sync/sharing.test.js',
      'one note is shared by itself, and each person files it where they like',
    ],
  ],
  'read, edit and delete for good everything in the share': [
    [
      'shared/sync/sharing.test.js',
      'a guest gets the shared folder and nothing else, and both can write in it',
    ],
    ['shared/sync/lost-notes.test.js', 'the owner keeps one copy, with its past, when a guest %s'],
  ],
  'tell the other guests that sharing has ended, which you can mend by resetting the link': [
    ['security/guest.test.js', 'a guest can end the share for the others, and a reset mends that'],
  ],
  'see your other notes or folders, where you file the share': [
    [
      'security/guest.test.js',
      'a share holds nothing of the owner’s other notes, or of where the share is filed',
    ],
    [
      'shared/sync/sharing.test.js',
      'notes move in and out whole, with their ids, and leave nothing in the share',
    ],
    [
      'shared/sync/crossings.test.js',
      'a guest gets nothing that was deleted before sharing, or while it was private',
    ],
  ],
  'which note you have open outside it': [
    [
      'security/guest.test.js',
      'a guest is not told which note the owner has open outside the share',
    ],
  ],
  'add spaces to the relay': [
    [
      'security/guest.test.js',
      'a guest is not given the access token, and can neither add a space nor close one',
    ],
  ],
  'make the other guests follow the share to another relay': [
    [
      'shared/sync/moving.test.js',
      'an announcement by a guest moves nobody, and an older link is told to ask',
    ],
    [
      'security/network.test.js',
      'a search’s question changes daily, and only the owner’s answer is followed',
    ],
  ],
  'merge with or replace one of your private notes or folders': [
    [
      'shared/sync/sharing.test.js',
      'writing a private note’s id into a shared folder gets nothing, and takes over nothing',
    ],
  ],
  'fetch one of your private attachments by naming its hash': [
    ['shared/sync/attachments.test.js', 'a guest who names a private file does not get it'],
    [
      'shared/sync/attachments.test.js',
      'a guest’s link to a private file gains nothing by being moved or replayed',
    ],
  ],
  'The old link opens nothing that you write afterwards, or that anyone writes by the new link.': [
    [
      'security/guest.test.js',
      'with word of the end deleted, the old link opens another guest’s edits and not the owner’s: %s',
    ],
    [
      'shared/sync/sharing.test.js',
      'after a reset on %s the old link gets no later edits, and the new one merges',
    ],
    [
      'shared/sync/moving.test.js',
      'after a move and Stop Sharing, a device that was away gives the guest nothing',
    ],
  ],
  'a guest keeps what they already have': [
    [
      'shared/sync/sharing.test.js',
      'stopping keeps the folder on the owner’s devices; deleting it keeps its notes',
    ],
  ],
  'read what others still write by it': [
    [
      'security/guest.test.js',
      'with word of the end deleted, the old link opens another guest’s edits and not the owner’s: %s',
    ],
  ],
  'those stay on their copy alone': [
    [
      'shared/sync/view-only.test.js',
      'an editor who is now only to view keeps what they wrote, by leaving first',
    ],
  ],

  // A viewer
  'Only that folder or note, which they cannot edit.': [
    [
      'shared/sync/view-only.test.js',
      'a viewer sees edits and attachments as they come, and is up to date',
    ],
    [
      'shared/sync/view-only.test.js',
      'every action that would change the share is refused, and says why',
    ],
  ],
  'but not the space token that the relay asks of a writer': [
    [
      'security/guest.test.js',
      'a view-only link leads to neither the share’s secret nor its space token',
    ],
  ],
  'show a cursor under any name': [
    [
      'shared/sync/view-only.test.js',
      'a viewer who has been seen is in the list of people, under their latest name',
    ],
  ],
  'refuses whatever a viewer writes, from any program': [
    [
      'security/relay.test.js',
      'a viewer reads through any relay on the database, and writes through none',
    ],
    [
      'shared/sync/view-only.test.js',
      'the relay refuses a viewer’s own client, whichever header it uses',
    ],
  ],
  'Russet tries that before it makes such a link, and before it moves a share': [
    [
      'shared/sync/view-only.test.js',
      'no view-only link is made on %s, and viewers are not moved there',
    ],
  ],

  // Someone with a device link
  "holds your personal secret and the relay's access token": [
    [
      'security/guest.test.js',
      'a guest is not given the access token, and can neither add a space nor close one',
    ],
  ],
  'Each gives access to all your notes and shares, until you cut off your devices.': [
    [
      'shared/sync/sharing.test.js',
      'shared folders follow to one’s other devices, the guest’s too',
    ],
    [
      'shared/sync/lost-device.test.js',
      'a recovery key restores everything with no other device online, and then shares',
    ],
    [
      'shared/sync/lost-device.test.js',
      'a recovery key works at a relay’s new address, but not after a cut-off',
    ],
    [
      'shared/sync/lost-device.test.js',
      'on %s, a lost laptop gets nothing more, and the rest come back',
    ],
  ],
  "if you join by someone else's device link, they get all your notes": [
    [
      'shared/sync/devices.test.js',
      'a new device keeps its notes and gets the rest, and edits then arrive unasked',
    ],
  ],
  'the app asks before it joins': [
    [
      'e2e/system.test.js',
      'a link from outside shows its note, and an invite waits to be looked at',
    ],
    [
      'e2e/sync-life.test.js',
      'a new computer gets everything from the saved recovery key, at the relay’s new address',
    ],
    [
      'e2e/sync-life.test.js',
      'a lost laptop is cut off, and the other computer and the guest come back by new links',
    ],
  ],
  'so does the `russet` command at a terminal': [
    [
      'security/device.test.js',
      'at a terminal, `russet join` gives the notes to a device link’s maker only after a yes',
    ],
  ],

  // A lost device
  'Only what it had by then, and what others shared with you.': [
    [
      'shared/sync/lost-device.test.js',
      'on %s, a lost laptop gets nothing more, and the rest come back',
    ],
  ],
  'replaces your personal secret and the secrets of your own shares': [
    [
      'shared/sync/lost-device.test.js',
      'on %s, a lost laptop gets nothing more, and the rest come back',
    ],
    [
      'shared/sync/lost-device.test.js',
      'a share that only a remaining device knew of gets a new key when that device returns',
    ],
  ],
  'The device that does it seals nothing more under the old ones.': [
    [
      'shared/sync/lost-device.test.js',
      'on %s, a lost laptop gets nothing more, and the rest come back',
    ],
    [
      'shared/sync/lost-device.test.js',
      'a cut-off that stopped after its first write is finished at the next start',
    ],
  ],
  'on the last five relays that it has left': [
    [
      'security/device.test.js',
      'a cut-off closes the old space on the last five relays that were left',
    ],
  ],
  "Russet's relay takes no more writes to a closed space": [
    [
      'security/relay.test.js',
      'a closed space takes no write, from a connection that was open or from a new one',
    ],
  ],
  'a thief cannot hide from your other devices that the key is replaced': [
    [
      'shared/sync/lost-device.test.js',
      'the thief cannot reopen the old rooms, or hide from the others that they are closed',
    ],
  ],
  'no change that those send afterwards is stored or passed on': [
    [
      'security/relay.test.js',
      'a closed space takes no write, from a connection that was open or from a new one',
    ],
    [
      'shared/sync/lost-device.test.js',
      'on %s, a lost laptop gets nothing more, and the rest come back',
    ],
  ],
  'Russet warns you of this when you cut off on such a relay.': [
    ['security/device.test.js', 'a cut-off warns only if the relay cannot close a space: %s'],
  ],
  'They keep their notes, and you can cut off again from any of them.': [
    [
      'security/device.test.js',
      'devices that a thief has cut off keep their notes, and can cut off again',
    ],
  ],

  // Someone with your disk
  'Only locked notes are encrypted on your device': [
    [
      'security/disk.test.js',
      'a note that is not locked is on the disk in plain, with its attachment',
    ],
  ],
  'When you delete a note for good, Russet overwrites it in `russet.db`.': [
    [
      'shared/host/storage.test.js',
      'erasing a note, even an open one, leaves none of its text in the file',
    ],
  ],
  'until seven newer ones have been taken': [
    [
      'shared/host/recovery.test.js',
      'a backup a day is taken while notes are written, seven are kept, and each opens',
    ],
  ],
  'gets a copy of each attachment that you open': [
    [
      'e2e/attachments.test.js',
      'files are dropped or picked, then saved or opened, a program only after asking',
    ],
  ],
  'only the secrets and a database that is new there are closed to them': [
    ['security/disk.test.js', 'in a folder that others can read, the database is closed to them'],
  ],
  'Other users of the computer cannot.': [
    [
      'security/disk.test.js',
      'a data folder that Russet makes is closed to other users, and so are its secrets',
    ],
    [
      'electron/cli/cli.test.js',
      'a command goes through the folder’s owner, by a private socket (%#)',
    ],
  ],
  'are in `secrets.json`, which only your user account can read': [
    [
      'security/disk.test.js',
      'only secrets.json holds a secret in plain, and with a keyring nothing does',
    ],
    [
      'security/disk.test.js',
      'a data folder that Russet makes is closed to other users, and so are its secrets',
    ],
  ],
  'are in the database, encrypted under your personal secret': [
    [
      'security/disk.test.js',
      'only secrets.json holds a secret in plain, and with a keyring nothing does',
    ],
  ],
  'the app encrypts `secrets.json` with it, also if the `russet` command wrote it': [
    [
      'shared/sync/status.test.js',
      'secrets that were written with no keyring move into it when the app opens them',
    ],
    ['electron/shell/keyring.test.js', 'only Linux’s fixed key is not taken for a keyring: %s'],
  ],
  'The `russet` command can then sync only while the app is running.': [
    [
      'security/disk.test.js',
      'with the secrets in the keyring, the command syncs only through the running app',
    ],
  ],
  'If the keyring changes, your notes still open.': [
    [
      'shared/sync/devices.test.js',
      'secrets rest under the keyring, and a changed keyring locks no notes',
    ],
  ],

  // Locked notes
  'text, attachments and history are encrypted on every device, under keys that only the password opens':
    [
      [
        'shared/host/locks.test.js',
        'keeps its title and place in the list, and opens only with the password',
      ],
      [
        'shared/host/locks.test.js',
        'is edited in a window, and no keystroke reaches the disk in plain',
      ],
      ['shared/host/locks.test.js', 'one of %i bytes is sealed, and comes back'],
      [
        'shared/host/locks.test.js',
        'keeps its history, sealed, and has it back when the lock is removed',
      ],
      ['shared/host/locks-sync.test.js', 'two windows write in it live'],
    ],
  'Your disk, a device link or your recovery key is not enough to read them.': [
    [
      'security/locked.test.js',
      'a device link opens a locked note’s title, folder and hashes, and not its content',
    ],
    [
      'shared/host/locks-sync.test.js',
      'it comes back with the recovery key, and after devices are cut off',
    ],
  ],
  'each try takes 64 MiB and a run of Argon2id': [
    ['shared/host/locks.test.js', 'is stretched with Argon2id, as another implementation confirms'],
  ],
  "**Without the password, they still learn** the note's title, folder, dates": [
    [
      'security/locked.test.js',
      'a device link opens a locked note’s title, folder and hashes, and not its content',
    ],
  ],
  'They can also delete the note, add text to it': [
    [
      'shared/host/locks.test.js',
      'can be pinned, moved, deleted and restored without the password, and erased for good',
    ],
    [
      'shared/host/locks-sync.test.js',
      'an edit that crosses the locking is kept, if the %s syncs first',
    ],
  ],
  'They cannot have your devices encrypt the note or its attachments to a key of theirs.': [
    ['shared/host/locks-sync.test.js', 'cannot have the note sealed to a lock of its own'],
    [
      'shared/host/locks-sync.test.js',
      'cannot have an attachment made plain by naming it in a note, or in a removed lock',
    ],
  ],
  'A device that saw the removal is not fooled': [
    [
      'shared/host/locks-sync.test.js',
      'cannot make a lock active again whose key has been published',
    ],
  ],
  'on each device, as soon as that device learns of it': [
    [
      'shared/host/locks-sync.test.js',
      'locking clears the plain text from the other, without the password',
    ],
    [
      'e2e/locks.test.js',
      'a note that another device locks closes here, in every window, with what was typed',
    ],
  ],
  "the database with its write-ahead log, search index and versions, Russet's backups": [
    [
      'shared/host/locks.test.js',
      'from the log, the WAL, the index, versions, backups and the Markdown folder',
    ],
    [
      'shared/host/locks.test.js',
      'keeps its history, sealed, and has it back when the lock is removed',
    ],
  ],
  'every Markdown folder that the device has written': [
    [
      'security/locked.test.js',
      'locking clears every Markdown folder that each device has written',
    ],
  ],
  'The relay drops its earlier copy too.': [
    [
      'security/relay.test.js',
      'the relay drops a note’s earlier text and attachment once the note is locked',
    ],
  ],
  'Russet says so and tries again': [
    ['shared/host/locks.test.js', 'later, and says so, if another program is reading the database'],
    [
      'torture/kill-locking.test.js',
      'a killed `russet lock` loses nothing, and the next start finishes it',
    ],
  ],
  'a relay that you have left': [
    ['security/locked.test.js', 'locking does not reach a relay that was left'],
  ],
  'copies that you or other programs made: exports': [
    [
      'security/locked.test.js',
      'locking does not reach an export, or a Markdown folder that is away',
    ],
  ],
  'has changes which Russet has not taken in, or whose disk is disconnected': [
    [
      'shared/host/locks.test.js',
      'but leaves, with a warning, a file that is saved again afterwards',
    ],
    [
      'security/locked.test.js',
      'locking does not reach an export, or a Markdown folder that is away',
    ],
  ],
  'an attachment that an unlocked note also holds': [
    [
      'shared/host/locks.test.js',
      'one that another note holds stays plain, and one pasted into another note becomes so',
    ],
  ],
  'is on the disk in plain for a moment, and then deleted': [
    [
      'shared/host/locks.test.js',
      'one that is added to a locked note is sealed, and goes when the note is erased',
    ],
  ],
  'Commands and MCP still cannot read them.': [
    ['shared/host/locks.test.js', 'stays closed to commands and MCP while a window has it open'],
    [
      'shared/host/locks.test.js',
      'is out of search, tags, SQL and export, also while a window has it open',
    ],
    [
      'electron/cli/lock-commands.test.js',
      'lock, cat, password and unlock take the password from a file',
    ],
  ],
  'Russet deletes that copy when they close': [
    [
      'e2e/locks.test.js',
      'a note is locked, opened, edited, closed by sleep, and has its lock removed',
    ],
  ],
  'can still read the notes that were locked then, with later edits': [
    [
      'security/locked.test.js',
      'an old password with old data opens later edits, until the note is locked anew',
    ],
    [
      'shared/host/locks.test.js',
      'can be changed, and later locks use a key that the old one never protected',
    ],
  ],
  'then remove its lock and lock it again': [
    [
      'security/locked.test.js',
      'an old password with old data opens later edits, until the note is locked anew',
    ],
  ],
};

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

test('each claim is still on the page, and each of its tests is still in its file', () => {
  const page = read('../../docs/security.md');
  for (const [quotation, tests] of Object.entries(CLAIMS)) {
    expect.soft(page.includes(quotation), `The page says: ${quotation}`).toBe(true);
    expect.soft(tests, `The tests of: ${quotation}`).not.toEqual([]);
    for (const [file, title] of tests) {
      const hasTest = read(`../${file}`).includes(`'${title}',`);
      expect.soft(hasTest, `test/${file} has the test: ${title}`).toBe(true);
    }
  }
});
