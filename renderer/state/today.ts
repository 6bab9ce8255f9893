import { createSubscriber } from 'svelte/reactivity';

const subscribe = createSubscriber((update) => {
  let day = new Date().toDateString();
  // A timer set for midnight would not allow for the computer sleeping.
  const timer = setInterval(() => {
    if (day !== (day = new Date().toDateString())) update();
  }, 60_000);
  return () => clearInterval(timer);
});

/** The time now, for a reader that should run again when the date changes. */
export function today() {
  subscribe();
  return Date.now();
}
