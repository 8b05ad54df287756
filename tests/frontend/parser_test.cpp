#include "frontend/syntax/parser.hpp"

#include <pthread.h>

#include <catch2/catch.hpp>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "frontend/syntax/comments.hpp"
#include "frontend/syntax/names.hpp"
#include "tests/frontend/syntax_text.hpp"

namespace verify::frontend {
namespace {

using Unit = Parser::Unit;

/// The items, or the error with its kind and place.
std::string outcome(Parser& parser, const std::string& text, Unit unit = Unit::Implementation) {
  try {
    return ast::SyntaxText::all(parser.parse(Source("test.ml", text), unit));
  } catch (const InputError& error) {
    return (error.kind == InputError::Kind::Invalid ? "invalid " : "unsupported ") +
           std::to_string(error.span.line) + ":" + std::to_string(error.span.column) + " " + error.what();
  }
}

void check_outcomes(const std::vector<std::pair<std::string, std::string>>& examples,
                    Unit unit = Unit::Implementation) {
  for (const auto& [text, expected] : examples) {
    CAPTURE(text);
    Parser parser;
    CHECK(outcome(parser, text, unit) == expected);
  }
}

std::string repeated(const std::string& piece, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) text += piece;
  return text;
}

/// "accepted" or the error's message, found on a stack that is large enough for the limit on nesting.
std::string outcome_of_deep(const std::string& text) {
  std::string result = "accepted";
  std::function<void()> parse = [&] {
    try {
      Parser().parse(Source("test.ml", text));
    } catch (const InputError& error) {
      result = error.what();
    }
  };
  const auto start = [](void* work) -> void* {
    (*static_cast<std::function<void()>*>(work))();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, std::size_t{1} << 30);
  pthread_t thread{};
  REQUIRE(pthread_create(&thread, &attributes, start, &parse) == 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  return result;
}

TEST_CASE("Operators group as in OCaml", "[parser]") {
  check_outcomes({
      {"a - b - c * d mod e", "(- (- a b) (mod (* c d) e))"},
      {"a ** b lsl c", "(** a (lsl b c))"},
      {"a @ b :: c :: d", "(@ a (:: (, b (:: (, c d)))))"},
      {"a || b && c = d |> e or f", "(|| a (or (&& b (|> (= c d) e)) f))"},
      {"a := b, c; d", "(; (:= a (, b c)) d)"},
      {"- x * y", "(* (~- x) y)"},
      {"2 * -x", "(* 2 (~- x))"},
      {"f -1", "(- f 1)"},
      {"- f x", "(~- (f x))"},
      {"f !r.x", "(f (.x (! r)))"},
      {"assert a && b", "(&& (assert a) b)"},
      {"Some x :: l", "(:: (, (Some x) l))"},
      {"a + r.x <- 1", "(+ a (<-x r 1))"},
      {"a + b [@x] * c", "(* (+ a b) c)"},
      {"-. a ** b +. c", "(+. (** (~-. a) b) c)"},
      {"f a ## !b.x ## c", "(f (## (## a (.x (! b))) c))"},
      {"lazy a += b < c", "(< (+= (lazy a) b) c)"},
  });
}

TEST_CASE("Open-ended expressions extend as far as in OCaml", "[parser]") {
  check_outcomes({
      {"if a then b; c; d;", "(; (if a b) c d)"},
      {"if a then r := 1 else b, c", "(if a (:= r 1) (, b c))"},
      {"if a then if b then c else d", "(if a (if b c d))"},
      {"if a then let x = 1 in b; c", "(if a (let [x 1] (; b c)))"},
      {"1 + match a with A -> try b with B -> 1 | C -> 2", "(+ 1 (match a [A (try b [B 1] [C 2])]))"},
      {"[fun x y -> x; y]", "(:: (, (fun x y (; x y)) []))"},
      {"let x = 1;; let y = 2 in y;; let z = 3", "(let [x 1]) (let [y 2] y) (let [z 3])"},
  });
}

TEST_CASE("Sugar is removed", "[parser]") {
  check_outcomes({
      {"a.(i) <- s.[j]", "(Array.set a i (String.get s j))"},
      {"b.{i} <- b.{i, j}", "(Bigarray.Array1.set b i (Bigarray.Array2.get b i j))"},
      {"b.{i, j, k, l}", "(Bigarray.Genarray.get b (array i j k l))"},
      {"a.%(i; j) <- a.M.%{(k; l)}", "(.%(;..)<- a (array i j) (M..%{} a (; k l)))"},
      {"let ( .![;..]<- ) = ( let* )", "(let [.![;..]<- let*])"},
      {"begin end, (), true, [||], (::) (a, b)", "(, () () true array (:: (, a b)))"},
      {"{ r with x; M.y : t = 1 }", "(record x M.y x (: 1 t) (with r))"},
      {"let open A.B in C.(x), D.( + )", "(let (open A.B) (, (let (open C) x) D.+))"},
      {"for i = 1 downto 0 do while a do b done done", "(downto i 1 0 (while a b))"},
      {"let+ x : t = a and+ y in z", "(let+ and+ [(: x t) a] [y y] z)"},
      {"f ~a ~b:1 ?c ?d:e ~(g : t) `H", "(f ~a a ~b 1 ?c c ?d e ~g (: g t) `H)"},
      {"fun ~a ?(b : t = 1) ~c:(C d) (type e f) : u -> a",
       "(fun ~a a ?b (: b t) (= 1) ~c (C d) (type e) (type f) (: a u))"},
  });
}

TEST_CASE("Bindings keep their annotations and attributes", "[parser]") {
  check_outcomes({
      {"let rec f x : int = x and g : 'a. 'a -> _ = h",
       "(letrec [f (fun x (: x int))] [g (: (forall a (-> 'a _))) h])"},
      {"let f : type a b. a = g and x :> t = y", "(let [f (: a b a) g] [x (:> y t)])"},
      {"let[@inline] rec f x = x [@a \"]\" 1.5] [@@b.c \"d\"] and[@e] g = 1 [@@@h]",
       "(letrec [f (fun x x) @inline @b.c=d] [g 1 @e])"},
  });
}

TEST_CASE("Patterns", "[parser]") {
  check_outcomes({
      {"let A x :: y, _ | z as w = v", "(let [(as (| (, (:: (, (A x) y)) _) z) w) v])"},
      {"function -1 | 'z'..'a' | \"s\" -> 0", "(function [(| (| -1 #97-122) \"s\") 0])"},
      {"fun { x; y = [|(z : t)|]; _ } [w] -> 0", "(fun (record x y x (array (: z t))) (:: (, w [])) 0)"},
      {"function `A lazy x | #t | M.(y) when c -> 1 | exception E -> .",
       "(function [(| (| (`A (lazy x)) #t) (open M y)) (when c) 1] [(exception E)])"},
      {"fun (C (type a) x) (module M : S) -> 0", "(fun (C (type a) x) (: (unpack M) (package S)) 0)"},
  });
}

TEST_CASE("Types and their declarations", "[parser]") {
  check_outcomes({
      {"type +!'a t = A | B of 'a * (int * int) and r = { mutable x : (int, 'b) M.t list }",
       "(type [t +'a | A (B 'a (* int int))] [r {} !x:(list (M.t int 'b))])"},
      {"type nonrec t = a:t -> ?b:t * t -> F(X).t as 'c",
       "(nonrec [t (= (as (-> ~a t (-> ?b (* t t) F(X).t)) c))])"},
      {"type _ t = u = private A : 'a. 'a -> t | B of { x : t } constraint 'a = t [@@b]",
       "(type [t ' private (= u) | (A 'a (: t)) (B x:t) (constraint 'a t) @b])"},
      {"type t = [< `A of a & b | u > `A ] * M.(v)", "(type [t (= (* ([<] (`A a b) (` u) A) (open M v)))])"},
      {"type t = .. type M.t += A | B = C", "(type [t ..]) (+= M.t A (B (= C)))"},
      {"exception E of int external ( % ) : int = \"p\" \"q\"", "(exception (E int)) (val % int p)"},
      {"let exception E [@a] in x", "(let (exception E) x)"},
  });
}

TEST_CASE("Modules", "[parser]") {
  check_outcomes({
      {"module M = struct include A end open! M.B", "(module [M (struct (include A))]) (open M.B)"},
      {"module F (X : S) () : T = G (X) ()",
       "(module [F (functor [X S] (functor [_] (: (apply (apply G X)) T)))])"},
      {"module rec A : S = B and _ : T = (val x : U)",
       "(modulerec [A (: S) B] [_ (: T) (val (: x (package U)))])"},
      {"module type S = A -> (X : B) -> C with type t := u and module M = F(X)",
       "(signature S (functor [_ A] (functor [X B] (with C (:= t [t (= u)]) (= M (module F(X)))))))"},
      {"let module M = N in (module M : S with type t = u)",
       "(let (module [M N]) (: (pack M) (package S t u)))"},
  });
}

TEST_CASE("Interfaces", "[parser]") {
  check_outcomes(
      {
          {"", ""},
          {"val[@a] f : t [@@b];; include module type of M", "(val f t @a @b) (include (typeof M))"},
          {"module F (X : S) : T module A = B",
           "(module [F (: (functor [X S] T))]) (module [A (: (alias B))])"},
          {"type t := u module M := N module type S := T",
           "(type:= [t (= u)]) (module:= [M (: (alias N))]) (signature:= S T)"},
          {"class c : int -> object method m : 'a. 'a end", "(class c)"},
          {"val x : t\nlet y = 1", "invalid 2:0 Syntax error: unexpected `let`"},
          {"val x : t end", "invalid 1:10 Syntax error: unexpected `end`"},
      },
      Unit::Interface);
  check_outcomes({
      {"sig", "invalid 1:0 Syntax error: unexpected `sig`"},
      {"type t := u", "invalid 1:7 Syntax error: unexpected `:=`"},
  });
}

TEST_CASE("What the tree does not keep is named", "[parser]") {
  check_outcomes({
      {"object (s) inherit c 1 val mutable x = 1 method m = x <- 2; {< >} end, new c, o#m",
       "(, <an object> <an object> <a method of an object>)"},
      {"class ['a] c x = let y = 1 in d and e = f class g = (let z = 1 in h)", "(class c e) (class g runs)"},
      {"type t = < m : int; .. > * #c", "(type [t (= (* <an object type> <a class type>))])"},
      {"[%a.b [1]], {%c|]|}, 1z", "(, <the extension [%a.b]> <the extension [%c]> <the literal 1z>)"},
      {"f (match%a x with _ -> 1) (let%b y in 2) + 3", "(+ (f <the extension [%a]> <the extension [%b]>) 3)"},
      {"let%test _ = 1 [%%a] module%b M = N",
       "<the extension [%test]> <the extension [%%a]> <the extension [%b]>"},
      {"let% a . b x [@@c] and y", "<the extension [%a.b]>"},
      {"a %b", "(% a b)"},
      {"#use \"a.ml\";; open A\n#load \"b\" let x = 1", "(open A) (let [x 1])"},
  });
}

TEST_CASE("Names of every version", "[parser]") {
  check_outcomes({
      {"match effect x with effect -> 1 | effect E y, k -> 2",
       "(match (effect x) [effect 1] [<an effect handler> 2])"},
      {"(effect A, k)", "(, (effect A) k)"},
      {"let \\#let ~\\#in:x = \\#x", "(let [let (fun ~in x x)])"},
      {"\xC9t\xE9 caf\xE9", "(\xC9t\xE9 caf\xE9)"},
      {"let (Été e\u0301) = œ", "(let [(Été é) œ])"},
      {"a × b", "invalid 1:2 Syntax error: this character may appear only in comments and strings"},
  });
}

TEST_CASE("Literals have OCaml's values", "[parser]") {
  check_outcomes({
      {"1_0, 0x1F, 0o17, 0b11, -(2), - -3, +4", "(, 10 31 15 3 -2 3 4)"},
      {"-4611686018427387904, 4611686018427387904", "(, -4611686018427387904 -4611686018427387904)"},
      {"0x7FFF_FFFF_FFFF_FFFF", "-1"},
      {"0xFFFFFFFFl, -2147483648l, -9223372036854775808L, 1n",
       "(, -1l -2147483648l -9223372036854775808L 1n)"},
      {"1., -.2.5e1, 0x1.8p1, 0x1e, -0., -.1", "(, 1f -25f 3f 30 -0f (~-. 1))"},
      {"2147483649l",
       "invalid 1:0 This integer is too large: an int32 lies between -2147483648 and 2147483647"},
      {"\"a\r\nb\", {|a\r\nb|}", "(, \"a\r\nb\" \"a\r\nb\")"},
      {R"('a', '\n', '\'', '\065', '\x41', '\o101')", "(, #97 #10 #39 #65 #65 #65)"},
      {"\"a\\\"\\\\\\u{e9}\\q\\\n   b\"", "\"a\"\\\xC3\xA9\\qb\""},
      {"{x|a\\n|}|x}", "\"a\\n|}\""},
      {"4611686018427387905",
       "invalid 1:0 This integer is too large: an int lies between -4611686018427387904 and "
       "4611686018427387903"},
      {R"("ab\300")", "invalid 1:3 This escape is out of range: a character's code is at most 255"},
  });
}

TEST_CASE("Files as people save them", "[parser]") {
  check_outcomes({
      {"", ""},
      {"(* (* \"*)\" *) '\"' {|*)|} don't *)", ""},
      {"#!/usr/bin/env ocaml\r\n# 7 \"a.ml\"\r\n\tf\fx\r\n", "(f x)"},
      {"(* \xE9 *) '\xE9', \"\xE9\xFF\"", "(, #233 \"\xE9\xFF\")"},
  });
}

TEST_CASE("A span leaves out enclosing parentheses, and knows its file", "[parser]") {
  const auto items =
      Parser().parse(Source("test.ml", "let x =\n  (assert (a + (b))) (* c *)"), Unit::Implementation, 7);
  const ast::Expr& assertion = *std::get<ast::item::Let>(items.at(0).node).bindings.at(0).value;
  CHECK(assertion.span == Span({2, 3, 2, 19}, 7));
  const ast::Expr& sum = *std::get<ast::expr::Assert>(assertion.node).condition;
  CHECK(sum.span == Span({2, 11, 2, 18}, 7));
  const ast::Expr& plus = *std::get<ast::expr::Apply>(sum.node).function;
  CHECK(std::get<ast::expr::Variable>(plus.node).path.span == Span({2, 13, 2, 14}, 7));
}

TEST_CASE("An error knows its file", "[parser]") {
  const std::string text = GENERATE("let", "\"", "4611686018427387905");
  int file = 0;
  try {
    Parser().parse(Source("test.ml", text), Unit::Implementation, 7);
  } catch (const SourceError& error) {
    file = error.file;
  }
  CHECK(file == 7);
}

TEST_CASE("Comments and names are found in text that need not parse", "[parser]") {
  const Source source("test.ml", "(* a (* b *) *) \"(*\" then\nM.f ~l:x mod [%e y +. 1] (* z *) w");
  CHECK(comment_spans(source, 2) == std::vector{Span({1, 0, 1, 15}, 2), Span({2, 25, 2, 32}, 2)});
  const std::vector<ast::Name> names = names_within(source, Span({1, 0, 2, 32}, 2));
  CHECK(ast::SyntaxText::all(names) == "M f x mod e y +.");
  CHECK(names.back().span == Span({2, 19, 2, 21}, 2));
}

TEST_CASE("A syntax error is at the first token that cannot follow", "[parser]") {
  check_outcomes({
      {"let f n =\n  if n then then 1", "invalid 2:12 Syntax error: unexpected `then`"},
      {"let x = f y done", "invalid 1:12 Syntax error: unexpected `done`"},
      {"let x=-1", "invalid 1:5 Syntax error: unexpected `=-`"},
      {"let x = ) 1.5", "invalid 1:8 Syntax error: unexpected `)`"},
      {"let x =", "invalid 1:7 Syntax error: unexpected end of file"},
      {"let val = 1", "invalid 1:4 Syntax error: `val` is a keyword, so it cannot be used as a name"},
      {"let f new = 1", "invalid 1:6 Syntax error: `new` is a keyword, so it cannot be used as a name"},
      {"let x =\n  let y = 1\nlet z = 2",
       "invalid 3:0 Syntax error: unexpected `let`. The `let` on line 2 has no `in`"},
      {"Some 1 2",
       "invalid 1:7 Syntax error: a constructor takes its arguments as one tuple, as in `Some (a, b)`"},
      {"let x = f new in x", "invalid 1:10 Syntax error: `new` is a keyword, so it cannot be used as a name"},
      {"let x = [@a] 1", "invalid 1:8 Syntax error: unexpected `[@a]`"},
      {"let x = 1 [@@a] + 2", "invalid 1:16 Syntax error: unexpected `+`"},
      {"x <- 1",
       "invalid 1:0 The value x is not an instance variable. To assign to a reference, write `x := ...`"},
      {"1x2", "invalid 1:0 Syntax error: this is not a valid number"},
  });
}

TEST_CASE("What is never closed is reported where it opens", "[parser]") {
  check_outcomes({
      {"let x = (1\nlet y = (2)",
       "invalid 1:8 Syntax error: this `(` is never closed. Expected `)` before the `let` on line 2"},
      {"x\n(* (* *)\ny", "invalid 2:0 Syntax error: this comment is never closed"},
      {"f \"a\nb", "invalid 1:2 Syntax error: this string is never closed"},
      {"f {a|b|}", "invalid 1:2 Syntax error: this string is never closed"},
      {"(* \" *)", "invalid 1:3 Syntax error: this string inside a comment is never closed"},
      {"x [@a [b]", "invalid 1:2 Syntax error: this attribute is never closed"},
  });
}

TEST_CASE("Nesting is limited, and length is not", "[parser]") {
  const std::string refusal =
      "This is nested deeper than the limit of " + std::to_string(hochc::kMaxNesting) + " levels";
  CHECK(outcome_of_deep(repeated("(", 200'000) + "1" + repeated(")", 200'000)) == refusal);
  CHECK(outcome_of_deep(repeated("1+", hochc::kMaxNesting + 1) + "1") == refusal);
  CHECK(outcome_of_deep("[" + repeated("1;", hochc::kMaxNesting + 1) + "]") == refusal);
  CHECK(outcome_of_deep("module M = F" + repeated("(X)", hochc::kMaxNesting + 1)) == refusal);
  CHECK(outcome_of_deep("type t = " + repeated("M.", hochc::kMaxNesting + 1) + "t") == refusal);
  CHECK(outcome_of_deep(repeated("let x = 1 in ", hochc::kMaxNesting - 10) + "x") == "accepted");
  CHECK(outcome_of_deep("[" + repeated("1;", 10'000) + "]") == "accepted");
  CHECK(outcome_of_deep(repeated("a;", hochc::kMaxNesting + 1)) == "accepted");
}

TEST_CASE("Garbage is refused at its first fault", "[parser]") {
  check_outcomes({{"let x = 1\n" + repeated("| then -> , with = ", 10'000),
                   "invalid 2:0 Syntax error: unexpected `|`"}});
}

TEST_CASE("Parsing an edited text gives what a fresh parse gives", "[parser]") {
  const std::string program =
      "let f x = a + b   [@@c] ;; (* d *) if e then \"g\"   ;;\nlet h = match i with J -> k  ";
  Parser editor;
  for (const char* insertion : {"* z", "else z", "| Z -> z", "\"", "(*", "\n", "z", "[@z]"}) {
    for (std::size_t at = 0; at <= program.size(); ++at) {
      for (const std::string& text : {program, std::string(program).insert(at, insertion)}) {
        CAPTURE(text);
        Parser fresh;
        REQUIRE(outcome(editor, text) == outcome(fresh, text));
      }
    }
  }
}

}  // namespace
}  // namespace verify::frontend
