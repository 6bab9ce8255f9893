import type { Id } from './items.js';
import { MAX_SPAN_LENGTH, type MoveRecord, type Span } from './records.js';

export type Mention = { record: MoveRecord; span: Span };

const bucketOf = (clock: number) => Math.floor(clock / MAX_SPAN_LENGTH);

/** Finds the spans that cover an id. `firstOf` gives the id at which a span starts. */
export function createSpanIndex(firstOf: (mention: Mention) => Id) {
  const clients = new Map<number, Map<number, Mention[]>>();
  const near = ({ client, clock }: Id) => clients.get(client)?.get(bucketOf(clock)) ?? [];
  return {
    add(mention: Mention) {
      const { client, clock } = firstOf(mention);
      const buckets = clients.get(client) ?? new Map<number, Mention[]>();
      clients.set(client, buckets);
      const last = bucketOf(clock + mention.span.length - 1);
      for (let bucket = bucketOf(clock); bucket <= last; bucket += 1) {
        const mentions = buckets.get(bucket) ?? [];
        mentions.push(mention);
        buckets.set(bucket, mentions);
      }
    },
    at: (id: Id) =>
      near(id).filter((mention) => {
        const offset = id.clock - firstOf(mention).clock;
        return offset >= 0 && offset < mention.span.length;
      }),
    /** How many ids, from this one on, surely have the same spans. */
    reach(id: Id) {
      let end = (bucketOf(id.clock) + 1) * MAX_SPAN_LENGTH;
      for (const mention of near(id)) {
        const start = firstOf(mention).clock;
        const edge = start > id.clock ? start : start + mention.span.length;
        if (edge > id.clock) end = Math.min(end, edge);
      }
      return end - id.clock;
    },
  };
}
