"""The types that programs reach only through the library's functions, which signatures.py lists."""

from dataclasses import dataclass

MAP_MODULE, SET_MODULE = "Int_map", "Int_set"


@dataclass(frozen=True)
class LibraryType:
    feature: str
    spelling: str
    values: tuple[str, ...]  # The plainest first. `#` is an integer, and `$` a value of the parameter.
    digest: str  # Of the value `@`. `$` is the digest of `element`, a value of the parameter.
    has_parameter: bool = False
    is_mutable: bool = False
    is_comparable: bool = False
    is_delayed: bool = False  # It holds code, as a function does.


_FOLD = "(fun total element -> 2 * total + element) 1"

LIBRARY_TYPES = {
    "float": LibraryType(
        "floats",
        "float",
        ("0.", "1.5", "(-2.)", "0.1", "(-0.)", "nan", "infinity", "(float_of_int #)", "(float_of_int #)"),
        "(if abs_float @ < 1000. then int_of_float (@ *. 4.) else compare @ 0. + 2 * Bool.to_int (@ = @))",
        is_comparable=True,
    ),
    "int32": LibraryType(
        "widths",
        "int32",
        ("0l", "3l", "(-1l)", "Int32.max_int", "Int32.min_int", "(Int32.of_int #)", "(Int32.of_int #)"),
        "(Int32.to_int @ mod 101)",
        is_comparable=True,
    ),
    "int64": LibraryType(
        "widths",
        "int64",
        ("0L", "1L", "(-1L)", "Int64.max_int", "0x100000001L", "(Int64.of_int #)", "(Int64.of_int #)"),
        "(Int64.to_int (Int64.rem @ 101L))",
        is_comparable=True,
    ),
    "bytes": LibraryType(
        "buffers",
        "bytes",
        ('(Bytes.of_string "ab")', "(Bytes.make (abs (# mod 4)) 'Z')"),
        "(Bytes.length @ + if Bytes.length @ > 0 then Char.code (Bytes.get @ 0) else 0)",
        is_mutable=True,
    ),
    "buffer": LibraryType(
        "buffers",
        "Buffer.t",
        ("(Buffer.create 1)", '(let made = Buffer.create 1 in Buffer.add_string made "ab"; made)'),
        '(2 * Buffer.length @ + compare (Buffer.contents @) "ab")',
        is_mutable=True,
    ),
    "table": LibraryType(
        "tables",
        "(int, int) Hashtbl.t",
        ("(Hashtbl.create 1 : (int, int) Hashtbl.t)", "(let made = Hashtbl.create 4 in Hashtbl.add made # #; made)"),
        "(Hashtbl.length @ + 2 * Option.value (Hashtbl.find_opt @ 1) ~default:3)",
        is_mutable=True,
    ),
    "queue": LibraryType(
        "queues",
        "int Queue.t",
        ("(Queue.create () : int Queue.t)", "(let made = Queue.create () in Queue.add # made; Queue.add # made; made)"),
        f"(Queue.fold {_FOLD} @)",
        is_mutable=True,
    ),
    "stack": LibraryType(
        "queues",
        "int Stack.t",
        ("(Stack.create () : int Stack.t)", "(Stack.of_seq (List.to_seq [#; #]))"),
        f"(Stack.fold {_FOLD} @)",
        is_mutable=True,
    ),
    "set": LibraryType(
        "maps",
        f"{SET_MODULE}.t",
        (f"{SET_MODULE}.empty", f"({SET_MODULE}.singleton #)", f"({SET_MODULE}.of_list [#; #; #])"),
        f"({SET_MODULE}.fold (fun element total -> 2 * total + element) @ 1)",
    ),
    "map": LibraryType(
        "maps",
        f"{MAP_MODULE}.t",
        (f"{MAP_MODULE}.empty", f"({MAP_MODULE}.singleton # $)", f"({MAP_MODULE}.add # $ ({MAP_MODULE}.singleton # $))"),
        f"({MAP_MODULE}.fold (fun key element total -> 2 * total + key + $) @ 1)",
        has_parameter=True,
    ),
    "seq": LibraryType(
        "sequences",
        "Seq.t",
        ("Seq.empty", "(Seq.return $)", "(List.to_seq [$; $])", "(fun () -> Seq.Cons ($, Seq.return $))"),
        "(Seq.fold_left (fun total element -> 2 * total + $) 1 @)",
        has_parameter=True,
        is_delayed=True,
    ),
    "lazy": LibraryType(
        "lazy",
        "Lazy.t",
        ("(lazy $)", "(lazy $)", "(Lazy.from_val $)"),
        "(let element = Lazy.force @ in $)",
        has_parameter=True,
        is_delayed=True,
    ),
}
