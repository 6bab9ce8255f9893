// What a share's owner tells its guests, in a way that neither the relay nor a guest can forge.
//
// The signing key comes from the share's secret and a salt that only the owner's devices have. A link
// carries the public half, the *owner key*. Statements always travel sealed under the share's secret.
import { ed25519 } from '@noble/curves/ed25519.js';
import { type } from 'arktype';
import {
  concatBytes,
  decodeUtf8,
  encodeUtf8,
  fromBase64Url,
  toBase64Url,
} from '../../workspace/bytes.js';
import { deriveBytes } from '../../workspace/sync/keys.js';
import { parseRelayAddress } from '../../workspace/sync/relay-address.js';

export const OWNER_KEY_LENGTH = 32;
const SIGNATURE_LENGTH = 64;

/** The space now syncs through the relay at `to`. Of two such statements, the later `at` counts. */
const Moved = type({ kind: "'moved'", to: 'string <= 500', at: 'number.epoch' });
/** The space goes on under a new secret, which has the public id `by`. */
const Replaced = type({ kind: "'replaced'", by: 'string' });
const Statement = Moved.or(Replaced);

export type Statement = typeof Statement.infer;

export type Move = { to: string; at: number };
export type Signer = { secret: string; ownerSalt: string };

const signingKeyOf = ({ secret, ownerSalt }: Signer) => deriveBytes(secret, `owner/${ownerSalt}`);

export const ownerKeyOf = (signer: Signer) =>
  toBase64Url(ed25519.getPublicKey(signingKeyOf(signer)));

export function signStatement(signer: Signer, statement: Statement) {
  const json = encodeUtf8(JSON.stringify(statement));
  return concatBytes([ed25519.sign(json, signingKeyOf(signer)), json]);
}

/**
 * `undefined` if the bytes are no statement, or `ownerKey` did not sign them. With no owner key, the
 * statement may be from anyone who has the space's secret.
 */
export function readStatement(bytes: Uint8Array, ownerKey: string | undefined) {
  const signature = bytes.subarray(0, SIGNATURE_LENGTH);
  const json = bytes.subarray(SIGNATURE_LENGTH);
  try {
    const statement = Statement.assert(JSON.parse(decodeUtf8(json)));
    if (!ownerKey) return statement;
    const isSigned = ed25519.verify(signature, json, fromBase64Url(ownerKey), { zip215: false });
    return isSigned ? statement : undefined;
  } catch {
    return undefined;
  }
}

/** As `readStatement`, for a move to a well-formed address. */
export function readMove(bytes: Uint8Array, ownerKey: string | undefined): Move | undefined {
  const statement = readStatement(bytes, ownerKey);
  if (statement?.kind !== 'moved') return undefined;
  try {
    return { to: parseRelayAddress(statement.to), at: statement.at };
  } catch {
    return undefined;
  }
}
