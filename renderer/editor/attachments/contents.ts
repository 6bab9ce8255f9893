// What a PDF or a recording shows under its name. This loads with the first one.
import { READING_LIMITS } from '../../../shared/notes/file-texts.js';
import { mediaTypeOf, type NamedFile } from '../../../shared/richtext/attached-files.js';
import { formatCount } from '../../format.js';
import '../../styles/file-contents.css';
import { showWantedPage } from './revealing.js';
import type { FileServices } from './services.js';

/** A larger recording is read into memory only when someone asks to play it. */
const MAX_BYTES_READ_AHEAD = 10 * 1024 * 1024;
const PIXELS_PER_PAGE = 250_000;

type Setup = {
  file: NamedFile;
  size: number;
  services: FileServices;
  /** Aborted when the attachment leaves the page. */
  signal: AbortSignal;
  /** Says something of the file beside its name, in place of its size. */
  describe: (detail: string) => void;
};

async function showPdf(place: HTMLElement, { file, size, services, signal, describe }: Setup) {
  function giveUp(problem: string) {
    if (!place.querySelector('img')) place.remove();
    describe(problem);
  }
  if (size > READING_LIMITS.megabytes * 1024 * 1024) return place.remove();
  place.className = 'file-contents pdf-strip';
  place.tabIndex = 0;
  // The focus stays in the text.
  place.addEventListener('mousedown', (event) => event.preventDefault());
  place.addEventListener('click', ({ target }) => {
    const page = (target as Element).closest<HTMLElement>('[data-page]')?.dataset.page;
    if (page) services.openOverlay({ kind: 'viewer', file, page: Number(page) });
  });
  const { showPages } = await import('../../file-contents/pdf-pages.js');
  showPages(place, {
    read: () => services.read(file.hash),
    pixels: PIXELS_PER_PAGE,
    signal,
    onOpen(pageCount) {
      describe(formatCount(pageCount, 'page'));
      if (place.parentElement) showWantedPage(place.parentElement);
    },
    onProblem: giveUp,
  });
}

function showPlayer(
  place: HTMLElement,
  type: string,
  { file, size, services, signal, describe }: Setup,
) {
  const player = document.createElement(type.startsWith('video') ? 'video' : 'audio');
  Object.assign(player, { controls: true, playsInline: true, ariaLabel: file.name, tabIndex: -1 });
  player.setAttribute('controlslist', 'nodownload');
  player.addEventListener('error', () => {
    place.remove();
    describe('It cannot be played here.');
  });
  // Such a file as a .webm may turn out to hold only sound.
  player.addEventListener('loadedmetadata', () => {
    player.toggleAttribute('data-sound-only', 'videoWidth' in player && player.videoWidth === 0);
  });
  place.className = 'file-contents';

  async function load() {
    const bytes = await services.read(file.hash);
    if (!bytes || signal.aborted) return;
    player.src = URL.createObjectURL(new Blob([bytes as Uint8Array<ArrayBuffer>], { type }));
    signal.addEventListener('abort', () => URL.revokeObjectURL(player.src));
    place.replaceChildren(player);
  }

  if (size <= MAX_BYTES_READ_AHEAD) {
    place.append(player);
    return load();
  }
  const button = Object.assign(document.createElement('button'), {
    className: 'button',
    tabIndex: -1,
  });
  button.textContent = 'Play';
  button.addEventListener('click', async () => {
    button.disabled = true;
    await load();
    // If it cannot be played, the `error` event says so.
    await player.play().catch(() => {});
  });
  place.append(button);
  return undefined;
}

export function showContents(place: HTMLElement, setup: Setup) {
  const type = mediaTypeOf(setup.file.name);
  return type ? showPlayer(place, type, setup) : showPdf(place, setup);
}
