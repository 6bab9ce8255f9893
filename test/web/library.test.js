// `russet/workspace/web`, bundled into another program as its page in the docs says.
import { type } from 'arktype';
import { build, preview } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { openWorkspace } from '../../node/open-workspace.js';
import { createSecret, defineTable, defineWorkspace } from '../../shared/workspace/public-api.js';
import { launchBrowser } from '../support/browser.js';
import { startTestRelay } from '../support/relay.js';
import { tempDir } from '../support/temp.js';

const blog = defineWorkspace({
  id: 'blog',
  tables: { posts: defineTable(type({ id: 'string', title: 'string' })).withDocument('body') },
});

async function serveProgram() {
  const config = {
    root: 'test/web/library-app',
    configFile: false,
    logLevel: 'error',
    build: { outDir: tempDir() },
  };
  await build(config);
  const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
  onTestFinished(() => server.close());
  return server.resolvedUrls.local[0];
}

test('a page stores a workspace, has it after a crash, keeps other tabs out, and syncs with Node', async () => {
  const site = await serveProgram();
  const options = { allowedErrors: /404/ };
  const first = await launchBrowser(options);
  await first.page.goto(site);
  // Enough commits for the journal to give way to a snapshot, and then some more.
  await first.page.evaluate(async () => {
    await window.openBlog();
    for (let at = 0; at < 300; at += 1) {
      window.blog.tables.posts.set({ id: `post ${at}`, title: crypto.randomUUID().repeat(40) });
      await Promise.resolve();
    }
    await window.blog.close();
    await window.openBlog();
    window.blog.tables.posts.set({ id: 'first', title: 'Äpfel' });
    (await window.blog.documents.posts.body.open('first')).write('Russets keep all winter.');
  });
  const other = await first.newTab();
  await other.page.goto(site);
  await expect(other.page.evaluate(() => window.openBlog())).rejects.toThrow(
    'Another tab or worker',
  );
  await first.kill();

  const { url, token } = await startTestRelay();
  const sync = { url, token, secret: createSecret() };
  const { page } = await launchBrowser({ ...options, profile: first.profile });
  await page.goto(site);
  await page.evaluate(async (settings) => {
    await window.openBlog(settings);
    await window.blog.whenSynced();
  }, sync);

  const onNode = await openWorkspace(blog, { dataDir: tempDir(), sync });
  onTestFinished(() => onNode.close());
  await onNode.whenSynced();
  expect(onNode.tables.posts.count()).toBe(301);
  expect(onNode.tables.posts.get('first').title).toBe('Äpfel');
  expect((await onNode.documents.posts.body.open('first')).read()).toBe('Russets keep all winter.');
  onNode.tables.posts.set({ id: 'second', title: 'Pears' });
  await expect
    .poll(() => page.evaluate(() => window.blog.tables.posts.get('second')?.title))
    .toBe('Pears');
});
