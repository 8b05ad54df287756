"""Our library as a module that the real `ocaml` can load."""

import re

from names import MODULES, source_of

# The primitives of the compiler that do the same. They stay externals, so that `&&` stays lazy.
COMPILER_PRIMITIVES = {
    "%add": "%addint", "%sub": "%subint", "%mul": "%mulint", "%neg": "%negint",
    "%not": "%boolnot", "%and": "%sequand", "%or": "%sequor",
    "%equal": "%equal", "%not_equal": "%notequal", "%compare": "%compare", "%same": "%eq",
    "%less": "%lessthan", "%less_equal": "%lessequal",
    "%greater": "%greaterthan", "%greater_equal": "%greaterequal",
    "%apply": "%apply", "%revapply": "%revapply", "%raise": "%raise", "%identity": "%identity",
    "%array_length": "%array_length",
}  # fmt: skip

# The other primitives, each named as in the library. A broken precondition ends the whole script, since
# an exception could pass for the one that the real function raises.
PRIMITIVES = """
module Primitive = struct
  let require name holds = if not holds then (prerr_endline ("precondition of " ^ name); Stdlib.exit 1)
  let unwritten = Obj.repr (ref ())
  let in_range a i = 0 <= i && i < Array.length a
  let div a b = require "%div" (b <> 0); a / b
  let mod_ a b = require "%mod" (b <> 0); a mod b
  let exit = exit
  let explode s = List.of_seq (String.to_seq s)
  let implode chars = String.of_seq (List.to_seq chars)
  let choose_int = read_int
  let choose_bool = Random.bool
  let choose_below n = require "%choose_below" (0 < n && n < 1 lsl 30); Random.int n
  let array_make n x = require "%array_make" (n >= 0); Array.make n x
  let array_blank n = require "%array_blank" (n >= 0); Array.make n (Obj.obj unwritten)
  let array_get a i = require "%array_get" (in_range a i && Obj.repr a.(i) != unwritten); a.(i)
  let array_set a i x = require "%array_set" (in_range a i); a.(i) <- x
end
"""

EXTERNAL = re.compile(r'^external (\( \S+ \)|\w+) : (.*) = "(%\w+)"$', re.M)


def _implemented(external: re.Match[str]) -> str:
    name, signature, primitive = external.groups()
    if primitive in COMPILER_PRIMITIVES:
        return f'external {name} : {signature} = "{COMPILER_PRIMITIVES[primitive]}"'
    return f"let {name} : {signature} = Primitive.{'mod_' if primitive == '%mod' else primitive[1:]}"


def ported_library() -> str:
    """Defines `Ours`, which replaces Stdlib when opened. It shares Stdlib's types, to compare signatures."""
    parts = []
    for module in MODULES:
        body = f'\n# 1 "{module.lower()}.ml"\n' + EXTERNAL.sub(_implemented, source_of(module))
        if module == "Stdlib":
            body = body.replace("type 'a ref =", "type 'a ref = 'a Stdlib.ref =")
            parts.append(
                body.replace("type ('a, 'b) result =", "type ('a, 'b) result = ('a, 'b) Stdlib.result =")
            )
        else:
            parts.append(f"module {module} = struct{body}end\n")
    return f'{PRIMITIVES}module Ours = struct{"".join(parts)}end\n# 1 "cases"\n'
