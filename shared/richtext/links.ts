import { noteIdFromUrl } from './addresses.js';

/** Whether a link may be handed to the browser or mail program. */
export const isOpenableUrl = (url: string) => /^(https?:\/\/|mailto:)[^\s]+$/i.test(url);

/** Whether a click on a link leads anywhere: to the browser, the mail program or a note. */
export const isFollowableUrl = (url: string) =>
  isOpenableUrl(url) || noteIdFromUrl(url) !== undefined;

const EMAIL = /^[^@/:]+@[^@/:]+\.[^@/:]+$/;
/** In `localhost:8080` the colon comes before a port, and ends no scheme. */
const SCHEME = /^[a-z][a-z0-9+.-]*:(?!\d+(\/|$))/i;

/** What someone meant by a typed address: `example.com` is a web page, `a@b.org` an email. */
export function completeUrl(typed: string) {
  const text = typed.trim().replaceAll(' ', '%20');
  if (EMAIL.test(text)) return `mailto:${text}`;
  return SCHEME.test(text) || text === '' ? text : `https://${text}`;
}
