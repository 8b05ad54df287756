// OCaml 4.13 to 5.3, after chapters 11 and 12 of its manual. The grammar is LR(1) and must stay free of
// `conflicts` and aliases: frontend/syntax walks its table, and finds the tokens in it by their names.
// After a change, run `tree-sitter generate --abi 14` here.
const { separated, elements, parenthesized, bracketed, qualified, anyToken, attributes } = require('./combinators');
const definitions = require('./definitions');
const { PREC, infixOperators, tokens } = require('./tokens');

// `_match` is `match` or `match%name`. As rules of their own, these add few states to the table.
const EXTENSIBLE = `assert begin class exception external for fun function if include lazy match module new
  object try type val while`.split(/\s+/);
const extensibleKeywords = Object.fromEntries(
  EXTENSIBLE.map((word) => [`_${word}`, ($) => seq(word, optional($.extension_suffix))]),
);

const expressions = {
  _sequence: ($) => choice($._expression, $.sequence_expression),

  sequence_expression: ($) =>
    prec.right(PREC.sequence, seq($._expression, ';', optional(seq(optional($.extension_suffix), $._sequence)))),

  _expression: ($) =>
    choice($._simple_expression, $.application, $.assert_expression, $.lazy_expression, $.sign_expression,
      $.infix_expression, $.attributed_expression, $.tuple_expression, $.update_expression, $.if_expression,
      $.while_expression, $.for_expression, $.let_expression, $.let_operator_expression, $.let_item_expression,
      $.fun_expression, $.function_expression, $.match_expression, $.try_expression),

  application: ($) => seq($._simple_expression, repeat1($._argument)),

  _argument: ($) => choice($._simple_expression, $.labelled_argument),

  labelled_argument: ($) =>
    choice(
      seq(choice($.label, $.optional_label), $._simple_expression),
      seq(choice('~', '?'), $.identifier),
      seq('~', parenthesized($.identifier, $._coercion)),
    ),

  assert_expression: ($) => seq($._assert, $._simple_expression),

  lazy_expression: ($) => seq($._lazy, $._simple_expression),

  sign_expression: ($) => prec(PREC.sign, seq(choice('+', '-', '+.', '-.'), $._expression)),

  infix_expression: ($) =>
    choice(
      prec.right(PREC.cons, seq($._expression, '::', $._expression)),
      ...infixOperators.map(([level, associativity]) =>
        associativity(PREC[level], seq($._expression, $[`_${level}`], $._expression))),
    ),

  ...Object.fromEntries(infixOperators.map(([level, , words]) => [`_${level}`, ($) => anyToken(words($))])),

  attributed_expression: ($) => prec(PREC.attribute, seq($._expression, $.attribute)),

  tuple_expression: ($) => prec(PREC.tuple, $._components),

  _components: ($) => prec.left(PREC.comma, seq(choice($._components, $._expression), ',', $._expression)),

  update_expression: ($) =>
    prec(PREC.update, seq(choice($.field_expression, $.index_expression, $.identifier), '<-', $._expression)),

  if_expression: ($) =>
    prec.right(PREC.if, seq($._if, $._sequence, 'then', $._expression, optional(seq('else', $._expression)))),

  while_expression: ($) => seq($._while, $._sequence, 'do', $._sequence, 'done'),

  for_expression: ($) =>
    seq($._for, $._pattern, '=', $._sequence, choice('to', 'downto'), $._sequence, 'do', $._sequence, 'done'),

  let_expression: ($) => seq($.value_definition, 'in', $._sequence),

  let_operator_expression: ($) =>
    seq($.let_operator, separated($.and_operator, choice($.binding, $._value_name)), 'in', $._sequence),

  let_item_expression: ($) => seq('let', choice($.open, $.local_module, $.local_exception), 'in', $._sequence),

  local_module: ($) => seq($._module, $.module_binding),

  // The precedence rules out an exception pattern.
  local_exception: ($) => prec(1, seq('exception', optional($.extension_suffix), $.constructor_declaration)),

  fun_expression: ($) => seq($._fun, $.parameters, optional(seq(':', $._simple_type)), '->', $._sequence),

  function_expression: ($) => seq($._function, optional('|'), $._cases),

  match_expression: ($) => seq($._match, $._sequence, 'with', optional('|'), $._cases),

  try_expression: ($) => seq($._try, $._sequence, 'with', optional('|'), $._cases),

  _cases: ($) => prec.right(seq($.case, optional(seq('|', $._cases)))),

  case: ($) => seq($._pattern, choice(seq(optional(seq('when', $._sequence)), '->', $._sequence), seq('->', '.'))),

  _simple_expression: ($) =>
    choice($._constant, $.value_path, $.constructor_path, $.tag, $._bracketed_expression, $.typed_expression, $.block,
      $.prefix_expression, $.field_expression, $.index_expression, $.local_open_expression, $.hash_expression,
      $.method_call, $.new_expression, $.object, $.extension),

  _bracketed_expression: ($) =>
    choice($.parenthesized_expression, $.list_expression, $.array_expression, $.record_expression,
      $.package_expression, $.object_copy),

  parenthesized_expression: ($) => parenthesized($._sequence),

  typed_expression: ($) => parenthesized($._sequence, $._coercion),

  block: ($) => seq($._begin, optional($._sequence), 'end'),

  list_expression: ($) => seq('[', $._elements, ']'),

  array_expression: ($) => seq('[|', optional($._elements), '|]'),

  _elements: ($) => elements($._expression),

  record_expression: ($) => seq('{', optional(seq($._simple_expression, 'with')), elements($.field_value), '}'),

  field_value: ($) => seq($.field_path, optional($._coercion), optional(seq('=', $._expression))),

  package_expression: ($) => parenthesized($._module, $._module_expression, optional(seq(':', $._module_type))),

  object_copy: ($) => seq('{<', optional(elements(seq($.identifier, optional(seq('=', $._expression))))), '>}'),

  prefix_expression: ($) => prec(PREC.prefix, seq(choice('!', $.prefix_operator), $._simple_expression)),

  field_expression: ($) => prec(PREC.select, seq($._simple_expression, '.', $.field_path)),

  index_expression: ($) =>
    prec(PREC.select,
      seq($._simple_expression, choice('.', seq(optional(seq('.', $.module_path)), $.index_operator)), $._index)),

  _index: ($) => bracketed($._sequence),

  local_open_expression: ($) => seq($._qualifier, choice($._bracketed_expression, $.empty_brackets)),

  hash_expression: ($) => prec.left(PREC.hash, seq($._simple_expression, $.hash_operator, $._simple_expression)),

  method_call: ($) => prec.left(PREC.hash, seq($._simple_expression, '#', $.identifier)),

  new_expression: ($) => seq($._new, $.field_path),
};

