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
            ("module M = struct end let f l = M.N.length l", "M.N", "Unbound module N"),
            ("module M : sig val x : bool end = struct let x = 1 end", "struct", "x has type int.*bool"),
            ("module M : sig val x : int end = struct end", "struct", "x is required"),
            ("module M : sig type t val x : t end = struct type t = int let x = 1 end let y = M.x + 1", "M.x +", "M.t.*int"),
            ("module F (X : sig end) = struct let x = 1 + true end", "true", "type bool.*type int"),
            ("let f ~x = x + 1 let y = f ~x:1 ~z:2", "2", "label z"),
            ("let f : 'a. 'a -> 'a = fun x -> x + 1", "fun x", "less general"),
            ("let f : [ `A ] -> int = function `A -> 1 let y = f `B", "`B", "`B"),
            ("let rec x = x + 1", "x + 1", "let rec"),
            ("type t = t list", "t =", "cyclic"),
            ("exception E;; exception E ", "E ", "declared twice"),
            ('let s = Printf.sprintf "%y"', "Printf", "invalid conversion"),
            ("let r = ref [] let () = r := [1]; r := [true]", "true", "type bool.*type int"),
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

    def test_missing_in_is_suggested(self):
        self.assertIn("`in`", self.cause("let main n =\n  let x = n + 1\n  assert (x > n)\n")["message"])

    def test_text_has_the_compilers_header(self):
        text = self.verify(self.write("a.ml", "let x = 1 + true\n"), code=2).stdout
        self.assertRegex(text, r'\AFile "a.ml", line 1, characters 12-16:\n.*\n +\^{4}\nError: ')
