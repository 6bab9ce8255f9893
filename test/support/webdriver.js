// Firefox and WebKit, which Playwright cannot drive in their Debian builds. Both get real input.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { expect, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { endProcessGroup } from './electron.js';
import { freePort } from './servers.js';
import { tempDir } from './temp.js';

const PATIENCE = { timeout: 40_000, interval: 100 };

function startProgram(command, args, home = tempDir()) {
  const env = { ...process.env, HOME: home, XDG_RUNTIME_DIR: home, XDG_CACHE_HOME: home };
  const child = spawn(command, args, { env, detached: true, stdio: 'ignore' });
  onTestFinished(() => endProcessGroup(child));
}

/** Runs in the page. */
function centreOf(selector, text) {
  const matches = (each) => `${each.ariaLabel} ${each.textContent}`.includes(text);
  const box = [...document.querySelectorAll(selector)].find(matches)?.getBoundingClientRect();
  return box?.width
    ? [Math.round(box.x + box.width / 2), Math.round(box.y + box.height / 2)]
    : null;
}

function toBrowser({ goto, runScript, perform, capture }) {
  const evaluate = async (run, ...args) =>
    JSON.parse(await runScript(`JSON.stringify((${run})(...${JSON.stringify(args)}))`));

  return {
    goto,
    evaluate,
    sees: (text) =>
      expect.poll(() => evaluate(() => document.body.innerText), PATIENCE).toContain(text),
    async click(selector, text) {
      const [x, y] = await vi.waitUntil(() => evaluate(centreOf, selector, text), PATIENCE);
      const actions = [
        { type: 'pointerMove', x, y },
        { type: 'pointerDown', button: 0 },
        { type: 'pointerUp', button: 0 },
      ];
      await perform([{ type: 'pointer', id: 'mouse', actions }]);
    },
    type(text) {
      const actions = [...text].flatMap((value) =>
        ['keyDown', 'keyUp'].map((type) => ({ type, value })),
      );
      return perform([{ type: 'key', id: 'keys', actions }]);
    },
    screenshot: async (path) => writeFileSync(path, Buffer.from(await capture(), 'base64')),
  };
}

/** By WebDriver BiDi, which Firefox speaks by itself. */
export async function launchFirefox() {
  const [port, profile] = [await freePort(), tempDir()];
  startProgram(
    'firefox-esr',
    ['--headless', '--profile', profile, '--remote-debugging-port', String(port)],
    profile,
  );
  const socket = await vi.waitFor(async () => {
    const attempt = new WebSocket(`ws://127.0.0.1:${port}/session`).on('error', () => {});
    await once(attempt, 'open');
    return attempt;
  }, PATIENCE);
  const waiting = [];
  socket.on('message', (text) => {
    const reply = JSON.parse(text);
    waiting[reply.id]?.(reply);
  });

  async function send(method, params) {
    const id = waiting.length;
    const replied = new Promise((resolve) => waiting.push(resolve));
    socket.send(JSON.stringify({ id, method, params }));
    const { result, message } = await replied;
    if (!result) throw new Error(message);
    return result;
  }

  await send('session.new', { capabilities: {} });
  const { context } = await send('browsingContext.create', { type: 'tab' });
  return toBrowser({
    goto: (url) => send('browsingContext.navigate', { context, url, wait: 'complete' }),
    runScript: async (expression) =>
      (await send('script.evaluate', { expression, target: { context }, awaitPromise: false }))
        .result.value,
    perform: (actions) => send('input.performActions', { context, actions }),
    capture: async () => (await send('browsingContext.captureScreenshot', { context })).data,
  });
}

/** WebKitGTK's own small browser, by classic WebDriver. */
export async function launchWebKit() {
  const port = await freePort();
  startProgram('WebKitWebDriver', [`--port=${port}`, '--host=127.0.0.1']);

  async function send(path, body) {
    const init = body && { method: 'POST', body: JSON.stringify(body) };
    const response = await fetch(`http://127.0.0.1:${port}${path}`, init);
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }

  await vi.waitFor(() => send('/status'), PATIENCE);
  const session = `/session/${(await send('/session', { capabilities: {} })).sessionId}`;
  return toBrowser({
    goto: (url) => send(`${session}/url`, { url }),
    runScript: (expression) =>
      send(`${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
    perform: (actions) => send(`${session}/actions`, { actions }),
    capture: () => send(`${session}/screenshot`),
  });
}
