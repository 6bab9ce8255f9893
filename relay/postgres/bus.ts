import { randomBytes } from 'node:crypto';
import type { Client } from 'pg';
import type { Presence } from '../store.js';

const CHANNEL = 'russet';
/** A notification holds under 8,000 bytes. */
const PART_LENGTH = 7900;
/** The least time between batches. Every relay is woken by each. */
const GAP_MS = 10;
/** A relay that misses this many beats has gone. */
const SILENT_BEATS = 3;

/** A room has a new version, someone in it has changed, or, with neither, who is in it? */
export type News = { room: string; version?: number; presence?: Presence };

const toAscii = (json: string) =>
  json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/**
 * Carries news between relays, for as long as one connection lasts. It goes in batches, apart from
 * the writes, since transactions that notify commit one at a time.
 */
export async function openBus(
  client: Client,
  {
    onNews,
    onRelayFound,
    onRelayGone,
    onError,
  }: {
    onNews: (relay: string, news: News) => void;
    /** A relay has started, or has been heard again after it was given up. */
    onRelayFound: () => void;
    onRelayGone: (relay: string) => void;
    onError: (error: unknown) => void;
  },
) {
  const self = randomBytes(8).toString('hex');
  /** For each other relay, the beats since it was last heard. */
  const silence = new Map<string, number>();
  /** Only the latest news of each thing is kept, which bounds this. */
  const outbox = new Map<string, News>();
  let sending: Promise<void> | undefined;
  let received = '';

  async function sendBatch() {
    const text = toAscii(JSON.stringify([...outbox.values()]));
    outbox.clear();
    const count = Math.ceil(text.length / PART_LENGTH);
    const parts = Array.from(
      { length: count },
      (_, at) => `${self} ${at} ${count} ${text.slice(at * PART_LENGTH, (at + 1) * PART_LENGTH)}`,
    );
    await client.query({
      name: 'notify',
      text: `SELECT pg_notify('${CHANNEL}', part) FROM unnest($1::text[]) AS part`,
      values: [parts],
    });
  }

  async function sendAll() {
    try {
      do {
        await sendBatch();
        await new Promise((resolve) => setTimeout(resolve, GAP_MS));
      } while (outbox.size > 0);
    } catch (error) {
      onError(error);
    }
    sending = undefined;
  }

  // One transaction's notifications arrive together and in order.
  function receive(payload: string) {
    const [head, relay, at, count] = /^(\w+) (\d+) (\d+) /.exec(payload) ?? [];
    if (!head || !relay || relay === self) return;
    received = (at === '0' ? '' : received) + payload.slice(head.length);
    if (Number(at) + 1 < Number(count)) return;
    if (!silence.has(relay)) onRelayFound();
    silence.set(relay, 0);
    for (const news of JSON.parse(received) as News[]) onNews(relay, news);
  }

  client.on('notification', ({ payload = '' }) => {
    try {
      receive(payload);
    } catch {
      // The parser's own message would quote a room's name.
      onError(new Error('a notification could not be read'));
    }
  });
  await client.query(`LISTEN ${CHANNEL}`);

  return {
    tell(news: News) {
      outbox.set(`${news.room} ${news.presence?.client ?? (news.version ? 'v' : '?')}`, news);
      sending ??= sendAll();
    },
    /** Shows that this relay is alive, and gives up those that have not. */
    beat() {
      sending ??= sendAll();
      for (const [relay, beats] of silence) {
        silence.set(relay, beats + 1);
        if (beats < SILENT_BEATS) continue;
        silence.delete(relay);
        onRelayGone(relay);
      }
    },
    flush: () => sending,
  };
}

export type Bus = Awaited<ReturnType<typeof openBus>>;
