// The rules for items, modules, types and classes.
const { separated, elements, parenthesized, attributes } = require('./combinators');

const items = {
  _structure: ($) => choice($._phrase, seq(optional($._phrase), repeat1(seq(';;', optional($._phrase))))),

  _phrase: ($) => seq(choice($.evaluation, repeat1($.directive), $._item), repeat($._item)),

  evaluation: ($) => seq($._sequence, attributes($)),

  directive: ($) => seq('#', $._name, optional(choice($._constant, $.value_path, $.constructor_path))),

  _item: ($) =>
    choice($._common_item, $.value_definition, $.module_definition, seq(choice($.open, $.include), attributes($)),
      $.class_definition),

  _specification: ($) =>
    choice($._common_item, $.module_specification, $.open_specification, $.include_specification,
      $.class_specification, ';;'),

  _common_item: ($) =>
    choice($.value_specification, $.external, $.type_definition, $.type_extension, $.exception_definition,
      $.module_type_definition, $.class_type_definition, seq($.item_extension, attributes($)), $.floating_attribute),

  value_definition: ($) =>
    choice(
      seq('let', optional('rec'), separated('and', $.binding)),
      seq('let', $.extension_suffix, optional('rec'),
        separated('and', choice($.binding, seq($._value_name, attributes($))))),
    ),

  binding: ($) =>
    seq(
      choice($._pattern, seq($._simple_pattern, $.annotation), seq($._value_name, $.parameters, optional($.annotation))),
      '=', $._sequence, attributes($),
    ),

  parameters: ($) => repeat1(choice($._simple_pattern, $.labelled_parameter, $.abstract_types)),

  labelled_parameter: ($) =>
    choice(
      seq('~', choice($.identifier, parenthesized($.identifier, optional($._constraint)))),
      seq('?', choice($.identifier, parenthesized($.identifier, optional($._constraint), optional($._fallback)))),
      seq($.label, $._simple_pattern),
      seq($.optional_label,
        choice($.identifier, $.wildcard, parenthesized($._pattern, optional($._constraint), optional($._fallback)))),
    ),

  _fallback: ($) => seq('=', $._sequence),

  abstract_types: ($) => parenthesized('type', repeat1($.identifier)),

  _constraint: ($) => seq(':', $._type),

  _coercion: ($) => choice($._constraint, seq(optional($._constraint), ':>', $._type)),

  annotation: ($) =>
    choice($._coercion, seq(':', $.polymorphic_type), seq(':', 'type', repeat1($.identifier), '.', $._type)),

  value_specification: ($) => seq($._val, $._value_name, ':', $._scheme, attributes($)),

  external: ($) => seq($._external, $._value_name, ':', $._scheme, '=', repeat1($._string), attributes($)),

  exception_definition: ($) => seq($._exception, $._extension_constructor, attributes($)),

  open: ($) => seq($._open, $._module_expression),

  open_specification: ($) => seq($._open, $.extended_path, attributes($)),

  _open: ($) => seq('open', optional('!'), optional($.extension_suffix)),

  include: ($) => seq($._include, $._module_expression),

  include_specification: ($) => seq($._include, $._module_type, attributes($)),
};

const modules = {
  module_definition: ($) =>
    seq($._module, choice($.module_binding, seq('rec', separated('and', $.module_binding)))),

  module_binding: ($) =>
    seq($._module_name, repeat($.functor_parameter), optional(seq(':', $._module_type)), '=', $._module_expression,
      attributes($)),

  module_specification: ($) =>
    seq($._module, choice($.module_declaration, $.module_alias, seq('rec', separated('and', $.module_declaration)))),

  module_declaration: ($) => seq($._module_name, repeat($.functor_parameter), ':', $._module_type, attributes($)),

  module_alias: ($) => seq($._module_name, choice(seq('=', $.module_path), seq(':=', $.extended_path)), attributes($)),

  module_type_definition: ($) =>
    seq($._module, $._type_keyword, $._name, optional(seq(choice('=', ':='), $._module_type)), attributes($)),

  functor_parameter: ($) => parenthesized(optional(seq($._module_name, ':', $._module_type))),

  _module_expression: ($) =>
    choice($.module_path, $.structure, $.functor, $.module_application, $._module_in_parentheses, $.extension),

  _module_in_parentheses: ($) => choice($.parenthesized_module, $.unpacked_module),

  structure: ($) => seq('struct', optional($._structure), 'end'),

  functor: ($) => seq('functor', repeat1($.functor_parameter), '->', $._module_expression),

  module_application: ($) => prec(1, seq($._module_expression, choice($._module_in_parentheses, parenthesized()))),

  parenthesized_module: ($) => parenthesized($._module_expression, optional(seq(':', $._module_type))),

  unpacked_module: ($) =>
    parenthesized('val', $._expression, optional(seq(':', $._module_type)), optional(seq(':>', $._module_type))),

  _module_type: ($) =>
    choice($.module_type_path, $.signature, $.functor_type, $.constrained_module_type, $.module_type_of,
      $.parenthesized_module_type, $.extension),

  signature: ($) => seq('sig', repeat($._specification), 'end'),

  functor_type: ($) =>
    prec.right(seq(choice(seq(optional('functor'), repeat1($.functor_parameter)), $._module_type), '->', $._module_type)),

  constrained_module_type: ($) => prec(1, seq($._module_type, 'with', $._module_constraints)),

  _module_constraints: ($) =>
    prec.right(seq(choice($.with_type, $.with_module, $.with_module_type), optional(seq('and', $._module_constraints)))),

  with_type: ($) =>
    seq('type', optional($.type_parameters), $.type_path, choice('=', ':='), optional('private'), $._type,
      repeat($.type_constraint)),

  with_module: ($) => seq('module', $.module_path, choice('=', ':='), $.extended_path),

  with_module_type: ($) => prec(2, seq('module', 'type', $.module_type_path, choice('=', ':='), $._module_type)),

  module_type_of: ($) => seq('module', 'type', 'of', $._module_expression),

  parenthesized_module_type: ($) => parenthesized($._module_type),
};

