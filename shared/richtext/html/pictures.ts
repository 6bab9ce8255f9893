// Nothing here fetches: a picture that is not already in Russet becomes a link or its description.
import type { Element } from 'domhandler';
import type { Mark } from 'prosemirror-model';
import { parseFileUrl } from '../addresses.js';
import { schema } from '../schema.js';
import type { Context } from './context.js';
import type { Flow } from './container.js';
import { cleanUrl, tryDecodeUri, toAnyLink, toLink } from './links.js';
import type { HtmlOptions } from './options.js';
import type { Style } from './styles.js';
import { findElement, tagSet } from './tree.js';

/** A picture this small is a tracking pixel or a spacer. */
const MAX_PIXEL_SIZE = 2;
const MAX_ICON_SIZE = 24;
const EMOJI = /^(?:\p{Extended_Pictographic}|\p{Regional_Indicator})[^\p{L}\p{N}]*$/u;

function toPixels(length = '') {
  const pixels = /^\d{1,5}(\.\d+)?(px)?$/.test(length) ? Number.parseFloat(length) : undefined;
  return pixels === undefined ? undefined : Math.min(Math.round(pixels), 99_999);
}

function isPixel({ attribs }: Element, style: Style) {
  const width = toPixels(style.width) ?? toPixels(attribs.width) ?? Infinity;
  const height = toPixels(style.height) ?? toPixels(attribs.height) ?? Infinity;
  return Math.min(width, height) <= MAX_PIXEL_SIZE;
}

const fileName = (url: string) =>
  tryDecodeUri(url.split(/[?#]/)[0]?.split('/').findLast(Boolean) ?? url);

export function addLabel(label: string, link: Mark | undefined, flow: Flow, context: Context) {
  const around = { ...context, spacing: 'collapse' } as const;
  flow.addText(' ', around);
  flow.addText(label, { ...around, link: context.link ?? link });
  flow.addText(' ', around);
}

export function readPicture(
  picture: Element,
  style: Style,
  flow: Flow,
  context: Context,
  { image }: HtmlOptions,
) {
  const { attribs } = picture;
  // A page that loads its pictures late keeps their real addresses aside.
  const src = cleanUrl(
    attribs['data-src'] || attribs.src || attribs.srcset?.trim().split(/,?\s/)[0] || '',
  );
  const alt = attribs.alt?.replace(/\s+/g, ' ').trim() ?? '';
  const width = toPixels(style.width) ?? toPixels(attribs.width);
  const file = parseFileUrl(src);
  if (!file) {
    if (attribs['aria-roledescription'] === 'checkbox') return;
    if (EMOJI.test(alt) || /\bemoji\b/.test(attribs.class ?? '')) return flow.addText(alt, context);
    if (isPixel(picture, style)) return;
    if (!alt && src.startsWith('http') && (width ?? Infinity) <= MAX_ICON_SIZE) return;
  }
  const href = (context.link?.attrs.href ??
    toLink(attribs['data-href'] ?? '')?.attrs.href ??
    null) as string | null;
  const details = {
    alt,
    title: attribs.title || null,
    width: file?.width ?? (width || null),
    href,
  };
  const node =
    (src ? image?.({ src, ...details }) : undefined) ??
    (file && schema.nodes.image.create({ ...file, ...details }));
  if (node) return flow.addNode(node, context);
  const label = alt || (toLink(src) ? fileName(src) : '');
  if (label) addLabel(label, toLink(src), flow, context);
}

const PLAYER_TAGS = tagSet('audio embed frame iframe object video');

/** Whether an element shows something that lies at another address. */
export const isPlayer = ({ name }: Element) => PLAYER_TAGS.has(name);

const addressOf = ({ attribs }: Element) => attribs['data-src'] || attribs.src || attribs.data;

/** Sound, video, a frame or an embedded file becomes a link. */
export function readPlayer(
  player: Element,
  style: Style,
  flow: Flow,
  context: Context,
  { link }: HtmlOptions,
) {
  const isMedia = player.name === 'audio' || player.name === 'video';
  if (!isMedia && isPixel(player, style)) return;
  const source = isMedia ? findElement([player], (each) => Boolean(addressOf(each))) : player;
  const src = cleanUrl((source && addressOf(source)) ?? '');
  if (!src) return;
  const isWebPage = player.name.endsWith('frame') && toLink(src) !== undefined;
  const name = src.startsWith('data:') ? 'Attachment' : fileName(src);
  const label = player.attribs.title || (isWebPage ? src : name);
  const target = link?.(src, label) ?? src;
  if (typeof target !== 'string') flow.addNode(target, context);
  else if (toAnyLink(target)) addLabel(label, toAnyLink(target), flow, context);
}
