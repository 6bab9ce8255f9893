// The requests that the desktop's shell answers, as far as a page can answer them itself.
import type { HostClient } from '../../renderer/host/client.js';
import type { WindowRequests } from '../../shared/ipc.js';
import { describeRecoveryKey } from '../../shared/notes/sync-text.js';
import { isOpenableUrl } from '../../shared/richtext/links.js';

declare const RUSSET_VERSION: string;

/** Some browsers read a download's bytes only after they have asked the user about it. */
const DOWNLOAD_MS = 60_000;

/** It has no type that a browser would show, so it can never run as a page of this origin. */
function download(content: BlobPart, name: string) {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

/** On plain http there is no clipboard API. */
function copyByCommand(text: string) {
  function fill(event: ClipboardEvent) {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
    event.stopPropagation();
  }
  window.addEventListener('copy', fill, true);
  const isCopied = document.execCommand('copy');
  window.removeEventListener('copy', fill, true);
  if (!isCopied) {
    throw new Error('This browser does not let Russet copy. Select the text, and copy it.');
  }
}

export function createPageRequests(request: HostClient['request']) {
  return {
    async copyText({ text }) {
      if (navigator.clipboard) await navigator.clipboard.writeText(text);
      else copyByCommand(text);
    },
    async openLink({ url }) {
      if (!isOpenableUrl(url)) throw new Error('Russet opens only web and email links.');
      window.open(url, '_blank', 'noopener,noreferrer');
    },
    async print() {
      // On a phone, `print` returns before the page has been read.
      const printed = new Promise((resolve) =>
        addEventListener('afterprint', resolve, { once: true }),
      );
      window.print();
      await printed;
    },
    async useFile({ hash, name }) {
      await request('describeFile', { hash });
      const bytes = await request('readFile', { hash });
      if (!bytes) throw new Error(`“${name}” has not reached this device yet.`);
      download(bytes as Uint8Array<ArrayBuffer>, name);
    },
    async saveRecoveryKey() {
      download(describeRecoveryKey(await request('getRecoveryKey', {})), 'Russet recovery key.txt');
      return true;
    },
    describeApp: async () => ({
      version: RUSSET_VERSION,
      versions: `Russet ${RUSSET_VERSION}, ${navigator.userAgent}`,
      dataDir: 'In this browser',
    }),
  } satisfies Partial<WindowRequests>;
}
