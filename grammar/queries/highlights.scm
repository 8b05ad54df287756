; Where several patterns match a node, the last one wins.

(identifier) @variable
(parameters (identifier) @variable.parameter)
(parameters (typed_pattern . (identifier) @variable.parameter))
(binding . (identifier) @function (parameters))
(binding . (identifier) @function . [(fun_expression) (function_expression)])
(external (identifier) @function)
(application . (value_path (identifier) @function.call))

(module_name) @module
(constructor_name) @constructor
(field_name) @property
[(type_name) (type_variable)] @type

(integer) @number
(character) @character
[(string) (quoted_string)] @string
[(boolean) (unit)] @constant.builtin

[(comment) (line_directive) (shebang)] @comment
[(attribute) (item_attribute)] @attribute

[(operator) "::" "<-" "->" "=" "|" ".."] @operator
["(" ")" "[" "]" "[|" "|]" "{" "}"] @punctuation.bracket
["," "." ":" ";" ";;"] @punctuation.delimiter

[
  "and" "as" "assert" "begin" "do" "done" "downto" "else" "end" "exception" "external" "for" "fun"
  "function" "if" "in" "include" "let" "match" "module" "mutable" "nonrec" "of" "open" "rec" "struct"
  "then" "to" "try" "type" "when" "while" "with"
] @keyword
