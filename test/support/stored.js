import { readFileSync } from 'node:fs';
import { readBody } from '../../shared/host/body-text.js';

/** All that someone would miss if a data folder opened without it. */
export async function describeFolder(host) {
  const { actions, attachments, storage } = host;
  await host.whenIndexed();
  async function describeNote({
    id,
    spaceId,
    folderId,
    isPinned,
    createdAt,
    updatedAt,
    deletedAt,
    title,
    tags,
  }) {
    const { files } = readBody(storage.log, { space: spaceId, doc: id });
    const versions = await actions.listVersions({ id });
    return {
      ...{ id, spaceId, folderId, isPinned, createdAt, updatedAt, deletedAt, title, tags },
      mode: await host.edit(id, (body) => body.mode),
      markdown: await actions.readNote({ id, format: 'markdown' }),
      files: files.map(({ hash }) => readFileSync(attachments.blobs.pathOf(hash), 'base64')),
      versions: await Promise.all(
        versions.map(({ id: versionId }) => actions.readNote({ id, versionId })),
      ),
    };
  }
  const pages = await Promise.all(
    ['all', 'trash'].map((scope) => host.list({ scope, sort: 'created' })),
  );
  return {
    theme: host.preferences.get('theme'),
    folders: await actions.listFolders({}),
    smartFolders: await actions.listSmartFolders({}),
    notes: await Promise.all(pages.flatMap(({ notes }) => notes).map(describeNote)),
  };
}
