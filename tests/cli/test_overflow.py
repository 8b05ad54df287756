"""--overflow: integers that wrap and sizes that have limits, with counterexamples run under the real `ocaml`."""

from test_contracts import TableTest


class Wrapping(TableTest):
    OPTIONS = ["--overflow"]

    def test_arithmetic(self):
        self.assert_pairs([
            "let main h n = if n > 0 then assert ({{(h land max_int)??abs h}} mod n >= 0)",
            "let main x = if x > 0 {{&& x < 1000??}} then assert (x lsl 2 > 0)",
            "let main x = if x < 0 {{&& x > min_int??}} then assert (x / (-1) > 0)",
            "let main x = if {{x < max_int??true}} then assert (succ x > x)",
            "let main x = let r = ref x in {{if x < max_int then??}} (incr r; assert (!r > x))",
            "let main x = if x < 0 {{&& x <> min_int??}} then assert (- x > 0)",
            "let main a b = if 0 <= a && a <= b then assert ({{a + (b - a) / 2??(a + b) / 2}} >= a)",
        ])
        self.assert_unsafe([
            "let main a = assert (a * a >= 0)",
            "let main a b = if a < b then assert (a - b < 0)",
            "let () = let x = read_int () in assert (pred x < x)",
            "let main () = let x = ref 1 in for _ = 1 to 62 do x := !x * 2 done; assert (!x > 0)",
        ])

    def test_offsets_and_sizes(self):
        self.assert_pairs([
            "let main (a : int array) o l =\n"
            "if o >= 0 && l > 0 && {{o <= Array.length a - l??o + l <= Array.length a}}\nthen ignore a.(o)",
            "let main n = if n >= 0 {{&& n <= Sys.max_array_length??}} then ignore (Array.make n 0)",
            "let main n = if n >= 0 {{&& n <= Sys.max_string_length??}} then ignore (Bytes.create n)",
        ])

    def test_wrapping_is_no_failure(self):
        self.assert_safe([
            "let main (l : int list) = let h = List.fold_left (fun h x -> h * 31 + x) 7 l in\n"
            "assert (h land max_int >= 0)",
            "let main x = assert (x <= max_int && x >= min_int && x + 1 - 1 = x)",
            "let main () = for i = max_int - 1 to max_int do assert (i > 0) done",
            "let main () = assert (min_int mod (-1) = 0 && min_int / (-1) = min_int && max_int + 1 = min_int)",
        ])

    def test_only_a_proof_without_the_option_assumes_that_nothing_overflows(self):
        program = "let main x = if x < 9 then assert (x + 1 > x)\n"
        self.assertIn("overflow", self.expect("safe", program)["assumes"])
        self.assertNotIn("overflow", self.expect("safe", program, "--overflow").get("assumes", ""))

    def test_a_run_that_overflows_is_noted_without_the_option(self):
        [note] = self.expect("unknown", "let () = assert (max_int + 1 < 0)\n", "--engine", "runs")["diagnostics"]
        self.assertIn("use --overflow", note["message"])
        self.assertEqual((note["span"]["column"], note["span"]["end_column"]), (17, 28))

    def test_a_proof_for_unbounded_integers_is_refused(self):
        self.verify("--certificate", "proof", self.write("a.ml", "let main x = assert (x + 1 > x)\n"), code=0)
        self.verify("check", "--overflow", "a.ml", "proof", code=2)
        self.verify("--overflow", "--certificate", "run", "a.ml", code=1)
        self.verify("check", "--overflow", "a.ml", "run", code=1)


class Clauses(TableTest):
    OPTIONS = ["--overflow", "--contracts"]

    def test_their_integers_do_not_wrap(self):
        self.assert_safe([
            "let f a b = a + b\n(*@ r = f a b requires min_int <= a + b <= max_int ensures r = a + b *)",
            "(*@ lemma l : forall x : integer. x + 1 > x *)",
        ])
        self.assert_unsafe([
            "let f x = x + 1\n(*@ r = f x ensures r > x *)",
        ])

    def test_a_result_that_wrapped_differs_from_the_mathematical_one(self):
        self.assert_never_safe([
            "let f x = x + 1\n(*@ r = f x ensures r = x + 1 *)\nlet main () = ignore (f max_int)",
        ])

    def test_a_quantifier_goes_past_the_greatest_int(self):
        self.assert_never_safe([
            "(*@ lemma l : forall x : integer. x <= max_int *)",
        ])
