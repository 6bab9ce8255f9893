import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';

async function start(args, env) {
  const child = spawn(process.execPath, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [line] = await once(child.stdout, 'data');
  return { pid: child.pid, line: String(line), stop: () => (child.kill(), once(child, 'exit')) };
}

/** The built relay, in a process of its own. */
export async function spawnRelay(dataDir) {
  const token = 'bench';
  const relay = await start([
    'out/main/cli.cjs',
    'relay',
    '--data-dir',
    dataDir,
    '--port',
    '0',
    '--token',
    token,
  ]);
  return { ...relay, token, url: /ws:\S+/.exec(relay.line)[0] };
}

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** `@y/websocket-server`, unchanged. */
export async function spawnStockServer() {
  const port = await freePort();
  const server = await start(['node_modules/@y/websocket-server/src/server.js'], {
    HOST: '127.0.0.1',
    PORT: String(port),
  });
  return { ...server, token: '', url: `ws://127.0.0.1:${port}` };
}
