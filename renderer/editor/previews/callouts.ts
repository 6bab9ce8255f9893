// A callout is a quote that starts with a marker, such as `[!warning]`. The rest of that row is its title.
import { createSpan, editOnClick, type Preview } from './preview.js';
import { endOfRow } from './read-paragraph.js';

/** Obsidian writes `+` or `-` after the marker of a callout that folds. */
const MARKER = /^\[!([\p{L}\p{N}_-]+)(?:\|[^\]\n]*)?\][+-]?/u;

/** Obsidian's and GitHub's kinds. Any other has the tone `note`. */
const KINDS_BY_TONE = {
  tip: ['tip', 'hint', 'success', 'check', 'done'],
  important: ['important', 'example'],
  question: ['question', 'help', 'faq'],
  warning: ['warning', 'attention'],
  danger: ['caution', 'danger', 'error', 'failure', 'fail', 'missing', 'bug'],
  quote: ['quote', 'cite'],
};

function toneOf(kind: string) {
  const [tone = 'note'] = Object.entries(KINDS_BY_TONE).find(([, all]) => all.includes(kind)) ?? [];
  return tone;
}

/** The preview of the marker that starts a quote's first paragraph, if it has one. */
export function findCallout(text: string): Preview | undefined {
  const [marker, written] = MARKER.exec(text) ?? [];
  if (!marker || !written) return undefined;
  const kind = written.toLowerCase();
  const name = kind.replace(/[_-]+/g, ' ').replace(/^./, (first) => first.toUpperCase());
  const titleEnd = endOfRow(text, 0);
  const hasTitle = text.slice(marker.length, titleEnd).trim() !== '';
  return {
    from: 0,
    to: marker.length,
    key: `callout ${hasTitle} ${kind}`,
    styled: { from: marker.length, to: titleEnd, className: 'callout-title' },
    draw(drawing) {
      const element = createSpan('callout-marker callout-title');
      element.dataset.tone = toneOf(kind);
      const icon = createSpan('callout-icon');
      if (hasTitle) Object.assign(icon, { role: 'img', ariaLabel: name });
      element.append(icon, hasTitle ? '' : ` ${name}`);
      editOnClick(element, drawing, marker.length - '[!'.length - written.length);
      return element;
    },
  };
}
