// The precedences of grammar.js, and those of its tokens that regular expressions describe.

// Loosest first, as in the manual. `let`, `match`, `fun` and the like have no level, so that they extend as
// far to the right as they can.
const PREC = Object.fromEntries(
  [
    'sequence', 'if', 'update', 'assign', 'alias', 'alternative', 'tuple', 'comma', 'or', 'and',
    'compare', 'concatenate', 'attribute', 'cons', 'add', 'multiply', 'power', 'sign', 'construct',
    'hash', 'select', 'prefix', 'qualify',
  ].map((name, index) => [name, index + 1]),
);

// [level, associativity, tokens]. Those that are spelt out have other uses too.
const infixOperators = [
  ['assign', prec.right, () => [':=']],
  ['or', prec.right, () => ['||', 'or']],
  ['and', prec.right, () => ['&&', '&']],
  ['compare', prec.left, ($) => ['=', '<', '>', $.compare_operator]],
  ['concatenate', prec.right, ($) => [$.concatenate_operator]],
  ['add', prec.left, ($) => ['+', '-', '+.', '-.', '+=', $.add_operator]],
  ['multiply', prec.left, ($) => ['*', 'mod', 'land', 'lor', 'lxor', $.multiply_operator]],
  ['power', prec.right, ($) => ['lsl', 'lsr', 'asr', $.power_operator]],
];

const SYMBOLS = '!$%&*+-./:<=>?@^|~';
const oneOf = (characters) => `[${characters.replace(/[-^]/g, '\\$&')}]`;
const symbolBut = (excluded) => oneOf([...SYMBOLS].filter((c) => !excluded.includes(c)).join(''));
const SYMBOL = oneOf(SYMBOLS);
const SYMBOL_OR_HASH = oneOf(SYMBOLS + '#');
const AFTER_DOT = oneOf('!$%&*+-/:=>?@^|');
const anyOf = (...patterns) => new RegExp(patterns.join('|'));
const bindingOperator = (keyword) => anyOf(`${keyword}${oneOf('$&*+-/<=>@^|')}${AFTER_DOT}*`);

const SPACE = '[ \\t\\f\\r\\n]*';
const LOWER = 'a-z_ß-öø-ÿœšž';
const UPPER = 'A-ZÀ-ÖØ-ÞŒŠŽŸẞ';
const REST = `[${LOWER}${UPPER}0-9'\\u0300-\\u0327]*`;
const LOWER_NAME = `(\\\\#)?[${LOWER}]${REST}`;
const NAME = `(\\\\#)?[${LOWER}${UPPER}]${REST}`;

const tokens = {
  compare_operator: () =>
    anyOf(
      '!=',
      `\\$${SYMBOL}*`,
      `[=>]${SYMBOL}+`,
      `(<${symbolBut('-')}|\\|${symbolBut('|')}|&${symbolBut('&')})${SYMBOL}*`,
      `(<-|\\|\\||&&)${SYMBOL}+`,
    ),

  concatenate_operator: () => anyOf(`[@^]${SYMBOL}*`),

  add_operator: () => anyOf(`(\\+[.=]|-[.>])${SYMBOL}+`, `(\\+${symbolBut('.=')}|-${symbolBut('.>')})${SYMBOL}*`),

  multiply_operator: () => anyOf(`([/%]|\\*${symbolBut('*')})${SYMBOL}*`),

  power_operator: () => anyOf(`\\*\\*${SYMBOL}*`),

  prefix_operator: () => anyOf(`(!=|[~?])${SYMBOL_OR_HASH}+`, `!(#|${symbolBut('=')})${SYMBOL_OR_HASH}*`),

  hash_operator: () => anyOf(`#${SYMBOL_OR_HASH}+`),

  index_operator: () => anyOf(`\\.${AFTER_DOT}${SYMBOL}*`),

  let_operator: () => bindingOperator('let'),

  and_operator: () => bindingOperator('and'),

  identifier: () => anyOf(LOWER_NAME),

  capitalized_identifier: () => anyOf(`[${UPPER}]${REST}`),

  label: () => anyOf(`~${LOWER_NAME}:`),

  optional_label: () => anyOf(`\\?${LOWER_NAME}:`),

  type_variable: () => anyOf(`' *${NAME}`),

  extension_suffix: () => anyOf(`%${SPACE}${NAME}(${SPACE}\\.${SPACE}${NAME})*`),

  number: () =>
    token(
      seq(
        choice(
          /[0-9][0-9_]*(\.[0-9_]*)?([eE][+-]?[0-9][0-9_]*)?/,
          /0[xX][0-9A-Fa-f][0-9A-Fa-f_]*(\.[0-9A-Fa-f_]*)?([pP][+-]?[0-9][0-9_]*)?/,
          /0[oO][0-7][0-7_]*|0[bB][01][01_]*/,
        ),
        optional(/[g-zG-Z]/),
      ),
    ),

  character: () => /'([^\\'\r\n]|\r*\n|\\([\\"'ntbr ]|[0-9]{3}|o[0-7]{3}|x[0-9A-Fa-f]{2}))'/,

  string: () => /"([^\\"]|\\(.|\n))*"/,

  shebang: () => /#![^\n]*/,

  line_directive: () => /#[ \t]*[0-9]+[ \t]*"[^\r\n]*/,
};

module.exports = { PREC, infixOperators, tokens };
