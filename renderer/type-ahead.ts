import { tick } from 'svelte';

/** What keystrokes are kept for. With `selection`, it is not yet known which note will get them. */
type Target = 'selection' | 'editor' | 'overlay';

/** These cannot be typed later, and must not act on the list that still has the focus. */
const DROPPED_KEY = /^(Backspace|Delete|Arrow.+|Home|End|Page.+)$/;

/**
 * Keeps what is typed while its target is still loading, and types it there afterwards.
 * If the user moves the focus somewhere else first, the wait is over and the keys are dropped.
 */
export function createTypeAhead() {
  let keys: string[] | undefined;
  let target: Target | undefined;

  function keep(event: KeyboardEvent) {
    const hasMod = event.ctrlKey || event.metaKey;
    const isText = !hasMod && ([...event.key].length === 1 || event.key === 'Enter');
    if (!keys || !(isText || DROPPED_KEY.test(event.key))) return;
    event.preventDefault();
    event.stopPropagation();
    if (isText) keys.push(event.key);
    else if (event.key === 'Backspace') keys.pop();
  }

  function stop() {
    keys = undefined;
    target = undefined;
    window.removeEventListener('keydown', keep, true);
    window.removeEventListener('focusin', stop);
  }

  return {
    get target() {
      return target;
    },
    /** Starts to keep keystrokes, or changes the target of those that are kept already. */
    wait(next: Target) {
      keys ??= [];
      target = next;
      window.addEventListener('keydown', keep, true);
      window.addEventListener('focusin', stop);
    },
    /** Drops the kept keystrokes, if this target is the one awaited. */
    cancel(waiting: Target) {
      if (target === waiting) stop();
    },
    /** If this target is the one awaited, calls `focus` and types the keys into what has the focus. */
    async deliver(ready: Target, focus: () => void) {
      if (target !== ready) return;
      const kept = keys ?? [];
      stop();
      focus();
      await tick();
      for (const key of kept) {
        const init = { key, bubbles: true, cancelable: true };
        if (key === 'Enter') {
          document.activeElement?.dispatchEvent(new KeyboardEvent('keydown', init));
        } else {
          document.execCommand('insertText', false, key);
        }
        // Whatever follows the input does so in microtasks, so no real key can come between.
        await tick();
      }
    },
  };
}

export type TypeAhead = ReturnType<typeof createTypeAhead>;
