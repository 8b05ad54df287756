"""The library functions that programs call.

None takes a size, which could be huge, and none stores a function, which could tie a knot.
"""

from dataclasses import dataclass

from context import Variable
from ml_types import parse_type


@dataclass(frozen=True)
class Signature:
    function: Variable
    feature: str
    raises: str | None  # A pattern for its exception.


_TABLE = """
library    | abs succ pred            | int -> int
library    | min max Int.compare      | int -> int -> int
library    | Fun.id                   | 'a -> 'a
library    | Fun.const                | 'a -> int -> 'a
library    | Fun.flip                 | (int -> 'b -> 'a) -> 'b -> int -> 'a
tuples     | fst                      | 'a * 'b -> 'a
tuples     | snd                      | 'a * 'b -> 'b
lists      | List.length              | 'a list -> int
lists      | List.hd                  | 'a list -> 'a                         | Failure _
lists      | List.tl                  | 'a list -> 'a list                    | Failure _
lists      | List.rev                 | 'a list -> 'a list
lists      | List.map                 | ('b -> 'a) -> 'b list -> 'a list
lists      | List.iter                | ('a -> unit) -> 'a list -> unit
lists      | List.fold_left           | ('a -> 'b -> 'a) -> 'a -> 'b list -> 'a
library    | List.fold_right          | ('b -> 'a -> 'a) -> 'b list -> 'a -> 'a
library    | List.nth                 | 'a list -> int -> 'a | (Failure _ | Invalid_argument _)
library    | List.mapi                | (int -> 'b -> 'a) -> 'b list -> 'a list
library    | List.map2                | ('b -> 'b -> 'a) -> 'b list -> 'b list -> 'a list | Invalid_argument _
library    | List.filter              | ('a -> bool) -> 'a list -> 'a list
library    | List.filter_map          | ('b -> 'a option) -> 'b list -> 'a list
library    | List.exists List.for_all | ('a -> bool) -> 'a list -> bool
library    | List.find                | ('a -> bool) -> 'a list -> 'a         | Not_found
library    | List.find_opt            | ('a -> bool) -> 'a list -> 'a option
library    | List.mem                 | int -> int list -> bool
library    | List.assoc               | int -> (int * 'a) list -> 'a          | Not_found
library    | List.sort                | (int -> int -> int) -> int list -> int list
options    | Option.get               | 'a option -> 'a                       | Invalid_argument _
options    | Option.map               | ('b -> 'a) -> 'b option -> 'a option
options    | Option.bind              | 'b option -> ('b -> 'a option) -> 'a option
options    | Option.is_some           | 'a option -> bool
options    | Option.iter              | ('a -> unit) -> 'a option -> unit
references | incr decr                | int ref -> unit
arrays     | Array.length             | 'a array -> int
arrays     | Array.copy               | 'a array -> 'a array
arrays     | Array.map                | ('b -> 'a) -> 'b array -> 'a array
arrays     | Array.iteri              | (int -> 'a -> unit) -> 'a array -> unit
arrays     | Array.of_list            | 'a list -> 'a array
arrays     | Array.to_list            | 'a array -> 'a list
arrays     | Array.fill               | int array -> int -> int -> int -> unit | Invalid_argument _
arrays     | Array.sub                | 'a array -> int -> int -> 'a array    | Invalid_argument _
strings    | String.length            | string -> int
strings    | String.get               | string -> int -> char                 | Invalid_argument _
strings    | String.sub               | string -> int -> int -> string        | Invalid_argument _
strings    | String.uppercase_ascii   | string -> string
strings    | String.contains          | string -> char -> bool
strings    | String.index             | string -> char -> int                 | Not_found
strings    | Char.code                | char -> int
strings    | Char.chr                 | int -> char                           | Invalid_argument _
strings    | string_of_int            | int -> string
strings    | print_string             | string -> unit
"""


def _row(line: str) -> list[Signature]:
    feature, names, declared, *raises = (cell.strip() for cell in line.split("|", 3))
    functions = (Variable(name, parse_type(declared), generic=True) for name in names.split())
    return [Signature(function, feature, raises[0] if raises else None) for function in functions]


SIGNATURES = [signature for line in _TABLE.strip().splitlines() for signature in _row(line)]