const patterns = {
  _pattern: ($) =>
    choice($._simple_pattern, $.constructor_pattern, $.lazy_pattern, $.exception_pattern, $.effect_pattern,
      $.cons_pattern, $.attributed_pattern, $.tuple_pattern, $.or_pattern, $.alias_pattern),

  constructor_pattern: ($) =>
    prec(PREC.construct,
      choice(seq(choice($.constructor_path, $.tag), $._pattern), seq($.constructor_path, $.abstract_types, $._simple_pattern))),

  lazy_pattern: ($) => seq($._lazy, $._simple_pattern),

  exception_pattern: ($) => prec(PREC.construct, seq($._exception, $._pattern)),

  effect_pattern: ($) => seq('effect', choice($._simple_pattern, $.constructor_pattern), ',', $._simple_pattern),

  cons_pattern: ($) => prec.right(PREC.cons, seq($._pattern, '::', $._pattern)),

  attributed_pattern: ($) => prec(PREC.attribute, seq($._pattern, $.attribute)),

  tuple_pattern: ($) => prec(PREC.tuple, $._pattern_components),

  _pattern_components: ($) => prec.left(PREC.comma, seq(choice($._pattern_components, $._pattern), ',', $._pattern)),

  or_pattern: ($) => prec.left(PREC.alternative, seq($._pattern, '|', $._pattern)),

  alias_pattern: ($) => prec(PREC.alias, seq($._pattern, 'as', $._value_name)),

  _simple_pattern: ($) =>
    choice($._constant, $.wildcard, $._value_name, $.constructor_path, $.tag, $.signed_number, $.range_pattern,
      $._bracketed_pattern, $.typed_pattern, $.tags_pattern, $.package_pattern, $.local_open_pattern, $.extension),

  _bracketed_pattern: ($) => choice($.parenthesized_pattern, $.list_pattern, $.array_pattern, $.record_pattern),

  signed_number: ($) => seq(choice('+', '-'), $.number),

  range_pattern: ($) => seq($.character, '..', $.character),

  parenthesized_pattern: ($) => parenthesized($._pattern),

  typed_pattern: ($) => parenthesized($._pattern, $._constraint),

  list_pattern: ($) => seq('[', elements($._pattern), ']'),

  array_pattern: ($) => seq('[|', optional(elements($._pattern)), '|]'),

  record_pattern: ($) => seq('{', separated(';', $.field_pattern), optional(seq(';', '_')), optional(';'), '}'),

  field_pattern: ($) => seq($.field_path, optional($._constraint), optional(seq('=', $._pattern))),

  tags_pattern: ($) => seq('#', $.type_path),

  package_pattern: ($) => parenthesized($._module, $._module_name, optional(seq(':', $._module_type))),

  local_open_pattern: ($) => seq($._qualifier, choice($._bracketed_pattern, $.empty_brackets)),

  wildcard: () => '_',
};

