import { onTestFinished } from 'vitest';

/** Gives `process` a property until the test ends. */
export function pretendProcess(name, value) {
  const real = Object.getOwnPropertyDescriptor(process, name);
  Object.defineProperty(process, name, { ...real, value });
  onTestFinished(() => void Object.defineProperty(process, name, real));
}

/** Only code that asks is fooled. The test stands in for whatever that system does differently. */
export const pretendPlatform = (platform) => pretendProcess('platform', platform);
