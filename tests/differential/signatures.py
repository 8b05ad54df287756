"""The library functions that programs call.

None takes a size, which could be huge, and none stores a function, which could tie a knot. None walks a
mutable container with a callback, which could write to it.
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
floats     | (+.) (-.) Float.mul (/.) Float.min Float.rem | float -> float -> float
floats     | Float.neg floor sqrt Float.round | float -> float
floats     | (<) (>=) (=) (<>) Float.equal | float -> float -> bool
floats     | compare                  | float -> float -> int
floats     | string_of_float          | float -> string
widths     | Int32.add Int32.sub Int32.mul Int32.logxor | int32 -> int32 -> int32
widths     | Int32.div Int32.rem      | int32 -> int32 -> int32               | Division_by_zero
widths     | Int32.neg Int32.abs Int32.succ | int32 -> int32
widths     | Int32.unsigned_compare   | int32 -> int32 -> int
widths     | Int64.add Int64.sub Int64.mul Int64.logand | int64 -> int64 -> int64
widths     | Int64.div                | int64 -> int64 -> int64               | Division_by_zero
widths     | Int64.compare            | int64 -> int64 -> int
widths     | Int64.of_int32           | int32 -> int64
widths     | Int64.to_int32           | int64 -> int32
bits       | (land) (lor) (lxor)      | int -> int -> int
bits       | lnot                     | int -> int
buffers    | Bytes.get                | bytes -> int -> char                  | Invalid_argument _
buffers    | Bytes.set                | bytes -> int -> char -> unit          | Invalid_argument _
buffers    | Bytes.fill               | bytes -> int -> int -> char -> unit   | Invalid_argument _
buffers    | Bytes.blit               | bytes -> int -> bytes -> int -> int -> unit | Invalid_argument _
buffers    | Bytes.copy Bytes.uppercase_ascii | bytes -> bytes
buffers    | Bytes.to_string          | bytes -> string
buffers    | Bytes.compare            | bytes -> bytes -> int
buffers    | Buffer.add_char          | buffer -> char -> unit
buffers    | Buffer.add_string        | buffer -> string -> unit
buffers    | Buffer.clear             | buffer -> unit
buffers    | Buffer.truncate          | buffer -> int -> unit                 | Invalid_argument _
buffers    | Buffer.nth               | buffer -> int -> char                 | Invalid_argument _
buffers    | Buffer.to_bytes          | buffer -> bytes
buffers    | String.trim String.capitalize_ascii | string -> string
buffers    | String.split_on_char     | char -> string -> string list
buffers    | int_of_string            | string -> int                         | Failure _
tables     | Hashtbl.add Hashtbl.replace | table -> int -> int -> unit
tables     | Hashtbl.remove           | table -> int -> unit
tables     | Hashtbl.find             | table -> int -> int                   | Not_found
tables     | Hashtbl.find_all         | table -> int -> int list
tables     | Hashtbl.mem              | table -> int -> bool
tables     | Hashtbl.copy             | table -> table
tables     | Hashtbl.reset            | table -> unit
queues     | Queue.push               | int -> queue -> unit
queues     | Queue.pop Queue.peek     | queue -> int                          | Queue.Empty
queues     | Queue.length             | queue -> int
queues     | Queue.transfer           | queue -> queue -> unit
queues     | Queue.copy               | queue -> queue
queues     | Stack.push               | int -> stack -> unit
queues     | Stack.pop Stack.top      | stack -> int                          | Stack.Empty
queues     | Stack.pop_opt            | stack -> int option
queues     | Stack.is_empty           | stack -> bool
maps       | Int_map.add              | int -> 'a -> 'a map -> 'a map
maps       | Int_map.remove           | int -> 'a map -> 'a map
maps       | Int_map.find             | int -> 'a map -> 'a                   | Not_found
maps       | Int_map.mem              | int -> 'a map -> bool
maps       | Int_map.cardinal         | 'a map -> int
maps       | Int_map.map              | ('b -> 'a) -> 'b map -> 'a map
maps       | Int_map.update           | int -> ('a option -> 'a option) -> 'a map -> 'a map
maps       | Int_map.exists           | (int -> 'a -> bool) -> 'a map -> bool
maps       | Int_set.add Int_set.remove | int -> set -> set
maps       | Int_set.union Int_set.inter Int_set.diff | set -> set -> set
maps       | Int_set.subset Int_set.equal (=) | set -> set -> bool
maps       | Int_set.min_elt Int_set.choose | set -> int                      | Not_found
maps       | Int_set.filter           | (int -> bool) -> set -> set
maps       | Int_set.elements         | set -> int list
sequences  | Seq.map                  | ('b -> 'a) -> 'b seq -> 'a seq
sequences  | Seq.filter               | ('a -> bool) -> 'a seq -> 'a seq
sequences  | Seq.cons                 | 'a -> 'a seq -> 'a seq
sequences  | Seq.iter                 | ('a -> unit) -> 'a seq -> unit
sequences  | List.of_seq              | 'a seq -> 'a list
lazy       | Lazy.force               | 'a lazy -> 'a
lazy       | Lazy.from_fun            | (unit -> 'a) -> 'a lazy
lazy       | Lazy.map                 | ('b -> 'a) -> 'b lazy -> 'a lazy
"""


def _row(line: str) -> list[Signature]:
    feature, names, declared, *raises = (cell.strip() for cell in line.split("|", 3))
    functions = (Variable(name, parse_type(declared), generic=True) for name in names.split())
    return [Signature(function, feature, raises[0] if raises else None) for function in functions]


SIGNATURES = [signature for line in _TABLE.strip().splitlines() for signature in _row(line)]
