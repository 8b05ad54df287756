// The subset of OCaml that `verify` reads. The grammar is LR(1) and must stay free of `conflicts`:
// frontend/syntax relies on the parser stopping at the first token that cannot continue a program.
// After a change, run `tree-sitter generate` here.

// Loosest first, as in OCaml's own parser. `let`, `match`, `fun` and the like have no level, so that
// they extend as far to the right as they can.
const PREC = Object.fromEntries(
  [
    'sequence', 'if', 'update', 'assign', 'alias', 'alternative', 'tuple', 'comma', 'or', 'and',
    'compare', 'concatenate', 'attribute', 'cons', 'add', 'multiply', 'power', 'sign', 'construct',
    'select', 'prefix', 'qualify',
  ].map((name, index) => [name, index + 1]),
);

const SYMBOLS = '!$%&*+-./:<=>?@^|~';
const oneOf = (characters) => `[${characters.replace(/[-^]/g, '\\$&')}]`;
const SYMBOL = oneOf(SYMBOLS);
const symbolBut = (excluded) => oneOf(SYMBOLS.replace(excluded, ''));
const anyOf = (...patterns) => new RegExp(patterns.join('|'));
const bindingOperator = (keyword) => new RegExp(keyword + oneOf('$&*+-/<=>@^|') + oneOf('!$%&*+-/:=>?@^|') + '*');

// [level, associativity, tokens]. `=`, `+`, `-` and `*` stand apart because they have other uses.
const infixOperators = ($) => [
  [PREC.assign, prec.right, [':=']],
  [PREC.or, prec.right, ['||', 'or']],
  [PREC.and, prec.right, [$._and_operator]],
  [PREC.compare, prec.left, ['=', $._compare_operator]],
  [PREC.concatenate, prec.right, [$._concatenate_operator]],
  [PREC.add, prec.left, ['+', '-', $._add_operator]],
  [PREC.multiply, prec.left, ['*', 'mod', 'land', 'lor', 'lxor', $._multiply_operator]],
  [PREC.power, prec.right, ['lsl', 'lsr', 'asr', $._power_operator]],
];

const separated = (separator, rule) => seq(rule, repeat(seq(separator, rule)));
const elements = (rule) => seq(separated(';', rule), optional(';'));
const parenthesized = (...rules) => seq('(', ...rules, ')');
const operator = ($, ...tokens) => choice(...tokens.map((token) => alias(token, $.operator)));
const qualified = ($, name) => seq(optional($._qualifier), name);

