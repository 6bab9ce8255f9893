// Guesses whether pasted text is Markdown. It must show enough signs of Markdown, and few of its
// lines may look like code or a log.

/** Only the start of a long text is read. */
const SAMPLE_LINES = 500;
const SAMPLE_COLUMNS = 1000;
const ENOUGH = 2;

/** Each sign counts once. One that weighs less than `ENOUGH` is common in other text too. */
const SIGNS: [weight: number, pattern: RegExp][] = [
  [2, /^ *```.*\n *```$/m], // a fence
  [2, /^ *\|? *:?-+:? *(\| *:?-+:? *)+\|?$/m], // a table
  [2, /^ *[-*+] \[[ xX]\] /m], // a task
  [2, /^[-*+] +\S.*\n\n?[ \t]*[-*+] +\S/m], // two bullets
  [2, /^1[.)] +\S.*\n(?:\n|[ \t].*\n)*[12][.)] +\S/m], // two numbers
  [2, /(?<![\w\])])\[[^[\]\n]+\]\((?:https?:|mailto:|russet:|[.#/])[^\s()]+[ ()]/], // a link
  [2, /(?<![\w*/])\*\*[^\s*/,](?:[^*\n]*[^\s*/(])?\*\*(?![\w*/])/], // bold
  [2, /^#{1,6} \S.*\n\n\p{Lu}.* .*[.!?:]$/mu], // a heading over prose
  [1, /^#{1,6} \S/m], // a heading
  [1, /^# \S.*\n(?:.*\n){0,20}?#{2,6} \S|^#{2,6} \p{Lu}.*[^#\n]\n\n?\p{Lu}/mu], // headings of two levels, or a section
  [1, /^> \S/m], // a quote
  [1, /^[-*] \S/m], // one bullet
  [1, /(?<![\w`=])`[^`\n]+`(?![\w`])/], // inline code
  [1, /(?<!\S)([*_]|~~)\p{L}[^*_~\n]*(?<=\S)\1(?![\w*])/u], // italics, or struck text
];

const CODE_LINES = [
  /[{};]$|^\s*(\/\*|\*\/|\/\/|<\/?\w+[ >])/,
  /^\s*(#!|#include|\$ |>>> |def |class \w+[:(]|import |from \S+ import |return\b|(const|let|var) )/,
  /^\s*[\w.[\]$]+ ?[-+:]?= ?\S|^\s*[\w.]+\(.*\)$/, // an assignment or a call
  /^\s*(- )?[a-z_][\w.-]*:( \S+)?$/, // YAML
  /^\[?(\d{4}-\d\d-\d\d[T ])?\d\d:\d\d:\d\d|^\[?(INFO|WARN|ERROR|DEBUG)\b|^\s+at \S/, // a log
];
const DIFF = /^@@ -\d.* @@/m;
const FRONT_MATTER = /^---\n(?:\w.*\n(?:[ -] .*\n)*){1,50}---\n/;

/** The text's lines, without those inside code fences, which may hold anything. */
function outsideFences(text: string) {
  const lines: string[] = [];
  let fence: string | undefined;
  for (const whole of text.split('\n', SAMPLE_LINES)) {
    const line = whole.slice(0, SAMPLE_COLUMNS).trimEnd();
    const found = /^ *(`{3,}(?!.*`)|~~~(?=\w*$))/.exec(line)?.[1];
    const isFenceLine = found !== undefined && (!fence || found.startsWith(fence));
    if (isFenceLine) {
      fence = fence ? undefined : found;
      lines.push('```');
    } else if (!fence) {
      lines.push(line);
    }
  }
  return lines;
}

/** Whether text is clearly Markdown, and not prose, code or a log that has some of its signs. */
export function isMarkdown(text: string) {
  const lines = outsideFences(text.replace(FRONT_MATTER, ''));
  const sample = lines.join('\n');
  const weight = SIGNS.reduce((sum, [each, sign]) => sum + (sign.test(sample) ? each : 0), 0);
  if (weight < ENOUGH || DIFF.test(sample)) return false;
  const nonEmpty = lines.filter(Boolean);
  const code = nonEmpty.filter((line) => CODE_LINES.some((pattern) => pattern.test(line)));
  return code.length < nonEmpty.length / 5;
}
