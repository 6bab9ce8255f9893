import * as Y from 'yjs';

/**
 * Names one character, element or value for good. Each Yjs client numbers what it writes from 0 on,
 * and that number is the clock.
 */
export type Id = { client: number; clock: number };

/** An id as a string, for use in a map or a set. */
export const keyOf = ({ client, clock }: Id) => `${client}:${clock}`;

export const isSameId = (a: Id, b: Id) => a.client === b.client && a.clock === b.clock;

export const offsetId = ({ client, clock }: Id, by: number): Id => ({ client, clock: clock + by });

/** A copy that is a plain object. The ids of items are instances of a Yjs class. */
export const plainId = ({ client, clock }: Id): Id => ({ client, clock });

export const idRange = (first: Id, length: number) =>
  Array.from({ length }, (_, offset) => offsetId(first, offset));

export const toYId = ({ client, clock }: Id) => Y.createID(client, clock);
