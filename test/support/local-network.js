// Two computers on one cable, as network namespaces that reach nothing else.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';

const HOLD = ['sh', '-c', 'echo ready; exec sleep 600'];

async function startComputer([command, ...args]) {
  const holder = spawn(command, [...args, ...HOLD], { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => void holder.kill('SIGKILL'));
  await once(holder.stdout, 'data');
  const prefix = ['nsenter', '-t', String(holder.pid), '-U', '-n', '--preserve-credentials'];
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  const ip = (words) =>
    execFileSync(prefix[0], [...prefix.slice(1), 'ip', ...words.split(' ')], { env });
  return { pid: holder.pid, prefix, ip };
}

function withAddress({ prefix, ip }, link, address) {
  function setAddress(next) {
    ip(`addr flush dev ${link}`);
    ip(`addr add ${next}/24 dev ${link}`);
    ip(`route replace default dev ${link}`);
  }
  ip('link set lo up');
  ip(`link set ${link} up`);
  setAddress(address);
  return { prefix, setAddress };
}

/** Resolves to the two computers. A command runs on one if it starts with that one's `prefix`. */
export async function startLocalNetwork({ skip }, firstAddress, secondAddress) {
  if (spawnSync('unshare', ['-Urn', 'true']).status !== 0) {
    skip('this user may not make network namespaces');
  }
  const first = await startComputer(['unshare', '-Urn']);
  const second = await startComputer([...first.prefix, 'unshare', '-n']);
  first.ip(`link add eth1 type veth peer name eth2 netns ${second.pid}`);
  return [withAddress(first, 'eth1', firstAddress), withAddress(second, 'eth2', secondAddress)];
}
