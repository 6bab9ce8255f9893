import { noteIdFromUrl } from './addresses.js';

/** Whether a link may be handed to the browser or mail program. */
export const isOpenableUrl = (url: string) => /^(https?:\/\/|mailto:)[^\s]+$/i.test(url);

/** Whether a click on a link leads anywhere: to the browser, the mail program or a note. */
export const isFollowableUrl = (url: string) =>
  isOpenableUrl(url) || noteIdFromUrl(url) !== undefined;

/** What someone meant by a typed address: `example.com` is a web page, `a@b.org` an email. */
export function completeUrl(typed: string) {
  const text = typed.trim().replaceAll(' ', '%20');
  if (/^[^@/:]+@[^@/:]+\.[^@/:]+$/.test(text)) return `mailto:${text}`;
  const hasScheme = /^[a-z][a-z0-9+.-]*:(?!\d+(\/|$))/i.test(text);
  return hasScheme || text === '' ? text : `https://${text}`;
}