const names = {
  _qualifier: ($) => prec(PREC.qualify, qualified($, seq($.capitalized_identifier, '.'))),

  value_path: ($) => qualified($, $._value_name),

  constructor_path: ($) =>
    choice(qualified($, choice($.capitalized_identifier, $.cons_name)), $.boolean, $.empty_brackets),

  field_path: ($) => qualified($, $.identifier),

  module_path: ($) => qualified($, $.capitalized_identifier),

  extended_path: ($) =>
    choice(
      seq(optional(seq($.extended_path, '.')), $.capitalized_identifier),
      seq($.extended_path, parenthesized($.extended_path)),
    ),

  type_path: ($) => seq(optional(seq($.extended_path, '.')), $.identifier),

  module_type_path: ($) => seq(optional(seq($.extended_path, '.')), $._name),

  _name: ($) => choice($.identifier, $.capitalized_identifier),

  _value_name: ($) => choice($.identifier, $.operator_name),

  _module_name: ($) => choice($.capitalized_identifier, $.wildcard),

  _constructor_name: ($) => choice($.capitalized_identifier, $.cons_name, $.boolean, $.empty_brackets),

  cons_name: () => parenthesized('::'),

  boolean: () => choice('true', 'false'),

  empty_brackets: () => choice(seq('(', ')'), seq('[', ']')),

  tag: ($) => seq('`', $._name),

  operator_name: ($) => parenthesized($._operator),

  _operator: ($) =>
    choice(
      ...infixOperators.map(([level]) => $[`_${level}`]),
      '!', $.prefix_operator, $.hash_operator, $.let_operator, $.and_operator,
      seq($.index_operator, bracketed(optional(seq(';', '..'))), optional('<-')),
    ),

  _constant: ($) => choice($.number, $.character, $._string),

  _string: ($) => choice($.string, $.quoted_string),
};

const { _type: _type_keyword, ...keywords } = extensibleKeywords;

module.exports = grammar({
  name: 'verify_ml',

  externals: ($) => [
    $.comment, $.quoted_string, $.attribute, $.item_attribute, $.floating_attribute, $.extension, $.item_extension,
  ],

  // An attribute may stand almost anywhere. After an expression or a pattern it also ends the operand of a
  // tighter operator, so there it has rules of its own.
  extras: ($) => [/[ \t\f\r\n]/, $.comment, $.line_directive, $.attribute],

  word: ($) => $.identifier,

  inline: ($) => [$._name, $._value_name, $._module_name],

  rules: {
    // Nothing in its text tells an interface from an implementation, so the caller puts `sig` before one.
    source_file: ($) => choice(seq(optional($.shebang), optional($._structure)), seq('sig', repeat($._specification))),

    ...definitions, ...expressions, ...patterns, ...names, ...keywords, _type_keyword, ...tokens,
  },
});
