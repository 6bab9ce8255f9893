import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createCollector } from '../../electron/files/import/collector.js';
import { createTagger } from '../../electron/files/note-file/tags.js';
import { toMarkdown } from '../../shared/richtext/markdown/index.js';
import { tempDir } from './temp.js';

const SAMPLES = join(import.meta.dirname, '../../../shared/samples');

/** A file as a format's reader gets it. `beside` has the content of other files, by name. */
export function sourceOf(name, content, { beside = {}, chunk = 65_536, ...more } = {}) {
  const bytes = Buffer.from(content);
  return {
    path: name,
    folders: [],
    name: basename(name),
    size: bytes.length,
    async *open() {
      for (let at = 0; at < bytes.length; at += chunk) yield bytes.subarray(at, at + chunk);
    },
    find: (other) => (Object.hasOwn(beside, other) ? sourceOf(other, beside[other]) : undefined),
    ...more,
  };
}

/** Real exports, which are kept beside the checkout. Skips the test if they are not there. */
export function samplesIn(folder, extension, { skip }) {
  if (!existsSync(SAMPLES)) skip('../shared/samples is not beside the checkout');
  return readdirSync(join(SAMPLES, folder), { recursive: true })
    .filter((name) => name.endsWith(extension))
    .sort()
    .map((name) => sourceOf(name, readFileSync(join(SAMPLES, folder, name))));
}

/** What one import of these files gives, through the real collector. Rich text comes as `markdown`. */
export async function readWith(
  reader,
  files,
  { signal = new AbortController().signal, ...own } = {},
) {
  const dataDir = tempDir();
  const result = { notes: [], skipped: [], warnings: [], advanced: 0 };
  const { collector, flush } = createCollector(dataDir, signal, async ({ skipped, warnings }) => {
    result.skipped.push(...skipped);
    result.warnings.push(...warnings);
  });
  const addTags = createTagger();
  const recording = {
    ...collector,
    advance: (bytes) => void (result.advanced += bytes),
    async note(note) {
      await collector.note(note);
      const content = addTags(note.content, note.tags ?? [], () => {});
      const { doc } = content;
      doc?.check();
      const files = [];
      doc?.descendants(({ type, attrs: { hash, ...attrs } }) => {
        if (!hash) return;
        const bytes = readFileSync(join(dataDir, 'attachments', hash.slice(0, 2), hash));
        files.push({ ...attrs, kind: type.name, bytes });
      });
      const markdown = doc && toMarkdown(doc).replace(/russet:\/\/file\/\w+\//g, '');
      result.notes.push({ ...note, ...content, markdown: markdown?.trim(), files });
    },
    ...own,
  };
  for (const file of [files].flat()) await reader(file, recording);
  await flush();
  return result;
}
