// The built command in a process of its own, to be killed.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { connectLocalSocket, UnansweredError } from '../../electron/cli/local-socket.js';
import { createCli } from './cli.js';
import { createRandom } from './torture.js';

const isRunning = ({ child }) => child.exitCode === null && child.signalCode === null;

async function until(victim, read) {
  for (const deadline = Date.now() + 30_000; Date.now() < deadline; await sleep(1)) {
    const value = await read();
    if (value || !isRunning(victim)) return value;
  }
  throw new Error(`The command never got going. ${victim.stderr}`);
}

/** Resolves to whether it was killed, and had not ended by itself, which it may only do well. */
export async function kill(victim) {
  victim.child.kill('SIGKILL');
  const { code, stderr } = await victim.done;
  expect(code ?? 0, stderr).toBe(0);
  return code === null;
}

/**
 * Kills commands at a random moment after `isUnderWay` first holds. The span follows how long they
 * take here: it shrinks when one finishes first, and else grows.
 */
export function createKiller(spanMs) {
  const random = createRandom();
  return async (victim, isUnderWay) => {
    await until(victim, isUnderWay);
    await Promise.race([sleep(random() * spanMs), victim.done]);
    const isKilled = await kill(victim);
    spanMs *= isKilled ? 1.05 : 0.7;
    return isKilled;
  };
}

/** Starts a command that goes on running, and connects to it. */
export async function startOwner(dataDir, args) {
  const victim = createCli(dataDir).start(args);
  const connection = await until(victim, () => connectLocalSocket(dataDir));
  expect(connection, victim.stderr).toBeDefined();
  return Object.assign(victim, connection);
}

/** Appends words through the socket until the owner is gone. */
export async function appendUntilGone({ call }, ids, words, pauseMs = 0) {
  try {
    for (let at = 0; at < 5000; at += 1) {
      await words.write((text) => call('appendToNote', { id: ids[at % ids.length], text }));
      if (pauseMs) await sleep(pauseMs);
    }
  } catch (error) {
    if (!(error instanceof UnansweredError)) throw error;
  }
}

export async function startRelayProcess(dataDir, port = 0) {
  const token = 'torture';
  const victim = createCli(dataDir).start(['relay', '--port', String(port), '--token', token]);
  const url = await until(victim, () => /(ws:\S+)\n/.exec(victim.stdout)?.[1]);
  expect(url, victim.stderr).toBeDefined();
  return Object.assign(victim, { url, token });
}
