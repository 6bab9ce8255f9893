import type { Id } from '../../yjs/ids.js';
import { MAX_SPAN_LENGTH, type MoveRecord, type Span } from './records.js';

/** A span, with the record that it is in. */
export type Mention = { record: MoveRecord; span: Span };

/** Clocks are indexed in buckets as long as the longest span, so a span lies in two at most. */
const bucketOf = (clock: number) => Math.floor(clock / MAX_SPAN_LENGTH);

/** Finds the spans that cover an id. `firstOf` gives the id at which a span starts. */
export function createSpanIndex(firstOf: (mention: Mention) => Id) {
  const clients = new Map<number, Map<number, Mention[]>>();
  const inBucketOf = ({ client, clock }: Id) => clients.get(client)?.get(bucketOf(clock)) ?? [];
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
      inBucketOf(id).filter((mention) => {
        const offset = id.clock - firstOf(mention).clock;
        return offset >= 0 && offset < mention.span.length;
      }),
    /** For how many ids, from this one on, `at` is sure to give the same answer. */
    runLength(id: Id) {
      let end = (bucketOf(id.clock) + 1) * MAX_SPAN_LENGTH;
      for (const mention of inBucketOf(id)) {
        const start = firstOf(mention).clock;
        const edge = start > id.clock ? start : start + mention.span.length;
        if (edge > id.clock) end = Math.min(end, edge);
      }
      return end - id.clock;
    },
  };
}
