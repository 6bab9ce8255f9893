// Kept in a file of its own, as the window opens before the database does.
import { screen, type BrowserWindow, type Rectangle, type Size } from 'electron';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const SAVE_DELAY_MS = 300;
const CASCADE_STEP = 32;
const DEFAULT_SIZE = { width: 1120, height: 740 };

type Placement = Partial<Rectangle> & { isMaximized?: boolean };

const fileIn = (dataDir: string) => join(dataDir, 'window.json');

function keepOnScreen({ x, y, width, height }: Rectangle) {
  const area = screen.getDisplayMatching({ x, y, width, height }).workArea;
  const size = { width: Math.min(width, area.width), height: Math.min(height, area.height) };
  return {
    ...size,
    x: Math.max(area.x, Math.min(x, area.x + area.width - size.width)),
    y: Math.max(area.y, Math.min(y, area.y + area.height - size.height)),
  };
}

/** In the middle of the screen that the pointer is on. */
export function placeAtPointer(size: Size) {
  const area = screen.getDisplayNearestPoint(screen.getCursorScreenPoint()).workArea;
  return keepOnScreen({
    ...size,
    x: area.x + Math.round((area.width - size.width) / 2),
    y: area.y + Math.round((area.height - size.height) / 3),
  });
}

/** Over the right side of the first of these windows, and a step clear of the others' corners. */
export function placeBeside(others: readonly Rectangle[], size: Size) {
  const [first] = others;
  if (!first) return placeAtPointer(size);
  const stepFrom = (x: number, y: number) => ({
    ...size,
    x: x + CASCADE_STEP,
    y: y + CASCADE_STEP,
  });
  let place = stepFrom(first.x + Math.max(0, first.width - size.width), first.y);
  while (others.some(({ y }) => Math.abs(y - place.y) < CASCADE_STEP / 2)) {
    place = stepFrom(place.x, place.y);
  }
  return keepOnScreen(place);
}

/** Where the main window last was, less any part of that which is no longer on a screen. */
export function readPlacement(dataDir: string): Placement {
  try {
    const saved = JSON.parse(readFileSync(fileIn(dataDir), 'utf8')) as Required<Placement>;
    const { x, y, width, height } = saved;
    if (![x, y, width, height].every(Number.isInteger)) return DEFAULT_SIZE;
    return { ...keepOnScreen(saved), isMaximized: saved.isMaximized };
  } catch {
    // There is no file on a first launch, and a damaged one costs only the window's size.
    return DEFAULT_SIZE;
  }
}

export function rememberPlacement(window: BrowserWindow, dataDir: string) {
  let timer: NodeJS.Timeout | undefined;

  function save() {
    clearTimeout(timer);
    if (window.isDestroyed()) return;
    const placement = { ...window.getNormalBounds(), isMaximized: window.isMaximized() };
    try {
      writeFileSync(fileIn(dataDir), JSON.stringify(placement));
    } catch (error) {
      console.error('Could not remember the window’s size:', error);
    }
  }

  function saveSoon() {
    clearTimeout(timer);
    timer = setTimeout(save, SAVE_DELAY_MS);
  }

  window.on('resize', saveSoon).on('move', saveSoon).on('close', save);
}
