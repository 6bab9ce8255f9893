// Relays that share a database send each other news of rooms, by LISTEN and NOTIFY. News goes in
// batches, apart from the writes, since transactions that notify commit one at a time. A batch is a
// JSON array, cut into notifications of the form `RELAY INDEX COUNT TEXT`. Any batch, even an empty
// one, shows that its relay is alive.
import { randomBytes } from 'node:crypto';
import type { Client } from 'pg';
import type { Presence } from '../store.js';

const CHANNEL = 'russet';
/** A notification holds under 8,000 bytes. */
const PART_LENGTH = 7900;
/** The least time between batches. Every relay is woken by each. */
const GAP_MS = 10;
/** A relay that misses this many heartbeats has gone. */
const MAX_MISSED_HEARTBEATS = 3;

/**
 * With `version`, the room has been written to. With `presence`, someone in it has changed. With
 * `isSpaceClosed`, its space takes no more writes. With none of these, the sender asks who is in the room.
 */
export type News = { room: string; version?: number; presence?: Presence; isSpaceClosed?: true };

export type Bus = {
  /** Sends news to the other relays, in the next batch. */
  publish: (news: News) => void;
  /** Shows that this relay is alive, and gives up those that have been silent for too long. */
  heartbeat: () => void;
  /** Resolves once all news has been sent, if any is being sent. */
  flush: () => Promise<void> | undefined;
};

/** News replaces any unsent news of the same topic. */
function topicOf({ room, version, presence, isSpaceClosed }: News) {
  if (isSpaceClosed) return `${room} closed`;
  if (presence) return `${room} ${presence.client}`;
  return version ? `${room} version` : `${room} presence request`;
}

/** With one byte a character, the text can be cut anywhere, and its length is its size. */
const toAscii = (json: string) =>
  json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** Carries news between relays, for as long as the client's connection lasts. */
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
): Promise<Bus> {
  const self = randomBytes(8).toString('hex');
  /** For each other relay, the heartbeats since it was last heard. */
  const silence = new Map<string, number>();
  /** By topic, which bounds its size. */
  const unsent = new Map<string, News>();
  let sending: Promise<void> | undefined;
  let received = '';

  async function sendBatch() {
    const text = toAscii(JSON.stringify([...unsent.values()]));
    unsent.clear();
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
      } while (unsent.size > 0);
    } catch (error) {
      onError(error);
    }
    sending = undefined;
  }

  // One transaction's notifications arrive together and in order.
  function receive(payload: string) {
    const [head, relay, at, count] = /^(\w+) (\d+) (\d+) /.exec(payload) ?? [];
    if (!head || !relay || relay === self) return;
    if (at === '0') received = '';
    received += payload.slice(head.length);
    const isLastPart = Number(at) + 1 >= Number(count);
    if (!isLastPart) return;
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
    publish(news) {
      unsent.set(topicOf(news), news);
      sending ??= sendAll();
    },
    heartbeat() {
      sending ??= sendAll();
      for (const [relay, heartbeats] of silence) {
        silence.set(relay, heartbeats + 1);
        if (heartbeats < MAX_MISSED_HEARTBEATS) continue;
        silence.delete(relay);
        onRelayGone(relay);
      }
    },
    flush: () => sending,
  };
}
