import type { Overlays } from '../../state/overlays.svelte.js';

/** For the root of a bits-ui layer that is open for as long as it is mounted. */
export const rootProps = (overlays: Overlays) => ({
  open: true,
  onOpenChange(isOpen: boolean) {
    if (!isOpen) void overlays.close();
  },
});

/** Turns off bits-ui's return of the focus, which `overlays` does, and its needless scroll lock. */
export const contentProps = {
  onCloseAutoFocus: (event: Event) => event.preventDefault(),
  preventScroll: false,
};

export const anchoredAt = (rect: DOMRect) => ({
  customAnchor: { getBoundingClientRect: () => rect },
  align: 'start' as const,
  sideOffset: 4,
  collisionPadding: 8,
});

/** Takes the focus as it mounts, so that no key typed in the meantime is lost. */
export function focusNow(element: HTMLElement) {
  element.focus();
  if (element instanceof HTMLInputElement) element.select();
}