module.exports = grammar({
  name: 'verify_ml',

  externals: ($) => [$.comment, $.quoted_string, $.attribute, $.item_attribute],

  // An attribute may stand anywhere. After an expression or a pattern it also ends the operand of a
  // tighter operator, so there it has rules of its own.
  extras: ($) => [/[ \t\f\r\n]/, $.comment, $.line_directive, $.attribute, $.item_attribute],

  word: ($) => $.identifier,

  inline: ($) => [$._value_name, $._module_name, $._constructor_name],

  rules: {
    source_file: ($) => seq(optional($.shebang), optional($._structure)),

    // Items

    _structure: ($) => choice($._phrase, seq(optional($._phrase), repeat1(seq(';;', optional($._phrase))))),

    _phrase: ($) => seq(choice($._sequence, $._item), repeat($._item)),

    _item: ($) =>
      choice(
        $.value_definition,
        $.type_definition,
        $.exception_definition,
        $.external,
        $.module_definition,
        $.open,
        $.include,
      ),

    value_definition: ($) => seq('let', optional('rec'), separated('and', $.binding)),

    binding: ($) =>
      seq(
        choice(
          $._pattern,
          seq($._simple_pattern, $.annotation),
          seq($._value_name, $.parameters, optional($.annotation)),
        ),
        '=',
        $._sequence,
      ),

    parameters: ($) => repeat1($._simple_pattern),

    annotation: ($) => seq(':', optional($.quantifier), $._type),

    quantifier: ($) => seq(repeat1($.type_variable), '.'),

    external: ($) => seq('external', $._value_name, ':', $._type, '=', repeat1($._string)),

    exception_definition: ($) => seq('exception', $.constructor_declaration),

    module_definition: ($) => seq('module', $._module_name, '=', choice($.structure, $.module_path)),

    structure: ($) => seq('struct', optional($._structure), 'end'),

    open: ($) => seq('open', optional('!'), $.module_path),

    include: ($) => seq('include', $.module_path),

    // Type declarations

    type_definition: ($) => seq('type', optional('nonrec'), separated('and', $.type_declaration)),

    type_declaration: ($) =>
      seq(
        optional($.type_parameters),
        alias($.identifier, $.type_name),
        optional(seq('=', choice($._type, $.variant_declaration, $.record_declaration))),
      ),

    type_parameters: ($) => choice($._type_parameter, parenthesized(separated(',', $._type_parameter))),

    _type_parameter: ($) => seq(optional(choice('+', '-')), optional('!'), choice($.type_variable, $.wildcard)),

    variant_declaration: ($) => seq(optional('|'), separated('|', $.constructor_declaration)),

    constructor_declaration: ($) => seq($._constructor_name, optional(seq('of', separated('*', $._simple_type)))),

    record_declaration: ($) => seq('{', elements($.field_declaration), '}'),

    field_declaration: ($) => seq(optional('mutable'), alias($.identifier, $.field_name), ':', $._type),

    // Types

    _type: ($) => choice($._simple_type, $.tuple_type, $.function_type),

    function_type: ($) => seq(choice($._simple_type, $.tuple_type), '->', $._type),

    tuple_type: ($) => seq($._simple_type, repeat1(seq('*', $._simple_type))),

    _simple_type: ($) => choice($.wildcard, $.type_variable, $.named_type, $.parenthesized_type),

    named_type: ($) =>
      seq(optional(choice($._simple_type, parenthesized($._type, repeat1(seq(',', $._type))))), $.type_path),

    parenthesized_type: ($) => parenthesized($._type),

    // Expressions

    _sequence: ($) => choice($._expression, $.sequence_expression),

    sequence_expression: ($) => prec.right(PREC.sequence, seq($._expression, ';', optional($._sequence))),

    _expression: ($) =>
      choice(
        $._simple_expression,
        $.application,
        $.assert_expression,
        $.sign_expression,
        $.infix_expression,
        $.cons_expression,
        $.attributed_expression,
        $.tuple_expression,
        $.update_expression,
        $.if_expression,
        $.while_expression,
        $.for_expression,
        $.let_expression,
        $.let_operator_expression,
        $.let_open_expression,
        $.fun_expression,
        $.function_expression,
        $.match_expression,
        $.try_expression,
      ),

    application: ($) => seq($._simple_expression, repeat1($._simple_expression)),

    assert_expression: ($) => seq('assert', $._simple_expression),

    sign_expression: ($) => prec(PREC.sign, seq(operator($, '+', '-'), $._expression)),

    infix_expression: ($) =>
      choice(
        ...infixOperators($).map(([level, associativity, tokens]) =>
          associativity(level, seq($._expression, operator($, ...tokens), $._expression)),
        ),
      ),

    cons_expression: ($) => prec.right(PREC.cons, seq($._expression, '::', $._expression)),

    attributed_expression: ($) => prec(PREC.attribute, seq($._expression, $.attribute)),

    tuple_expression: ($) => prec(PREC.tuple, $._components),

    _components: ($) => prec.left(PREC.comma, seq(choice($._components, $._expression), ',', $._expression)),

    update_expression: ($) =>
      prec(PREC.update, seq(choice($.field_expression, $.array_element, $.string_element), '<-', $._expression)),

    if_expression: ($) =>
      prec.right(PREC.if, seq('if', $._sequence, 'then', $._expression, optional(seq('else', $._expression)))),

    while_expression: ($) => seq('while', $._sequence, 'do', $._sequence, 'done'),

    for_expression: ($) =>
      seq('for', $._pattern, '=', $._sequence, choice('to', 'downto'), $._sequence, 'do', $._sequence, 'done'),

    let_expression: ($) => seq($.value_definition, 'in', $._sequence),

    let_operator_expression: ($) =>
      seq(
        operator($, $._let_operator),
        $._operator_binding,
        repeat(seq(operator($, $._and_binding_operator), $._operator_binding)),
        'in',
        $._sequence,
      ),

    _operator_binding: ($) => choice($.binding, $._value_name),

    let_open_expression: ($) => seq('let', $.open, 'in', $._sequence),

    fun_expression: ($) => seq('fun', $.parameters, optional(seq(':', $._simple_type)), '->', $._sequence),

    function_expression: ($) => seq('function', optional('|'), $._cases),

    match_expression: ($) => seq('match', $._sequence, 'with', optional('|'), $._cases),

    try_expression: ($) => seq('try', $._sequence, 'with', optional('|'), $._cases),

    _cases: ($) => prec.right(seq($.case, optional(seq('|', $._cases)))),

    case: ($) => seq($._pattern, optional(seq('when', $._sequence)), '->', $._sequence),

    _simple_expression: ($) =>
      choice(
        $._constant,
        $.value_path,
        $.constructor_path,
        $._bracketed_expression,
        $.typed_expression,
        $.block,
        $.prefix_expression,
        $.field_expression,
        $.array_element,
        $.string_element,
        $.local_open_expression,
      ),

    _bracketed_expression: ($) =>
      choice($.parenthesized_expression, $.list_expression, $.array_expression, $.record_expression),

    parenthesized_expression: ($) => parenthesized($._sequence),

    typed_expression: ($) => parenthesized($._sequence, ':', $._type),

    block: ($) => seq('begin', optional($._sequence), 'end'),

    list_expression: ($) => seq('[', optional(elements($._expression)), ']'),

    array_expression: ($) => seq('[|', optional(elements($._expression)), '|]'),

    record_expression: ($) =>
      seq('{', optional(seq($._simple_expression, 'with')), elements($.field_value), '}'),

    field_value: ($) => seq($.field_path, optional($.annotation), optional(seq('=', $._expression))),

    prefix_expression: ($) => prec(PREC.prefix, seq(operator($, '!', $._prefix_operator), $._simple_expression)),

    field_expression: ($) => prec(PREC.select, seq($._simple_expression, '.', $.field_path)),

    array_element: ($) => prec(PREC.select, seq($._simple_expression, '.', '(', $._sequence, ')')),

    string_element: ($) => prec(PREC.select, seq($._simple_expression, '.', '[', $._sequence, ']')),

    local_open_expression: ($) => seq($._qualifier, choice($._bracketed_expression, $.unit)),

    // Patterns

    _pattern: ($) =>
      choice(
        $._simple_pattern,
        $.constructor_pattern,
        $.exception_pattern,
        $.cons_pattern,
        $.attributed_pattern,
        $.tuple_pattern,
        $.or_pattern,
        $.alias_pattern,
      ),

    constructor_pattern: ($) => prec(PREC.construct, seq($.constructor_path, $._pattern)),

    exception_pattern: ($) => prec(PREC.construct, seq('exception', $._pattern)),

    cons_pattern: ($) => prec.right(PREC.cons, seq($._pattern, '::', $._pattern)),

    attributed_pattern: ($) => prec(PREC.attribute, seq($._pattern, $.attribute)),

    tuple_pattern: ($) => prec(PREC.tuple, $._pattern_components),

    _pattern_components: ($) =>
      prec.left(PREC.comma, seq(choice($._pattern_components, $._pattern), ',', $._pattern)),

    or_pattern: ($) => prec.left(PREC.alternative, seq($._pattern, '|', $._pattern)),

    alias_pattern: ($) => prec(PREC.alias, seq($._pattern, 'as', $._value_name)),

    _simple_pattern: ($) =>
      choice(
        $._constant,
        $.wildcard,
        $._value_name,
        $.constructor_path,
        $.signed_integer,
        $.range_pattern,
        $.parenthesized_pattern,
        $.typed_pattern,
        $.list_pattern,
        $.array_pattern,
        $.record_pattern,
      ),

    signed_integer: ($) => seq(operator($, '+', '-'), $.integer),

    range_pattern: ($) => seq($.character, '..', $.character),

    parenthesized_pattern: ($) => parenthesized($._pattern),

    typed_pattern: ($) => parenthesized($._pattern, ':', $._type),

    list_pattern: ($) => seq('[', optional(elements($._pattern)), ']'),

    array_pattern: ($) => seq('[|', optional(elements($._pattern)), '|]'),

    record_pattern: ($) => seq('{', separated(';', $.field_pattern), optional(seq(';', '_')), optional(';'), '}'),

    field_pattern: ($) => seq($.field_path, optional($.annotation), optional(seq('=', $._pattern))),

    wildcard: () => '_',

    // Names

    _qualifier: ($) => prec(PREC.qualify, qualified($, seq($._module_name, '.'))),

    value_path: ($) => qualified($, $._value_name),

    constructor_path: ($) => qualified($, choice($._constructor_name, parenthesized(operator($, '::')))),

    field_path: ($) => qualified($, alias($.identifier, $.field_name)),

    type_path: ($) => qualified($, alias($.identifier, $.type_name)),

    module_path: ($) => qualified($, $._module_name),

    _value_name: ($) => choice($.identifier, $.operator_name),

    _module_name: ($) => alias($._capitalized_identifier, $.module_name),

    _constructor_name: ($) => alias($._capitalized_identifier, $.constructor_name),

    operator_name: ($) =>
      parenthesized(
        operator(
          $,
          ...infixOperators($).flatMap(([, , tokens]) => tokens),
          '!',
          $._prefix_operator,
          $._let_operator,
          $._and_binding_operator,
        ),
      ),

    // Tokens

    _and_operator: () => /&&?/,

    _compare_operator: () =>
      anyOf(
        '!=',
        '<',
        `[>$]${SYMBOL}*`,
        `=${SYMBOL}+`,
        `(<${symbolBut('-')}|\\|${symbolBut('|')}|&${symbolBut('&')})${SYMBOL}*`,
        `(<-|\\|\\||&&)${SYMBOL}+`,
      ),

    _concatenate_operator: () => anyOf(`[@^]${SYMBOL}*`),

    _add_operator: () => anyOf(`(\\+|->)${SYMBOL}+`, `-${symbolBut('>')}${SYMBOL}*`),

    _multiply_operator: () => anyOf(`([/%]|\\*${symbolBut('*')})${SYMBOL}*`),

    _power_operator: () => anyOf(`\\*\\*${SYMBOL}*`),

    _prefix_operator: () => anyOf(`(!=|[~?])${SYMBOL}+`, `!${symbolBut('=')}${SYMBOL}*`),

    _let_operator: () => bindingOperator('let'),

    _and_binding_operator: () => bindingOperator('and'),

    identifier: () => /[a-z_][A-Za-z0-9_']*/,

    _capitalized_identifier: () => /[A-Z][A-Za-z0-9_']*/,

    _constant: ($) => choice($.integer, $.character, $._string, $.boolean, $.unit),

    _string: ($) => choice($.string, $.quoted_string),

    boolean: () => choice('true', 'false'),

    unit: () => seq('(', ')'),

    integer: () => /[0-9][0-9_]*|0[xX][0-9A-Fa-f][0-9A-Fa-f_]*|0[oO][0-7][0-7_]*|0[bB][01][01_]*/,

    character: () => /'([^\\'\r\n]|\r*\n|\\([\\"'ntbr ]|[0-9]{3}|o[0-7]{3}|x[0-9A-Fa-f]{2}))'/,

    string: () => /"([^\\"]|\\(.|\n))*"/,

    type_variable: () => /'[A-Za-z_][A-Za-z0-9_']*/,

    shebang: () => /#![^\n]*/,

    line_directive: () => /#[ \t]*[0-9]+[ \t]*"[^\r\n]*/,
  },
});
