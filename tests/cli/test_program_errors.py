"""Programs that are refused, and the words for it."""

from command import CommandTest


class Refusals(CommandTest):
    def test_mistakes_are_located_and_explained(self):
        for program, culprit, words in [
            ("let main n = if n > 0 then then ()", "then ()", "Syntax error.*`then`"),
            ("let main n = let val = n in n", "val", "`val` is a keyword"),
            ("let x = 1 (* open", "(*", "comment is never closed"),
            ('let x = "open', '"', "string is never closed"),
            ("let x = 46116860184273879040", "4611", "too large"),
            ("let length_of n = n let y = lenght_of 1", "lenght_of", r"Did you mean length_of\?"),
            ("let f l = List.lenght l", "List.lenght", r"Did you mean (List\.)?length\?"),
            ("let f l = Lsit.length l", "Lsit", "Unbound module Lsit"),
            ("let down n = down (n - 1)", "down (", "let rec"),
            ("type t = Leaf let x = Laef", "Laef", r"Did you mean Leaf\?"),
            ("let x = 1 + true", "true", "type bool.*type int"),
            ("type t = {a : int} let f r = r.a <- 1", "r.a", "mutable"),
            ("type t = {a : int; b : int} let x = {a = 1}", "{a =", r"\bb\b"),
        ]:
            with self.subTest(program):
                cause = self.cause(f"\n{program}\n")
                self.assertRegex(cause["message"], words)
                self.assert_has(cause["span"], line=2, column=program.index(culprit))

    def test_valid_ocaml_outside_the_subset_is_named(self):
        for program, name in {
            "let p = object method x = 1 end": "object",
            "class c = object end": "class|object",
            "let x = 1.5": "float",
            "let f x = x +. x": r"float|\+\.",
            "let x = 1L": "int64|literal",
            "module M = Map.Make (Int)": "functor",
            "module type S = sig val x : int end": "signature|module type",
            "let f ~x = x": "label",
            "let f ?(x = 1) () = x": "optional|label",
            "let x = `Red": "polymorphic variant",
            "let x = lazy 1": "lazy",
            "let () = assert (Exit < Not_found)": "comparing exceptions",
            "let f r = match r with {contents = 0} when (incr r; false) -> 0 | {contents = n} -> n": "guard",
            "let f a p = match a with _ when p a -> 0 | [|n|] -> n | _ -> 1": "guard",
            "let main (f : int ref -> int ref) = f (ref 1) := 2": "entries",
            "let main (f : (int -> int) -> (int -> int) option) = f succ": "entries",
            "let f a b = ((&&) : bool -> bool -> bool) a b": "annotation",
            "let e = List.rev [] let a = 1 :: e let b = List.length (e @ [true])": "two types",
            "let rec f : 'a. 'a -> int = fun x -> f (x, x)": "polymorphic recursion",
            "type _ t = I : int t": "GADT|generali",
            "type t = ..": "extensible",
            "let h = Hashtbl.create 1": "Hashtbl",
            "let c = open_in_bin": "open_in_bin",
        }.items():
            with self.subTest(program):
                cause = self.cause(f"\n{program}\n")
                self.assertRegex(cause["message"], f"(?i)({name}).* not supported")
                self.assertEqual(cause["span"]["line"], 2)

    def test_missing_in_is_suggested(self):
        self.assertIn("`in`", self.cause("let main n =\n  let x = n + 1\n  assert (x > n)\n")["message"])

    def test_text_has_the_compilers_header(self):
        text = self.verify(self.write("a.ml", "let x = 1 + true\n"), code=2).stdout
        self.assertRegex(text, r'\AFile "a.ml", line 1, characters 12-16:\n.*\n +\^{4}\nError: ')
