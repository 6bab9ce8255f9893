// Someone else's program, which uses the library by its public names.
import { type } from 'arktype';
import { defineTable, defineWorkspace } from 'russet/workspace';
import { openWorkspace } from 'russet/workspace/web';

const blog = defineWorkspace({
  id: 'blog',
  tables: { posts: defineTable(type({ id: 'string', title: 'string' })).withDocument('body') },
});

window.openBlog = async (sync) => {
  window.blog = await openWorkspace(blog, { dataDir: 'blog', sync });
};
