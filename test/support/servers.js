import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';

async function start(args, env) {
  const child = spawn(process.execPath, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const [line] = await Promise.race([once(child.stdout, 'data'), exited.then(() => [])]);
  if (!line) throw new Error(`${args[0]} ended before it listened.`);
  const end = (signal) => () => (child.kill(signal), exited);
  return { pid: child.pid, line: String(line), stop: end('SIGTERM'), kill: end('SIGKILL') };
}

/** The built relay, in a process of its own. */
export async function spawnRelay(dataDir, { database = '', port = 0, args = [], env } = {}) {
  const token = 'bench';
  const options = ['--data-dir', dataDir, '--port', String(port), '--token', token];
  const relay = await start(['out/main/cli.cjs', 'relay', ...options, ...args], {
    RUSSET_RELAY_DATABASE: database,
    ...env,
  });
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
