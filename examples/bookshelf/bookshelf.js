import { type } from 'arktype';
import { createSecret, defineTable, defineWorkspace } from 'russet/workspace';
import { openWorkspace } from 'russet/workspace/node';

const USAGE = 'Use: add TITLE | lend TITLE WHO | return TITLE | review TITLE TEXT | list | secret';

// A book's title is its id, so two computers that add the same book have one row for it.
const Book = type({ id: 'string', lentTo: 'string | null' });

const bookshelf = defineWorkspace({
  id: 'bookshelf',
  tables: { books: defineTable(Book).withDocument('review', { initialMode: 'text' }) },
});

const { BOOKSHELF_DIR, BOOKSHELF_RELAY, BOOKSHELF_TOKEN, BOOKSHELF_SECRET } = process.env;
const sync = BOOKSHELF_RELAY
  ? { url: BOOKSHELF_RELAY, token: BOOKSHELF_TOKEN, secret: BOOKSHELF_SECRET }
  : undefined;

async function trySync(workspace) {
  if (!sync) return;
  await workspace.whenSynced().catch((error) => console.error(`Not synced. ${error.message}`));
}

async function withReview(workspace, title, use) {
  const review = await workspace.documents.books.review.open(title);
  try {
    return use(review);
  } finally {
    review.close();
  }
}

async function list(workspace) {
  const books = workspace.tables.books.getAll().sort((a, b) => a.id.localeCompare(b.id));
  for (const { id, lentTo } of books) {
    console.log(lentTo ? `${id} (lent to ${lentTo})` : id);
    const review = await withReview(workspace, id, (doc) => doc.read());
    if (review) console.log(`  ${review}`);
  }
}

async function run(workspace, [command, title, words]) {
  const { books } = workspace.tables;
  if (command === 'list') return list(workspace);
  if (!title) throw new Error(USAGE);
  if (command === 'add') {
    if (!books.has(title)) books.set({ id: title, lentTo: null });
    return;
  }
  if (!books.has(title)) throw new Error(`There is no book "${title}".`);
  if (command === 'return') return books.update(title, { lentTo: null });
  if (command === 'lend' && words) return books.update(title, { lentTo: words });
  if (command === 'review' && words) return withReview(workspace, title, (doc) => doc.write(words));
  throw new Error(USAGE);
}

async function main(args) {
  if (args[0] === 'secret') return console.log(createSecret());
  const workspace = await openWorkspace(bookshelf, { dataDir: BOOKSHELF_DIR ?? 'books', sync });
  try {
    await trySync(workspace);
    await run(workspace, args);
    // If the first attempt failed, the change goes with a later command.
    if (workspace.syncStatus.state !== 'offline') await trySync(workspace);
  } finally {
    await workspace.close();
  }
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
