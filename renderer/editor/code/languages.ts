/** What the picker offers: a name, then the words that mean it after a Markdown fence. */
// prettier-ignore
const TABLE: [name: string, id: string, ...aliases: string[]][] = [
  ['Bash', 'bash', 'sh', 'zsh'], ['C', 'c', 'h'], ['C#', 'csharp', 'cs', 'c#'], ['C++', 'cpp', 'c++'],
  ['CSS', 'css'], ['Diff', 'diff', 'patch'], ['Go', 'go', 'golang'], ['GraphQL', 'graphql', 'gql'],
  ['HTML', 'html'], ['INI', 'ini'], ['Java', 'java'], ['JavaScript', 'javascript', 'js', 'jsx', 'mjs'],
  ['JSON', 'json'], ['Kotlin', 'kotlin', 'kt'], ['Lua', 'lua'], ['Makefile', 'makefile', 'make'],
  ['Markdown', 'markdown', 'md'], ['Objective-C', 'objectivec', 'objc'], ['Perl', 'perl', 'pl'],
  ['PHP', 'php'], ['Python', 'python', 'py'], ['R', 'r'], ['Ruby', 'ruby', 'rb'], ['Rust', 'rust', 'rs'],
  ['SCSS', 'scss'], ['SQL', 'sql'], ['Swift', 'swift'], ['TOML', 'toml'],
  ['TypeScript', 'typescript', 'ts', 'tsx'], ['XML', 'xml'], ['YAML', 'yaml', 'yml'],
];

export const LANGUAGES = [
  { name: 'Plain Text', id: null, words: ['', 'text', 'txt', 'plaintext'] },
  ...TABLE.map(([name, id, ...aliases]) => ({ name, id, words: [id, ...aliases] })),
];

/** A block's `language` is all that followed its fence, as in `js title=a`. */
export const languageWord = (info: unknown) =>
  typeof info === 'string' ? (info.trim().split(' ')[0] ?? '') : '';

/** A language that the picker lacks goes by the word that was written. */
export function languageName(info: unknown) {
  const word = languageWord(info);
  return LANGUAGES.find(({ words }) => words.includes(word.toLowerCase()))?.name ?? word;
}
