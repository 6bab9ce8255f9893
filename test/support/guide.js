import { readFileSync } from 'node:fs';

/** The rows of the guide's table of shortcuts. */
export function readGuideShortcuts() {
  const guide = readFileSync(new URL('../../docs/guide.md', import.meta.url), 'utf8');
  const rows = guide.slice(guide.indexOf('## Shortcuts')).match(/^\|.*/gm).slice(2);
  return rows.map((row) => {
    const cells = row.split('|').map((cell) => cell.trim().replace(/\\(.)/g, '$1'));
    const [, label, shortcut, onMac, alternate] = cells;
    return { label, shortcut, onMac: onMac || undefined, alternates: alternate ? [alternate] : [] };
  });
}
