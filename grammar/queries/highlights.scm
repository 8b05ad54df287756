; Where several patterns match a node, the last one wins.

(identifier) @variable
(parameters (identifier) @variable.parameter)
(parameters (typed_pattern . (identifier) @variable.parameter))
(labelled_parameter . (identifier) @variable.parameter)
(binding . (identifier) @function . (parameters))
(binding . (identifier) @function . [(fun_expression) (function_expression)])
(external (identifier) @function)
(method (identifier) @function.method)
(method_call (identifier) @function.method)
(application . (value_path (identifier) @function.call))

(capitalized_identifier) @module
(constructor_path (capitalized_identifier) @constructor .)
(constructor_declaration (capitalized_identifier) @constructor)
(constructor_alias (capitalized_identifier) @constructor)
(tag (_) @constructor)
(field_path (identifier) @property)
(field_declaration (identifier) @property)
(type_path (identifier) @type)
(type_declaration (identifier) @type)
(type_variable) @type
[(label) (optional_label)] @label

(number) @number
(character) @character
[(string) (quoted_string)] @string
[(boolean) (empty_brackets)] @constant.builtin

[(comment) (line_directive) (shebang)] @comment
[(attribute) (item_attribute) (floating_attribute) (extension) (item_extension) (extension_suffix)] @attribute

[
  (compare_operator) (concatenate_operator) (add_operator) (multiply_operator) (power_operator)
  (prefix_operator) (hash_operator) (index_operator)
  "::" "<-" "->" "=" "|" ".." ":=" ":>" "||" "&&" "&" "<" ">" "+" "-" "+." "-." "+=" "*" "!" "#"
  "or" "mod" "land" "lor" "lxor" "lsl" "lsr" "asr"
] @operator
["(" ")" "[" "]" "[|" "|]" "[<" "[>" "{" "}" "{<" ">}"] @punctuation.bracket
["," "." ":" ";" ";;"] @punctuation.delimiter

[
  (let_operator) (and_operator)
  "and" "as" "assert" "begin" "class" "constraint" "do" "done" "downto" "effect" "else" "end" "exception"
  "external" "for" "fun" "function" "functor" "if" "in" "include" "inherit" "initializer" "lazy" "let" "match"
  "method" "module" "mutable" "new" "nonrec" "object" "of" "open" "private" "rec" "sig" "struct" "then" "to"
  "try" "type" "val" "virtual" "when" "while" "with"
] @keyword
