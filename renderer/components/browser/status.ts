import { createSubscriber } from 'svelte/reactivity';
import type { BrowserBridge, BrowserStatus } from '../../../shared/ipc.js';

export function fromBrowser(browser: BrowserBridge) {
  const subscribe = createSubscriber(browser.onStatus);
  return {
    get current() {
      subscribe();
      return browser.status();
    },
  };
}

export const STORAGE_TEXT = {
  memory: {
    title: 'Nothing is kept in this browser.',
    detail: 'It gives Russet no storage here, so stay online until your changes have synced.',
  },
  evictable: {
    title: 'This browser may clear your notes to make room.',
    detail: 'Keep them synced, and add Russet to your home screen.',
  },
  unasked: { title: 'Notes are kept in this browser.', detail: 'They work with no network.' },
  persistent: {
    title: 'Notes are kept in this browser.',
    detail: 'They work with no network, and stay until you remove them.',
  },
} satisfies Record<BrowserStatus['storage'], { title: string; detail: string }>;
