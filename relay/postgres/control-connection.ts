import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { describeDatabaseError } from './address.js';

const RETRY_MS = 1000;
/** A database that takes longer over a small query counts as down. */
const ANSWER_MS = 10_000;

/** Resolves to true after the delay, or to false as soon as the signal is aborted. */
const sleepUnlessAborted = (delayMs: number, signal: AbortSignal) =>
  sleep(delayMs, true, { signal }).catch(() => false);

/**
 * Keeps one connection to the database, beside the pool, for the bus and the heartbeat, and makes
 * another when it fails. While there is none, the database counts as down. Rejects if the first
 * cannot be made.
 */
export async function openControlConnection<TSession>({
  config,
  heartbeatMs,
  log,
  start,
  heartbeat,
  onDown,
}: {
  config: pg.ClientConfig;
  heartbeatMs: number;
  log: (message: string) => void;
  /** Prepares a new connection. `fail` gives that connection up. */
  start: (client: pg.Client, fail: (error: unknown) => void) => Promise<TSession>;
  /** Runs regularly, and must make a query, which is how a silent failure is found. */
  heartbeat: (client: pg.Client, session: TSession) => Promise<void>;
  onDown: () => void;
}) {
  let current: { client: pg.Client; session: TSession; lost: AbortController } | undefined;
  const closed = new AbortController();
  let lastProblem = '';

  function report(error: unknown) {
    const problem = describeDatabaseError(error);
    if (problem !== lastProblem) log(`The database is unavailable: ${problem}.`);
    lastProblem = problem;
  }

  async function runHeartbeat(client: pg.Client, session: TSession, signal: AbortSignal) {
    while (await sleepUnlessAborted(heartbeatMs, signal)) await heartbeat(client, session);
  }

  async function connect() {
    const client = new pg.Client({ ...config, query_timeout: ANSWER_MS });
    const lost = new AbortController();
    function fail(error: unknown) {
      lost.abort(error);
      if (current?.client !== client) return;
      current = undefined;
      void client.end();
      report(error);
      onDown();
      void recover();
    }
    client.on('error', fail);
    try {
      await client.connect();
      const session = await start(client, fail);
      lost.signal.throwIfAborted();
      closed.signal.throwIfAborted();
      current = { client, session, lost };
      runHeartbeat(client, session, lost.signal).catch(fail);
    } catch (error) {
      void client.end();
      throw error;
    }
  }

  async function recover() {
    while (!current && (await sleepUnlessAborted(RETRY_MS, closed.signal))) {
      try {
        await connect();
      } catch (error) {
        if (!closed.signal.aborted) report(error);
      }
    }
    if (!current) return;
    lastProblem = '';
    log('The database is available again.');
  }

  await connect();

  return {
    /** What `start` made for the present connection, or `undefined` while the database is down. */
    get session() {
      return current?.session;
    },
    async close() {
      const last = current;
      current = undefined;
      closed.abort();
      last?.lost.abort();
      await last?.client.end();
    },
  };
}
