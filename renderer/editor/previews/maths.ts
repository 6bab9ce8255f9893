import { createSpan, editOnClick, showFailure, type Drawing, type Preview } from './preview.js';
import type * as Typesetter from './typeset.js';

const DELIMITED = /^(\$\$|\$|\\[[(])([^]+?)(\s*(?:\$\$|\$|\\[\])]))$/;

let typesetter: typeof Typesetter | undefined;

type Formula = { source: string; tex: string; isBlock: boolean; closerLength: number };

function draw({ source, tex, isBlock, closerLength }: Formula, drawing: Drawing) {
  const element = createSpan(isBlock ? 'maths preview-block' : 'maths');
  editOnClick(element, drawing, closerLength);

  function fill({ typeset }: typeof Typesetter) {
    delete element.dataset.state;
    const problem = typeset(tex, element, isBlock);
    if (problem) showFailure(element, source, problem);
  }

  if (typesetter) {
    fill(typesetter);
  } else {
    element.dataset.state = 'loading';
    element.append(createSpan('preview-raw', source));
    void import('./typeset.js').then((loaded) => {
      typesetter = loaded;
      fill(loaded);
    });
  }
  return element;
}

function previewOf(formula: Formula, from: number): Preview {
  const { source, isBlock } = formula;
  return {
    from,
    to: from + source.length,
    key: `maths ${isBlock} ${source}`,
    isBlock,
    draw: (drawing) => draw(formula, drawing),
  };
}

/** The preview of a literal, if that is maths. */
export function mathsPreview(source: string, from: number) {
  const [, opener, tex = '', closer = ''] = DELIMITED.exec(source) ?? [];
  if (tex.trim() === '') return undefined;
  const isBlock = opener === '$$' || opener === '\\[';
  return previewOf({ source, tex, isBlock, closerLength: closer.length }, from);
}

/** The preview of a block of code whose language is `math`. */
export const mathsBlockPreview = (tex: string) =>
  previewOf({ source: tex, tex, isBlock: true, closerLength: 0 }, 0);
