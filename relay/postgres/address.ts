import { messageOf } from '../../shared/workspace/errors.js';

function isDatabaseUrl(text: string) {
  if (!/^postgres(ql)?:\/\//.test(text)) return false;
  // A socket's folder is given as `?host=`, with no hostname after the user. `URL` needs one.
  const withHostname = text.replace(/^([^/]*\/\/[^/]*@)\//, '$1localhost/');
  if (!URL.canParse(withHostname)) return false;
  const { hash, pathname, search } = new URL(withHostname);
  // An @ further on means that part of a password would be taken for a hostname or a database.
  const hasLateAtSign = pathname.includes('@') || /^[^=]*@/.test(search);
  return !hash && !hasLateAtSign;
}

/** Throws unless this is a PostgreSQL URL. The error never repeats it, as it may hold a password. */
export function checkDatabaseUrl(text: string) {
  if (isDatabaseUrl(text)) return;
  throw new Error(
    'The database’s address is not a PostgreSQL URL. One looks like ' +
      'postgres://user:password@host:5432/database, with any / ? # or @ in the password percent-encoded.',
  );
}

const PROBLEMS: Record<string, string> = {
  ECONNREFUSED: 'nothing answers at that address',
  ENOTFOUND: 'its host’s name could not be found',
  // PostgreSQL's invalid_password.
  '28P01': 'the user name or password is wrong',
};

export function describeDatabaseError(error: unknown) {
  const message = messageOf(error).replace(/\.$/, '');
  if (message.includes('client password must be')) return 'it needs a password';
  return PROBLEMS[(error as { code?: string } | null)?.code ?? ''] ?? message;
}
