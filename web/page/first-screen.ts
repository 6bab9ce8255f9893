// A phone takes a moment to start the host and the interface. Meanwhile it shows the list as it last was.
import { FIRST_SCREEN_FILE, STORAGE_FOLDER } from '../ports/storage-folder.js';

async function readMarkup() {
  const root = await navigator.storage.getDirectory();
  const folder = await root.getDirectoryHandle(STORAGE_FOLDER);
  const file = await (await folder.getFileHandle(FIRST_SCREEN_FILE)).getFile();
  return file.text();
}

/** Returns the function that removes it. If a note was tapped meanwhile, that opens the real one. */
export function showFirstScreen() {
  const screen = Object.assign(document.createElement('div'), {
    className: 'first-screen',
    ariaHidden: 'true',
  });
  const picture = Object.assign(document.createElement('div'), { inert: true });
  let tappedId: string | undefined;

  screen.append(picture);
  screen.addEventListener('click', ({ clientY }) => {
    tappedId = [...picture.querySelectorAll('[role=option]')].find((row) => {
      const { top, bottom } = row.getBoundingClientRect();
      return top <= clientY && clientY < bottom;
    })?.id;
  });

  let isRemoved = false;
  readMarkup().then(
    (markup) => {
      if (isRemoved || !markup) return;
      // The browser itself wrote this out, so the notes' text in it is escaped.
      picture.innerHTML = markup;
      document.body.append(screen);
    },
    // There is none at a first visit, or with no storage.
    () => {},
  );

  return () => {
    isRemoved = true;
    screen.remove();
    if (tappedId) document.getElementById(tappedId)?.click();
  };
}
