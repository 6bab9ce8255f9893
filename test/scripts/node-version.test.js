import { expect, test } from 'vitest';
import lock from '../../package-lock.json';
import { engines } from '../../package.json';
import { createCheckout, describeOnLinux } from './checkout.js';

test('package.json asks for the Node that the bundler needs', () => {
  const bundlers = Object.keys(lock.packages).filter((path) =>
    /node_modules\/(rolldown|vite)$/.test(path),
  );
  const ranges = new Set(bundlers.map((path) => lock.packages[path].engines.node));
  expect([...ranges]).toEqual([engines.node]);
});

describeOnLinux('setting up', () => {
  test.each(['18.19.1', '20.18.3', '21.7.3', '22.0.0', '22.11.0'])(
    'Node %s is refused before anything is installed',
    async (node) => {
      const checkout = createCheckout({ node });
      const { code, output } = await checkout.run('start');
      expect(output).toContain(
        `Node.js 22.12 or later, or 20.19 or a later 20, and this is ${node}`,
      );
      expect(code).toBe(1);
      expect(checkout.calls('npm')).toEqual([]);
    },
  );

  test.each(['20.19.0', '22.12.0', '23.0.0', '24.1.0'])('Node %s starts the app', async (node) => {
    const checkout = createCheckout({ node });
    expect(await checkout.run('start')).toMatchObject({ code: 0 });
    expect(checkout.calls('electron')).toHaveLength(1);
  });

  test('dependencies are installed again for another Node, processor or platform', async () => {
    const checkout = createCheckout();
    async function countInstalls(pretend) {
      await checkout.run('build', { pretend });
      return checkout.calls('npm').length;
    }
    const first = { node: '20.19.0', arch: 'x64', platform: 'linux' };
    expect(await countInstalls(first)).toBe(1);
    expect(await countInstalls(first)).toBe(1);
    expect(await countInstalls({ ...first, node: '22.12.0' })).toBe(2);
    expect(await countInstalls({ ...first, node: '22.12.0', arch: 'arm64' })).toBe(3);
    expect(await countInstalls({ node: '22.12.0', arch: 'arm64', platform: 'darwin' })).toBe(4);
  });
});