const declarations = {
  type_definition: ($) => seq($._type_keyword, optional('nonrec'), separated('and', $.type_declaration)),

  type_declaration: ($) =>
    seq(optional($.type_parameters), $.identifier, optional(seq(choice('=', ':='), $._type_information)),
      repeat($.type_constraint), attributes($)),

  _type_information: ($) =>
    choice(seq(optional('private'), $._type), seq(optional(seq($._type, '=')), optional('private'), $._representation)),

  _representation: ($) => choice($.variant_declaration, $.record_declaration, $.extensible_declaration),

  type_constraint: ($) => seq('constraint', $._type, '=', $._type),

  type_parameters: ($) => choice($._type_parameter, parenthesized(separated(',', $._type_parameter))),

  _type_parameter: ($) => seq(optional($.variance), choice($.type_variable, $.wildcard)),

  // `+!` and `!+` are read as operators.
  variance: ($) =>
    choice('!', seq(choice('+', '-'), optional('!')), seq('!', choice('+', '-')), $.add_operator, $.prefix_operator),

  variant_declaration: ($) => choice('|', seq(optional('|'), separated('|', $.constructor_declaration))),

  constructor_declaration: ($) =>
    seq(
      $._constructor_name,
      optional(
        choice(
          seq('of', $._constructor_arguments),
          seq(':', optional($.quantifier), optional(seq($._constructor_arguments, '->')), $._simple_type),
        ),
      ),
    ),

  _constructor_arguments: ($) => choice(separated('*', $._simple_type), $.record_declaration),

  record_declaration: ($) => seq('{', elements($.field_declaration), '}'),

  field_declaration: ($) => seq(optional('mutable'), $.identifier, ':', $._scheme),

  extensible_declaration: () => '..',

  type_extension: ($) =>
    seq($._type_keyword, optional($.type_parameters), $.type_path, '+=', optional('private'), optional('|'),
      separated('|', $._extension_constructor), attributes($)),

  _extension_constructor: ($) => choice($.constructor_declaration, $.constructor_alias),

  constructor_alias: ($) => seq($._constructor_name, '=', $.constructor_path),
};

