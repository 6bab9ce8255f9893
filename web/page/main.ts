// Starts Russet in a tab: takes the storage, starts the host's worker, and then the interface.
import { messageOf } from '../../shared/workspace/errors.js';
import { showFirstScreen } from './first-screen.js';
import { takeLinkFromAddress } from './links.js';
import { takeOwnership } from './ownership.js';
import { hideScreen, showScreen } from './screens.js';
import { startWorker } from './worker-client.js';
import '../../renderer/styles/app.css';
import './page.css';

async function start(link: string | undefined) {
  const removeFirstScreen = showFirstScreen();
  const ownership = await takeOwnership(() => showScreen('waiting'));
  try {
    // The worker starts first, so that it loads beside the interface.
    const worker = startWorker();
    const [opened, { runTab }] = await Promise.all([worker.opened, import('./tab.js')]);
    hideScreen();
    await runTab({ worker, opened, ownership, link, onShown: removeFirstScreen });
  } catch (error) {
    removeFirstScreen();
    showScreen('failed', messageOf(error));
    ownership.release();
  }
}

// Not awaited: the interface's chunk imports this one, and would wait for it in turn.
void start(takeLinkFromAddress());
