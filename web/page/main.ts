// Starts Russet in a tab: takes the storage, starts the host's worker, and then the interface.
import { messageOf } from '../../shared/workspace/errors.js';
import { takeLinkFromAddress } from './links.js';
import { takeOwnership } from './ownership.js';
import { hideScreen, showScreen } from './screens.js';
import { startWorker } from './worker-client.js';
import '../../renderer/styles/app.css';
import './page.css';

const link = takeLinkFromAddress();
const ownership = takeOwnership(() => showScreen('waiting'));

try {
  // The worker starts first, so that it loads beside the interface.
  const owned = await ownership;
  const worker = startWorker();
  const [opened, { runTab }] = await Promise.all([worker.opened, import('./tab.js')]);
  hideScreen();
  await runTab({ worker, opened, ownership: owned, link });
} catch (error) {
  showScreen('failed', messageOf(error));
  (await ownership).release();
}
