// ESLint rules that refuse compressed idioms, so that the source says one thing a statement.

const IDIOMS = [
  {
    selector: 'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"]',
    message: 'Declare one variable a line.',
  },
  {
    selector: 'AssignmentExpression[left.type="ArrayPattern"][right.type="ArrayExpression"]',
    message: 'Assign one variable a line.',
  },
  {
    selector: 'ObjectExpression > SpreadElement > ObjectExpression',
    message: 'List the properties, and let the line wrap.',
  },
  {
    selector: ':matches(CallExpression, ArrayExpression) > SpreadElement > ArrayExpression',
    message: 'List the values, and let the line wrap.',
  },
  {
    selector:
      'AssignmentExpression:not(ExpressionStatement > *, ForStatement > *, SvelteMustacheTag > ArrowFunctionExpression > *)',
    message: 'Make the assignment a statement of its own.',
  },
  {
    selector: 'UpdateExpression:not(ExpressionStatement > *, ForStatement > *)',
    message: 'Make the increment a statement of its own.',
  },
  {
    selector: ':matches(WhileStatement, ForStatement) > EmptyStatement',
    message: 'Do the work in the loop’s body, not in its condition.',
  },
  {
    selector: 'ForStatement > VariableDeclaration[declarations.length > 1]',
    message: 'Declare one variable in a loop’s head, and the others above it.',
  },
];

/** @type {import('eslint').Linter.RulesRecord} */
export const plainCodeRules = {
  curly: ['error', 'multi-line', 'consistent'],
  'no-nested-ternary': 'error',
  'no-restricted-syntax': ['error', ...IDIOMS],
  'no-sequences': ['error', { allowInParentheses: false }],
  'no-void': ['error', { allowAsStatement: true }],
  'one-var': ['error', 'never'],
};
