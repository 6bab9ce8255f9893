import { launch, see } from '../support/app.js';

const WINDOW = { width: 1120, height: 700 };
const DIALOG_MARGIN = 24;
const DIALOG_BACKGROUND = '#e3dfd7';
const HOUR_OF_DAY = 14;

/** A time zone in which it is now early afternoon, so that "two hours ago" is always "Today". */
export function afternoonZone() {
  let hoursAhead = HOUR_OF_DAY - new Date().getUTCHours();
  if (hoursAhead > 12) hoursAhead -= 24;
  // The sign in these zones' names is the reverse of the usual one.
  return hoursAhead > 0 ? `Etc/GMT-${hoursAhead}` : `Etc/GMT+${-hoursAhead}`;
}

export async function setHeight(app, height) {
  await app.native('setContentSize', WINDOW.width, height);
  await see.poll(() => app.page.evaluate(() => globalThis.innerHeight)).toBe(height);
}

/** Launches the app with the width and theme that every picture has. */
export async function launchForPictures({ dataDir, height = WINDOW.height } = {}) {
  const app = await launch({ dataDir, env: { TZ: afternoonZone() } });
  await app.setTheme('light');
  await setHeight(app, height);
  return app;
}

async function save({ page }, name, clip) {
  // Keeps hover styles and tooltips out of the picture.
  await page.mouse.move(0, 0);
  await page.screenshot({ path: `docs/images/${name}.png`, animations: 'disabled', clip });
}

export function photographWindow(app, name) {
  return save(app, name);
}

/** Photographs the open dialog, on a plain background. */
export async function photographDialog(app, name) {
  const dialog = app.page.getByRole('dialog');
  await dialog.evaluate(async (element, background) => {
    await Promise.all(element.getAnimations().map((animation) => animation.finished));
    // A wide, solid shadow hides the half-cut words of the window behind.
    element.style.boxShadow = `0 0 0 100px ${background}`;
  }, DIALOG_BACKGROUND);
  const { x, y, width, height } = await dialog.boundingBox();
  await save(app, name, {
    x: x - DIALOG_MARGIN,
    y: y - DIALOG_MARGIN,
    width: width + 2 * DIALOG_MARGIN,
    height: height + 2 * DIALOG_MARGIN,
  });
}

/** Sets screenshots of a phone side by side. */
export async function photographPhones(context, screens, name) {
  const page = await context.newPage();
  await page.setViewportSize({ width: WINDOW.width, height: WINDOW.height });
  const pictures = screens.map(
    (png) =>
      `<img src="data:image/png;base64,${png.toString('base64')}" style="height: 650px; border-radius: 20px">`,
  );
  const layout =
    'display: flex; justify-content: space-evenly; align-items: center; height: 100vh; margin: 0';
  await page.setContent(
    `<meta name="viewport" content="width=device-width"><body style="${layout}; background: ${DIALOG_BACKGROUND}">${pictures.join('')}`,
  );
  await page.screenshot({ path: `docs/images/${name}.png`, scale: 'css' });
}
