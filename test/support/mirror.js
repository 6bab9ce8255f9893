import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { entryAsDocument } from '../../shared/richtext/content.js';
import { writeDocument } from '../../shared/richtext/fragment.js';
import { startHost } from './host.js';
import { tempDir } from './temp.js';

/** A host and a real folder to mirror it in, with what someone at a terminal would do there. */
export function createMirrored(host = startHost(), root = join(tempDir(), 'Notes')) {
  const at = (path) => join(root, path);
  const read = (path) => readFileSync(at(path), 'utf8');
  function write(path, content) {
    mkdirSync(dirname(at(path)), { recursive: true });
    writeFileSync(at(path), content);
  }
  const mirrored = {
    ...{ host, root, at, read, write },
    change: (path, from, to) => write(path, read(path).replace(from, to)),
    move: (from, to) => renameSync(at(from), at(to)),
    remove: (path) => rmSync(at(path), { recursive: true }),
    files: () =>
      readdirSync(root, { recursive: true })
        .filter((name) => name.endsWith('.md'))
        .sort(),
    idIn: (path) => /^(?:russet-)?id: "?(\w{16})/m.exec(read(path))[1],
    sync: (answer) => mirrored.host.mirror.syncOnce(root, answer),
    watch: () => mirrored.host.mirror.setFolder(root).then(() => mirrored.sync()),
    restart: () => void (mirrored.host = mirrored.host.restart()),
    add: (text, folderId = null) =>
      mirrored.host.actions.createNote({ text, folderId, format: 'markdown' }),
    docOf: (id) => mirrored.host.edit(id, (body) => entryAsDocument(body.timeline.current)),
    /** Edits a note's document as JSON. */
    reshape: (id, change) =>
      mirrored.host.edit(id, (body) => {
        const doc = entryAsDocument(body.timeline.current);
        const json = structuredClone(doc.toJSON());
        change(json.content);
        writeDocument(body.asRichText(), doc.type.schema.nodeFromJSON(json));
      }),
    note: async (id) => [...(await mirrored.host.list()).notes].find((each) => each.id === id),
    folders: () =>
      mirrored.host
        .folders()
        .map(({ name }) => name)
        .sort(),
  };
  return mirrored;
}

/** Types in front of the first place where a rich text note says `before`. */
export const typeBefore = (host, id, before, text) =>
  host.edit(id, (body) => {
    const [run] = body
      .asRichText()
      .createTreeWalker((each) => each.toDelta && each.toString().includes(before));
    const plain = run.toDelta().map(({ insert }) => insert);
    run.insert(plain.join('').indexOf(before), text);
  });
