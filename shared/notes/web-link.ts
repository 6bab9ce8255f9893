// A web link is the address of the browser client, with a `russet://` link as its fragment. A browser
// never sends a fragment to a server. Every version of Russet finds a link inside other text, so each
// of them takes a web link too.

export const toWebLink = (clientUrl: string, link: string) => `${clientUrl}#${link}`;

/** Where a relay serves the browser client. */
export const clientUrlOf = (relayUrl: string) => `${relayUrl.replace(/^ws/, 'http')}/`;

/** The `russet://` link in a fragment. Some scanners and chat apps escape its colon and slashes. */
export function linkInFragment(fragment: string) {
  const link = fragment.replace(/^#/, '').replace(/%3a/gi, ':').replace(/%2f/gi, '/');
  return /^russet:\/\//i.test(link) ? link : undefined;
}
