import { readProperties, writeProperties } from './properties.js';
import type { ContentHandle } from '../workspace/index.js';
import { parseProperties, withTitle } from './front-matter.js';

/** A sheet's name is the `title` in its properties. An empty name takes that away. */
export function nameSheet(content: ContentHandle, name: string) {
  const { yaml, title } = readProperties(content);
  if (name !== title) writeProperties(content, parseProperties(withTitle(yaml, name)));
}
