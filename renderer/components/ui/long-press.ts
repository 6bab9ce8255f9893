/** Longer than Android takes to send a `contextmenu` of its own. iOS sends none. */
const LONG_PRESS_MS = 550;
const MAX_DRIFT = 10;

/** Turns a long press inside a `data-long-press` element into one `contextmenu` event, and no click. */
export function watchLongPresses() {
  const listening = new AbortController();
  const options = { capture: true, signal: listening.signal };
  let press: { x: number; y: number; timer: number } | undefined;
  let hasOpenedMenu = false;

  function endPress() {
    clearTimeout(press?.timer);
    press = undefined;
  }

  function onDown({ target, pointerType, clientX, clientY }: PointerEvent) {
    endPress();
    hasOpenedMenu = false;
    const isHeld =
      pointerType !== 'mouse' && target instanceof Element && target.closest('[data-long-press]');
    if (!isHeld) return;
    const init = { bubbles: true, cancelable: true, button: 2, clientX, clientY };
    const open = () => target.dispatchEvent(new MouseEvent('contextmenu', init));
    press = { x: clientX, y: clientY, timer: window.setTimeout(open, LONG_PRESS_MS) };
  }

  function onMove({ clientX, clientY }: PointerEvent) {
    if (press && Math.hypot(clientX - press.x, clientY - press.y) > MAX_DRIFT) endPress();
  }

  function swallow(event: Event) {
    if (event.cancelable) event.preventDefault();
    event.stopPropagation();
  }

  function onMenu(event: Event) {
    if (hasOpenedMenu) return swallow(event);
    hasOpenedMenu = press !== undefined;
    endPress();
  }

  function onTouchEnd(event: Event) {
    if (hasOpenedMenu) swallow(event);
    hasOpenedMenu = false;
  }

  addEventListener('pointerdown', onDown, options);
  addEventListener('pointermove', onMove, options);
  addEventListener('pointerup', endPress, options);
  addEventListener('pointercancel', endPress, options);
  addEventListener('contextmenu', onMenu, options);
  addEventListener('touchend', onTouchEnd, { ...options, passive: false });
  return () => listening.abort();
}
