const MAX_LEVELS = 6;

/** A row's indent, as CSS. After the first level, steps shrink to leave a narrow row its name. */
export function indentOf(depth: number) {
  if (depth === 0) return '20px';
  return `calc(34px + ${Math.min(depth, MAX_LEVELS) - 1} * clamp(4px, (100% - 160px) / 5, 14px))`;
}
