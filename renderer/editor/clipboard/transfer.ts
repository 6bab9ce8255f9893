// What a paste or a drop carries.
import { isOwnHtml } from './copy-html.js';

/** Marks a paste that is to be plain. Chromium's own looks just like any paste of text. */
export const PLAIN_TYPE = 'application/x-russet-plain';

/** Pastes into the note or field that has the focus. `contents` is by media type. */
export function pasteIntoFocus(contents: Record<string, string>) {
  const clipboardData = new DataTransfer();
  for (const [type, data] of Object.entries(contents)) clipboardData.setData(type, data);
  const event = new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true });
  const isLeftToBrowser = document.activeElement?.dispatchEvent(event);
  if (isLeftToBrowser) document.execCommand('insertText', false, contents['text/plain']);
}

export const pastePlainText = (text: string) =>
  pasteIntoFocus({ 'text/plain': text, [PLAIN_TYPE]: 'true' });

/** VS Code's names for languages, where they are not those of a Markdown fence. */
const FENCE_WORDS = new Map(
  Object.entries({
    shellscript: 'bash',
    javascriptreact: 'jsx',
    typescriptreact: 'tsx',
    jsonc: 'json',
    'objective-c': 'objectivec',
    log: 'plaintext',
  }),
);

export function readTransfer(data: DataTransfer) {
  const text = data.getData('text/plain') || data.getData('text/uri-list');
  const mode = /"mode":\s*"([\w+#-]+)"/.exec(data.getData('vscode-editor-data'))?.[1];
  return {
    text: text.replace(/\r\n?/g, '\n'),
    html: data.getData('text/html'),
    /** That of the file which VS Code copied from. */
    language: mode && (FENCE_WORDS.get(mode) ?? mode),
  };
}

export type Transfer = ReturnType<typeof readTransfer>;

/**
 * Whether there are files, and no text but their names or addresses. Word and Excel add a picture
 * to what they copy, and so does Russet, and there the text or the HTML is what is meant.
 */
export function isOnlyFiles(data: DataTransfer) {
  if (isOwnHtml(data.getData('text/html'))) return false;
  const names = [...data.files].map(({ name }) => name);
  const isName = (line: string) =>
    /^(\w+:\/\/\S+)?$/.test(line) || names.some((name) => line.endsWith(name));
  const lines = () => data.getData('text/plain').split(/[\r\n]/);
  return names.length > 0 && lines().every((line) => isName(line.trim()));
}
