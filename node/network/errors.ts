import { messageOf } from '../../shared/workspace/errors.js';

const UNTRUSTED =
  'The certificate is not from an authority that this computer trusts. Add the authority to the system’s certificates, and restart Russet.';

const NOT_TLS = 'The relay does not speak TLS at that address. Try ws:// in place of wss://.';

const NETWORK_PROBLEMS: Record<string, string> = {
  ECONNREFUSED: 'Nothing answers at that address.',
  ENOTFOUND: 'The name could not be found.',
  EAI_AGAIN: 'The name could not be looked up.',
  ENETUNREACH: 'There is no network.',
  EHOSTUNREACH: 'That computer cannot be reached.',
  ECONNRESET: 'The connection was cut.',
  EPROTO: NOT_TLS,
  ERR_SSL_WRONG_VERSION_NUMBER: NOT_TLS,
  CERT_HAS_EXPIRED: 'The certificate has expired.',
  ERR_TLS_CERT_ALTNAME_INVALID: 'The certificate is for another name.',
  DEPTH_ZERO_SELF_SIGNED_CERT: UNTRUSTED,
  SELF_SIGNED_CERT_IN_CHAIN: UNTRUSTED,
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: UNTRUSTED,
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: UNTRUSTED,
};

/** A sentence on why a relay or a proxy could not be reached. */
export function describeNetworkError(error: unknown) {
  const code = (error as NodeJS.ErrnoException | undefined)?.code ?? '';
  return NETWORK_PROBLEMS[code] ?? messageOf(error);
}
