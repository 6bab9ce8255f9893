// Fills an empty host from what was salvaged of a damaged database and of its backups. The workspace
// docs go in first, and then the bodies. Rows that the workspace docs lost are made up from the old
// index. Last, each body is compared with the index's text of it, to find what did not come through.
import * as Y from 'yjs';
import { PERSONAL_SPACE } from '../../shared/notes/space-ids.js';
import { copyIdOf } from '../../shared/notes/spaces.js';
import type { NoteId, NoteRow, PlacedFolder, SpaceId } from '../../shared/notes/workspace.js';
import { bodySummary, readBody } from '../../shared/host/body-text.js';
import type { Host } from '../host.js';
import { applyAll, emptyDoc, missingFrom } from '../../shared/workspace/yjs/updates.js';
import { docName, mergeReadable, type Salvage, type SalvagedDoc } from './salvage.js';
import type { StoredVersion } from '../../shared/host/history/version-table.js';
import { isSealedDoc } from '../../shared/host/locks/lock-table.js';

/** The titles of the notes that did not come through whole, by what became of them. */
export type Losses = { fromBackup: string[]; asText: string[]; incomplete: string[] };

const docOf = (doc: string, state: Uint8Array) => applyAll(emptyDoc(doc), [state], null);

function ignoreRefusal(change: () => void) {
  try {
    change();
  } catch {
    // The change came from a damaged row, and has been refused.
  }
}

/**
 * Gives a note a row if it has none. The row takes the values from the index if they are valid, and
 * default values otherwise.
 */
function ensureNoteRow(host: Host, space: SpaceId, id: NoteId, indexed?: Partial<NoteRow>) {
  const { spaces, now } = host.storage;
  const { notes } = spaces.get(space).tables;
  const fresh = {
    id,
    _v: 1,
    folderId: null,
    isPinned: false,
    createdAt: now(),
    updatedAt: now(),
    deletedAt: null,
  } as const;
  const { folderId, isPinned, createdAt, updatedAt, deletedAt } = { ...fresh, ...indexed };
  if (notes.isStored(id)) return;
  ignoreRefusal(() => notes.set({ ...fresh, folderId, isPinned, createdAt, updatedAt, deletedAt }));
  if (!notes.isStored(id)) notes.set(fresh);
}

/** Whether the index's text of a note has a line that the rebuilt body lacks. */
function hasLostLine(indexedText: string, text: string) {
  const lines = new Set(text.replaceAll('\0', ' ').split('\n'));
  const isLost = (line: string) => line.trim() !== '' && !lines.has(line) && !text.includes(line);
  return indexedText.split('\n').some(isLost);
}

/** Keeps text in a new note, which is trashed if the old one was. Resolves to its title. */
async function rescueText(host: Host, text: string, oldRow: Partial<NoteRow>) {
  const { log, spaces, now } = host.storage;
  const id = await host.actions.createNote({ text, folderId: null, format: 'text' });
  const { notes } = spaces.get(PERSONAL_SPACE).tables;
  const wasTrashed = typeof oldRow.deletedAt === 'number';
  notes.update(id, { deletedAt: wasTrashed ? now() : null });
  return bodySummary(log, { space: PERSONAL_SPACE, doc: id }).title;
}

/** Stores each version once, the oldest first, if its note is in one of these spaces. */
function restoreVersions(host: Host, sources: readonly Salvage[], spaceIds: readonly SpaceId[]) {
  const { db, codecs, spaces, versions } = host.storage;
  const distinct = new Map<string, StoredVersion>();
  for (const version of sources.flatMap((source) => source.versions)) {
    distinct.set(`${version.doc}/${version.time}/${version.reason}`, version);
  }
  db.transaction(() => {
    for (const version of [...distinct.values()].sort((a, b) => a.time - b.time)) {
      const { doc, state } = version;
      if (spaces.get(PERSONAL_SPACE).tables.locks.get(doc)?.isErased === false) {
        versions.insert(version);
      }
      const space = spaceIds.find((id) => spaces.get(id).tables.notes.isStored(doc));
      if (!space) continue;
      versions.insert(version);
      ignoreRefusal(() => host.attachments.keepFor({ space, doc }, codecs.inflate(state)));
    }
  });
}

