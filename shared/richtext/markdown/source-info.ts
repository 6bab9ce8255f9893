// What both parsers record in the syntax tree, beyond mdast's own fields.
import type { Html, Nodes } from 'mdast';
import type { gfm } from 'micromark-extension-gfm';

export type Syntax = ReturnType<typeof gfm>;
export type Construct = Exclude<NonNullable<Syntax['text']>[string], unknown[] | undefined>;
export type State = ReturnType<Construct['tokenize']>;

export type Written = {
  source?: string;
  /** The characters around a `==`. */
  before?: string;
  after?: string;
  isLiteral?: boolean;
  isEscaped?: boolean;
  /** A link in `<` and `>`. */
  isAngled?: boolean;
};

export const writtenAs = (node: Nodes) => (node.data ?? {}) as Written;

export const withWritten = <TNode extends Nodes>(node: TNode, data: Written): TNode =>
  Object.assign(node, { data });

export function toLiteral(source: string) {
  const isEscaped = source.length === 2 && source.startsWith('\\');
  const node: Html = { type: 'html', value: isEscaped ? source.slice(1) : source };
  return withWritten(node, { isLiteral: true, isEscaped });
}
