import { messageOf } from '../../shared/workspace/errors.js';

/** Throws unless this is a PostgreSQL URL. The error never repeats it, as it may hold a password. */
export function checkDatabaseUrl(text: string) {
  // A socket's folder is given as `?host=`, with no host after the user.
  const withHost = text.replace(/^([^/]*\/\/[^/]*@)\//, '$1localhost/');
  const url = /^postgres(ql)?:\/\//.test(text) && URL.canParse(withHost) && new URL(withHost);
  // An @ further on means that part of a password would be taken for a host or a database.
  const isWhole = url && !url.hash && !url.pathname.includes('@') && !/^[^=]*@/.test(url.search);
  if (isWhole) return;
  throw new Error(
    'The database’s address is not a PostgreSQL URL. One looks like ' +
      'postgres://user:password@host:5432/database, with any / ? # or @ in the password percent-encoded.',
  );
}

const PROBLEMS: Record<string, string> = {
  ECONNREFUSED: 'nothing answers at that address',
  ENOTFOUND: 'its host’s name could not be found',
  '28P01': 'the user name or password is wrong',
};

export function describeDatabaseError(error: unknown) {
  const message = messageOf(error).replace(/\.$/, '');
  if (message.includes('client password must be')) return 'it needs a password';
  return PROBLEMS[(error as { code?: string } | null)?.code ?? ''] ?? message;
}