const types = {
  _scheme: ($) => choice($._type, $.polymorphic_type),

  polymorphic_type: ($) => seq($.quantifier, $._type),

  quantifier: ($) => seq(repeat1($.type_variable), '.'),

  _type: ($) => choice($._arrow_type, $.alias_type),

  alias_type: ($) => seq($._type, 'as', $.type_variable),

  _arrow_type: ($) => choice($._product_type, $.function_type),

  function_type: ($) => prec(1, seq(optional($.type_label), $._product_type, '->', $._arrow_type)),

  type_label: ($) => choice($.optional_label, seq(optional('?'), $.identifier, ':')),

  _product_type: ($) => choice($._simple_type, $.tuple_type),

  tuple_type: ($) => seq($._simple_type, repeat1(seq('*', $._simple_type))),

  _simple_type: ($) =>
    choice($.wildcard, $.type_variable, $.named_type, $.hash_type, $._delimited_type, $.local_open_type),

  _delimited_type: ($) => choice($.parenthesized_type, $.package_type, $.variant_type, $.object_type, $.extension),

  _type_arguments: ($) => choice($._simple_type, parenthesized($._type, repeat1(seq(',', $._type)))),

  named_type: ($) => seq(optional($._type_arguments), $.type_path),

  hash_type: ($) => seq(optional($._type_arguments), '#', $.type_path),

  local_open_type: ($) => seq($.extended_path, '.', $._delimited_type),

  parenthesized_type: ($) => parenthesized($._type),

  package_type: ($) => parenthesized($._module, $._module_type),

  variant_type: ($) =>
    choice(
      seq('[', choice($.tag_specification, seq(optional($._row), '|', $._rows)), ']'),
      seq('[>', optional(seq(optional('|'), $._rows)), ']'),
      seq('[<', optional('|'), $._rows, optional(seq('>', repeat1($.tag))), ']'),
    ),

  _rows: ($) => separated('|', $._row),

  _row: ($) => choice($.tag_specification, $._type),

  tag_specification: ($) => seq($.tag, optional(seq('of', optional('&'), separated('&', $._type)))),

  object_type: ($) => seq('<', repeat(seq($._method_type, ';')), optional(choice($._method_type, '..')), '>'),

  _method_type: ($) => choice(seq($.identifier, ':', $._scheme), $._simple_type),
};

const classes = {
  class_definition: ($) => seq($._class, separated('and', $.class_binding)),

  class_binding: ($) =>
    seq($.class_head, optional($.parameters), optional(seq(':', $._class_type)), '=', $._class_expression, attributes($)),

  class_specification: ($) => seq($._class, separated('and', $.class_declaration)),

  class_declaration: ($) => seq($.class_head, ':', $._class_type, attributes($)),

  class_type_definition: ($) => seq($._class, $._type_keyword, separated('and', $.class_type_binding)),

  class_type_binding: ($) => seq($.class_head, '=', $._class_body_type, attributes($)),

  class_head: ($) => seq(optional('virtual'), optional(seq('[', separated(',', $._type_parameter), ']')), $.identifier),

  _class_arguments: ($) => seq('[', separated(',', $._type), ']'),

  _class_expression: ($) => choice($._simple_class, $.class_function, $.class_application, $.class_let, $.extension),

  _simple_class: ($) => choice($.named_class, $.object, $.parenthesized_class),

  named_class: ($) => seq(optional($._class_arguments), $.field_path),

  parenthesized_class: ($) => parenthesized($._class_expression, optional(seq(':', $._class_type))),

  class_function: ($) => seq('fun', $.parameters, '->', $._class_expression),

  class_application: ($) => seq($._simple_class, repeat1($._argument)),

  class_let: ($) => seq(choice($.value_definition, seq('let', $._open, $.module_path)), 'in', $._class_expression),

  object: ($) =>
    seq($._object, optional(parenthesized($._pattern, optional($._constraint))), repeat($._class_field), 'end'),

  _class_field: ($) =>
    choice(
      seq(choice($.inheritance, $.instance_variable, $.method, $.initializer, $.type_constraint, $.item_extension),
        attributes($)),
      $.floating_attribute,
    ),

  inheritance: ($) => seq('inherit', optional('!'), $._class_expression, optional(seq('as', $.identifier))),

  instance_variable: ($) =>
    seq($._variable_head, choice($._constraint, seq(optional($._coercion), '=', $._sequence))),

  _variable_head: ($) => seq('val', optional('!'), repeat(choice('mutable', 'virtual')), $.identifier),

  method: ($) =>
    seq($._method_head, choice($.annotation, seq(optional($.parameters), optional($.annotation), '=', $._sequence))),

  _method_head: ($) => seq('method', optional('!'), repeat(choice('private', 'virtual')), $.identifier),

  initializer: ($) => seq('initializer', $._sequence),

  _class_type: ($) => choice($._class_body_type, $.class_function_type),

  class_function_type: ($) => seq(optional($.type_label), $._product_type, '->', $._class_type),

  _class_body_type: ($) => choice($.named_class_type, $.class_signature, $.class_open_type, $.extension),

  named_class_type: ($) => seq(optional($._class_arguments), $.type_path),

  class_open_type: ($) => seq('let', $._open, $.module_path, 'in', $._class_body_type),

  class_signature: ($) =>
    seq('object', optional($.parenthesized_type),
      repeat(choice(seq($.field_specification, attributes($)), $.floating_attribute)), 'end'),

  field_specification: ($) =>
    choice(seq('inherit', $._class_body_type), seq($._variable_head, $._constraint), seq($._method_head, ':', $._scheme),
      $.type_constraint, $.item_extension),
};

module.exports = { ...items, ...modules, ...declarations, ...types, ...classes };