/** Fills an empty host with what was salvaged. Backups merge in: they undo no later change. */
export async function rebuild(host: Host, found: Salvage, backups: readonly Salvage[]) {
  const { log, spaces, writer, indexLookups } = host.storage;
  const sources = [found, ...backups];
  /** Every doc that any source has, by its `docName`. */
  const allDocs = new Map<string, SalvagedDoc>();
  for (const { docs } of sources) {
    for (const [name, doc] of docs) if (!allDocs.has(name)) allDocs.set(name, doc);
  }
  /** The docs to which a backup added something, and those that may still lack something. */
  const restored = new Set<string>();
  const partial = new Set<string>();

  function storeDoc(key: SalvagedDoc) {
    const { space, doc } = key;
    const name = docName(key);
    const { updates = [], doubtful = [] } = found.docs.get(name) ?? {};
    const backedUp = backups.flatMap(({ docs }) => docs.get(name)?.updates ?? []);
    const merged = mergeReadable(doc, [...backedUp, ...updates]);
    if (backedUp.length > 0) {
      const withoutBackups = mergeReadable(doc, updates);
      const added = missingFrom(docOf(doc, withoutBackups.state), docOf(doc, merged.state));
      if (added) restored.add(doc);
    }
    const hasUnreplacedDamage = doubtful.length > 0 && !restored.has(doc);
    if (!merged.isWhole || hasUnreplacedDamage) partial.add(doc);
    if (doc === 'workspace') {
      // The space is loaded before the update is added, so that the index is told about its rows.
      const loaded = spaces.get(space);
      log.append({ space: loaded.id, doc }, merged.state);
    } else {
      log.create({ space, doc }, merged.state);
    }
    writer.flush();
  }

  // Workspace docs, and the folders that they lost

  for (const key of allDocs.values()) if (key.doc === 'workspace') storeDoc(key);
  const isShareListDamaged =
    partial.has('workspace') || restored.has('workspace') || !allDocs.has('personal/workspace');
  const joined = spaces.ids();
  const homeOf = (space: SpaceId) => (joined.includes(space) ? space : PERSONAL_SPACE);
  for (const json of found.folders) {
    ignoreRefusal(() => {
      const { spaceId, ...row } = JSON.parse(json) as PlacedFolder;
      const { folders } = spaces.get(homeOf(spaceId)).tables;
      if (joined.includes(spaceId) && !folders.isStored(row.id)) folders.set(row);
    });
  }

  // Bodies, and the rows that they lost

  for (const key of allDocs.values()) {
    const { space, doc } = key;
    if (doc === 'workspace') continue;
    // What there is of a locked note in plain is kept too, and is then sealed.
    const isLocked = space === PERSONAL_SPACE && spaces.locks().isLocked(doc);
    if (spaces.get(space).tables.erased.isStored(doc) && !isLocked) continue;
    // If a share is not in the list of shares, the user has left it, and its notes are dropped. But
    // if that list may be damaged, the notes are kept, as copies in the personal space.
    if (!joined.includes(space) && !isShareListDamaged) continue;
    storeDoc(key);
    if (isSealedDoc(key)) continue;
    const id = joined.includes(space) ? doc : copyIdOf(space, doc);
    if (id !== doc) {
      log.create({ space: PERSONAL_SPACE, doc: id }, Y.encodeStateAsUpdate(log.view(key)));
    }
    ensureNoteRow(host, homeOf(space), id, found.notes.get(doc));
  }

  // What did not come through

  const losses: Losses = { fromBackup: [], asText: [], incomplete: [] };
  const onlyInIndex = new Map(found.notes);
  for (const space of joined) {
    for (const row of spaces.get(space).tables.notes.getAll()) {
      const { text, summary } = readBody(log, { space, doc: row.id });
      const indexedText = found.notes.get(row.id)?.text ?? '';
      const [lock] = space === PERSONAL_SPACE ? spaces.locks().activeOf(row.id) : [];
      const doc = lock?.id ?? row.id;
      const { title } = lock ?? summary;
      onlyInIndex.delete(row.id);
      if (!lock && hasLostLine(indexedText, text)) {
        losses.asText.push(await rescueText(host, indexedText, row));
      } else if (restored.has(doc)) {
        losses.fromBackup.push(title);
      } else if (partial.has(doc) || !log.has({ space, doc })) {
        losses.incomplete.push(title || 'A note of which nothing was left');
      }
    }
  }
  for (const { id, space, text, ...row } of onlyInIndex.values()) {
    if (!text?.trim() || allDocs.has(docName({ space, doc: id }))) continue;
    if (spaces.get(homeOf(space)).tables.erased.isStored(id)) continue;
    losses.asText.push(await rescueText(host, text, row));
  }

  restoreVersions(host, sources, joined);
  await host.whenIndexed();
  return { ...losses, notes: indexLookups.countNotes() };
}
