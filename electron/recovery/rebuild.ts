import { inflateRawSync } from 'node:zlib';
import * as Y from 'yjs';
import { PERSONAL_SPACE } from '../../shared/notes/space-ids.js';
import { copyIdOf } from '../../shared/notes/spaces.js';
import type { NoteId, NoteRow, PlacedFolder, SpaceId } from '../../shared/notes/workspace.js';
import { bodySummary, readBody } from '../../shared/host/body-text.js';
import type { Host } from '../host.js';
import { applyAll, emptyDoc, missingFrom } from '../../shared/workspace/yjs/updates.js';
import { mergeReadable, type Salvage } from './salvage.js';

/** The titles of the notes that did not come through whole, by what became of them. */
export type Losses = { fromBackup: string[]; asText: string[]; incomplete: string[] };

const docOf = (doc: string, state: Uint8Array) => applyAll(emptyDoc(doc), [state], null);

function attempt(change: () => void) {
  try {
    change();
  } catch {
    // It came from a damaged row, and has been refused.
  }
}

/** Fills an empty host with what was salvaged. Backups merge in: they undo no later change. */
export async function rebuild(host: Host, found: Salvage, backups: readonly Salvage[]) {
  const { db, log, spaces, writer, now } = host.storage;
  const names = new Set([found, ...backups].flatMap(({ docs }) => [...docs.keys()]));
  const keys = [...names].flatMap(
    (name) => [found, ...backups].map(({ docs }) => docs.get(name)).find(Boolean) ?? [],
  );
  const [restored, partial] = [new Set<string>(), new Set<string>()];

  function store({ space, doc }: (typeof keys)[number]) {
    const name = `${space}/${doc}`;
    const { updates = [], doubtful = [] } = found.docs.get(name) ?? {};
    const saved = backups.flatMap(({ docs }) => docs.get(name)?.updates ?? []);
    const sound = mergeReadable(doc, [...saved, ...updates]);
    const own = saved.length > 0 ? mergeReadable(doc, updates) : sound;
    if (own !== sound && missingFrom(docOf(doc, own.state), docOf(doc, sound.state))) {
      restored.add(doc);
    }
    if (!sound.isWhole || (doubtful.length > 0 && !restored.has(doc))) partial.add(doc);
    // A workspace is loaded first, so that the index hears of its rows.
    if (doc === 'workspace') log.append({ space: spaces.get(space).id, doc }, sound.state);
    else log.create({ space, doc }, sound.state);
    writer.flush();
  }

  keys.filter(({ doc }) => doc === 'workspace').forEach(store);
  const isListDamaged =
    partial.has('workspace') || restored.has('workspace') || !names.has('personal/workspace');
  const joined = spaces.ids();
  const homeOf = (space: SpaceId) => (joined.includes(space) ? space : PERSONAL_SPACE);
  for (const written of found.folders) {
    attempt(() => {
      const { spaceId, ...row } = JSON.parse(written) as PlacedFolder;
      const { folders } = spaces.get(homeOf(spaceId)).tables;
      if (joined.includes(spaceId) && !folders.isStored(row.id)) folders.set(row);
    });
  }

  function addRow(space: SpaceId, id: NoteId, listed?: Partial<NoteRow>) {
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
    const { folderId, isPinned, createdAt, updatedAt, deletedAt } = { ...fresh, ...listed };
    if (!notes.isStored(id)) {
      attempt(() => notes.set({ ...fresh, folderId, isPinned, createdAt, updatedAt, deletedAt }));
    }
    if (!notes.isStored(id)) notes.set(fresh);
  }

  for (const key of keys) {
    const { space, doc } = key;
    if (doc === 'workspace' || spaces.get(space).tables.erased.isStored(doc)) continue;
    // A share that is not in the list was left, unless the list is what was lost.
    if (!joined.includes(space) && !isListDamaged) continue;
    store(key);
    const id = joined.includes(space) ? doc : copyIdOf(space, doc);
    if (id !== doc) {
      log.create({ space: PERSONAL_SPACE, doc: id }, Y.encodeStateAsUpdate(log.view(key)));
    }
    addRow(homeOf(space), id, found.notes.get(doc));
  }

  const losses: Losses = { fromBackup: [], asText: [], incomplete: [] };
  const unseen = new Map(found.notes);
  async function keepText(text: string, row: Partial<NoteRow>) {
    const id = await host.actions.createNote({ text, folderId: null, format: 'text' });
    spaces
      .get(PERSONAL_SPACE)
      .tables.notes.update(id, { deletedAt: typeof row.deletedAt === 'number' ? now() : null });
    losses.asText.push(bodySummary(log, { space: PERSONAL_SPACE, doc: id }).title);
  }
  for (const space of joined) {
    for (const row of spaces.get(space).tables.notes.getAll()) {
      const { text, summary } = readBody(log, { space, doc: row.id });
      const indexed = found.notes.get(row.id)?.text ?? '';
      const lines = new Set(text.replaceAll('\0', ' ').split('\n'));
      unseen.delete(row.id);
      if (
        indexed.split('\n').some((line) => line.trim() && !lines.has(line) && !text.includes(line))
      ) {
        await keepText(indexed, row);
      } else if (restored.has(row.id)) {
        losses.fromBackup.push(summary.title);
      } else if (partial.has(row.id) || !log.has({ space, doc: row.id })) {
        losses.incomplete.push(summary.title || 'A note of which nothing was left');
      }
    }
  }
  for (const { id, space, text, ...row } of unseen.values()) {
    if (
      text?.trim() &&
      !names.has(`${space}/${id}`) &&
      !spaces.get(homeOf(space)).tables.erased.isStored(id)
    ) {
      await keepText(text, row);
    }
  }

  const versions = new Map(
    [found, ...backups]
      .flatMap((each) => each.versions)
      .map((row) => [row.slice(0, 3).join(), row]),
  );
  db.transaction(() => {
    for (const row of [...versions.values()].sort((a, b) => a[1] - b[1])) {
      const doc = row[0] as NoteId;
      const space = joined.find((id) => spaces.get(id).tables.notes.isStored(doc));
      if (!space) continue;
      db.run('INSERT INTO versions (doc, time, reason, state) VALUES (?, ?, ?, ?)', ...row);
      attempt(() => host.attachments.keepFor({ space, doc }, inflateRawSync(row[3])));
    }
  });
  await host.whenIndexed();
  return { ...losses, notes: db.value<number>('SELECT count(*) FROM index_notes') ?? 0 };
}
