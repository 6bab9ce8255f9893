import type { WebContents } from 'electron';

// A level is a factor of 1.2, so the range is from about 60% to 250%.
const STEP = 0.5;
const MIN_LEVEL = -3;
const MAX_LEVEL = 5;

/** Zooms every window, as they all show the same page. */
export function zoom(contents: WebContents, direction: 'in' | 'out' | 'reset') {
  const current = contents.getZoomLevel();
  const level = { in: current + STEP, out: current - STEP, reset: 0 }[direction];
  contents.setZoomLevel(Math.min(MAX_LEVEL, Math.max(MIN_LEVEL, level)));
}
