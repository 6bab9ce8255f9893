import { createSubscriber } from 'svelte/reactivity';

/** Makes the effect that calls it run again when the date changes. */
export const trackDate = createSubscriber((update) => {
  let day = new Date().toDateString();
  // A timer set for midnight would not allow for the computer sleeping.
  const timer = setInterval(() => {
    const currentDay = new Date().toDateString();
    if (currentDay === day) return;
    day = currentDay;
    update();
  }, 60_000);
  return () => clearInterval(timer);
});

/** The time now, for a reader that should run again when the date changes. */
export function today() {
  trackDate();
  return Date.now();
}
