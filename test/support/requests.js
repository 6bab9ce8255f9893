// Requests that are valid but for one part. None names a path or a relay, or opens a dialog.
import fc from 'fast-check';

const HASH = 'ab'.repeat(32);
const FOLDER = 'folder0123456789';
const query = { scope: 'all', sort: 'edited', search: 'a' };

const actionsOn = (id) => ({
  createNote: { text: '# New', format: 'markdown', folderId: null },
  appendToNote: { id, text: '- more', format: 'markdown' },
  writeNote: { id, text: 'Target' },
  readNote: { id, format: 'markdown', versionId: 1 },
  getNote: { id },
  findNotesByTitle: { title: 'Target' },
  listNotes: { query, offset: 0, limit: 10 },
  listNoteIds: { query, offset: 0, limit: 10 },
  locateNote: { query, id },
  pinNotes: { ids: [id], isPinned: true },
  moveNotes: { ids: [id], folderId: FOLDER },
  restoreNotes: { ids: [id] },
  convertNote: { id, mode: 'text' },
  attachFiles: { id, files: [{ hash: HASH, name: 'a.png' }] },
  createFolder: { id: FOLDER, name: 'Folder', parentId: null },
  renameFolder: { id: FOLDER, name: 'Other' },
  listVersions: { id },
  listBacklinks: { id },
  previewInvite: { link: 'russet://join/AAAA' },
});

/** `$bytes` stands for a Uint8Array, which JSON cannot hold. */
const windowRequestsOn = (noteId) => ({
  getView: {
    query,
    offset: 0,
    limit: 10,
    openId: noteId,
    visitedIds: [noteId],
    linkedIds: [noteId],
    backlinksOf: { id: noteId, limit: 8 },
  },
  openReplica: { replica: -7, noteId },
  updateReplica: { replica: -7, update: { $bytes: [1, 1, 9, 0, 4, 1, 1, 120, 1, 97, 0] } },
  uploadFile: { upload: 'u', name: 'a.bin', bytes: { $bytes: [1, 2, 3] }, isLast: true },
  describeFile: { hash: HASH },
  setWhereabouts: { where: { noteId, cursor: null, spaceId: 'personal' } },
  setPreference: { key: 'sort', value: 'edited' },
  getProgress: { jobId: 'job' },
});

const odd = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }),
  fc.string({ unit: 'binary' }),
  fc.constantFrom(
    undefined,
    -1,
    0.5,
    255,
    2 ** 53,
    1e308,
    '',
    '\0',
    '\ud800',
    '"*',
    '__proto__',
    'constructor',
  ),
);

function replacePart(value, [step, ...path], part) {
  const keys = value && typeof value === 'object' ? Object.keys(value) : [];
  if (step === undefined || keys.length === 0) return part;
  const key = keys[step % keys.length];
  return Object.assign(structuredClone(value), { [key]: replacePart(value[key], path, part) });
}

/** The value with one part, at any depth, replaced by something odd. */
export const withOddPart = (valid) =>
  fc
    .tuple(fc.array(fc.nat(20), { maxLength: 3 }), odd)
    .map(([path, part]) => replacePart(valid, path, part));

export function spoiledRequests(id, { isWindow = false } = {}) {
  const valid = Object.entries({ ...actionsOn(id), ...(isWindow && windowRequestsOn(id)) });
  return fc
    .constantFrom(...valid)
    .chain(([name, input]) =>
      fc.oneof(
        { weight: 8, arbitrary: fc.record({ name: fc.constant(name), input: withOddPart(input) }) },
        fc.constant({ name, input }),
        fc.record({ name: odd, input: fc.constant(input) }),
      ),
    );
}
