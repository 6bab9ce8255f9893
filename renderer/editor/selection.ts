import { AllSelection, TextSelection, type Selection } from 'prosemirror-state';

/** Select All ends outside every block, where nothing can be learnt about the blocks. */
export const withinBlocks = (selection: Selection) =>
  selection instanceof AllSelection
    ? TextSelection.between(selection.$from, selection.$to)
    : selection;
