// Keeps Yjs's private fields and binary format in shared/workspace/yjs/, so that an upgrade of Yjs
// has one folder to check. Names that other objects have too, such as `left`, `content` and
// `store`, cannot be listed here. The folder's narrow `Item` type keeps an item's out of reach.

const MESSAGE = 'This is private to Yjs. Use or add a function in shared/workspace/yjs/.';

/** Refused on any object. */
const FIELDS = [
  '_first',
  '_hasFormatting',
  '_item',
  '_length',
  '_map',
  '_needFormattingCleanup',
  '_searchMarker',
  '_start',
  '_transaction',
  '_transactionCleanups',
  'afterState',
  'beforeState',
  'changedParentTypes',
  'deleteSet',
  'parentSub',
  'pendingDs',
  'pendingStructs',
  'redone',
  'redoStack',
  'rightOrigin',
  'undoStack',
];

/** Refused on a variable named `ydoc`. */
const DOC_FIELDS = ['share', 'store'];

/** Refused on `Y`, as in `import * as Y from 'yjs'`. */
const EXPORTS = [
  'AbstractStruct',
  'ContentAny',
  'ContentBinary',
  'ContentDeleted',
  'ContentDoc',
  'ContentEmbed',
  'ContentFormat',
  'ContentJSON',
  'ContentString',
  'ContentType',
  'GC',
  'Item',
  'Skip',
  'UpdateDecoderV1',
  'UpdateDecoderV2',
  'UpdateEncoderV1',
  'UpdateEncoderV2',
  'createDeleteSet',
  'createDeleteSetFromStructStore',
  'decodeUpdate',
  'decodeUpdateV2',
  'findIndexSS',
  'getItem',
  'getItemCleanEnd',
  'getItemCleanStart',
  'getState',
  'getTypeChildren',
  'isDeleted',
  'iterateDeletedStructs',
  'mergeDeleteSets',
];

/** @type {import('eslint').Linter.Config[]} */
export const yjsInternals = [
  {
    ignores: ['shared/workspace/yjs/**', 'test/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...FIELDS.map((property) => ({ property, message: MESSAGE })),
        ...DOC_FIELDS.map((property) => ({ object: 'ydoc', property, message: MESSAGE })),
        { object: 'transaction', property: 'changed', message: MESSAGE },
        ...EXPORTS.map((property) => ({ object: 'Y', property, message: MESSAGE })),
      ],
    },
  },
];
