// What a paste or a drop carries.
import { isOwnHtml } from './copy-html.js';

/** Marks a paste as plain text. Chromium's own plain paste cannot be told from a paste of text. */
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

export type Transfer = {
  text: string;
  html: string;
  /** The language of the file, if VS Code made the copy. */
  language: string | undefined;
};

export function readTransfer(data: DataTransfer): Transfer {
  const text = data.getData('text/plain') || data.getData('text/uri-list');
  const mode = /"mode":\s*"([\w+#-]+)"/.exec(data.getData('vscode-editor-data'))?.[1];
  return {
    text: text.replace(/\r\n?/g, '\n'),
    html: data.getData('text/html'),
    language: mode && (FENCE_WORDS.get(mode) ?? mode),
  };
}

/**
 * Whether there are files, and no text but their names or addresses. Word, Excel and Russet can add
 * a picture file to what they copy. In that case the user means to paste the text or the HTML, and
 * not the file.
 */
export function isOnlyFiles(data: DataTransfer) {
  if (isOwnHtml(data.getData('text/html'))) return false;
  const names = [...data.files].map(({ name }) => name);
  const isName = (line: string) =>
    /^(\w+:\/\/\S+)?$/.test(line) || names.some((name) => line.endsWith(name));
  const lines = () => data.getData('text/plain').split(/[\r\n]/);
  return names.length > 0 && lines().every((line) => isName(line.trim()));
}
