#include "frontend/syntax/parser.hpp"

#include <pthread.h>

#include <array>
#include <catch2/catch.hpp>
#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace verify::frontend {
namespace {

// The syntax tree as an S-expression.
std::string show(const Expr& expr);
std::string show(const Pattern& pattern);
std::string show(const TypeExpr& type);
std::string show(const Item& item);
std::string show(const Case& arm);
std::string show(const Binding& binding);
std::string show(const ExprPtr& expr) { return show(*expr); }

std::string show(const Path& path) {
  std::string text;
  for (const std::string& module : path.modules) text += module + ".";
  return text + path.name;
}

template <typename Part>
std::string each(const std::vector<Part>& parts) {
  std::string text;
  for (const Part& part : parts) text += " " + show(part);
  return text;
}

std::string form(const std::string& head, const std::string& rest) {
  return rest.empty() ? head : "(" + head + rest + ")";
}

std::string show(const Case& arm) {
  return "[" + show(arm.pattern) + (arm.guard ? " when " + show(arm.guard) : "") + " " + show(arm.body) + "]";
}

std::string show(const Binding& binding) {
  return "[" + show(binding.pattern) + " " + show(binding.value) + "]";
}

std::string show(const TypeExpr& type) {
  const std::array<std::string, 5> heads{"_", "'" + type.path.name, show(type.path), "*", "->"};
  return form(heads.at(static_cast<std::size_t>(type.kind)), each(type.parts));
}

std::string show(const Pattern& pattern) {
  using Kind = Pattern::Kind;
  const std::string parts = each(pattern.parts);
  switch (pattern.kind) {
    case Kind::Any: return "_";
    case Kind::Integer: return std::to_string(pattern.number);
    case Kind::Character: return "#" + std::to_string(pattern.number) + "-" + std::to_string(pattern.last);
    case Kind::String: return '"' + pattern.text + '"';
    case Kind::Tuple: return form(",", parts);
    case Kind::Record: return form("record", each(pattern.labels) + parts);
    case Kind::Array: return form("array", parts);
    case Kind::Or: return form("|", parts);
    case Kind::Alias: return form("as", parts + " " + pattern.path.name);
    case Kind::Annotated: return form(":", parts + " " + show(*pattern.annotation));
    default: return form(show(pattern.path), parts);
  }
}

std::string show(const Expr& expr) {
  using Kind = Expr::Kind;
  const std::string parts = each(expr.parts);
  const std::string handlers = expr.handlers.empty() ? "" : " catch" + each(expr.handlers);
  switch (expr.kind) {
    case Kind::Integer: return std::to_string(expr.number);
    case Kind::Character: return "#" + std::to_string(expr.number);
    case Kind::String: return '"' + expr.text + '"';
    case Kind::Name: return show(expr.path);
    case Kind::Construct: return form(show(expr.path), parts);
    case Kind::Tuple: return form(",", parts);
    case Kind::Record: return form(expr.flag ? "with" : "record", each(expr.labels) + parts);
    case Kind::Field: return form("." + show(expr.path), parts);
    case Kind::SetField: return form("<-" + show(expr.path), parts);
    case Kind::Array: return form("array", parts);
    case Kind::Apply: return "(" + parts.substr(1) + ")";
    case Kind::Fun: return form("fun", each(expr.patterns) + parts);
    case Kind::Function: return form("function", each(expr.cases));
    case Kind::Let: return form(expr.flag ? "letrec" : "let", each(expr.bindings) + parts);
    case Kind::If: return form("if", parts);
    case Kind::Sequence: return form(";", parts);
    case Kind::Match: return form("match", parts + each(expr.cases) + handlers);
    case Kind::Try: return form("try", parts + handlers);
    case Kind::While: return form("while", parts);
    case Kind::For: return form(expr.flag ? "downto" : "to", each(expr.patterns) + parts);
    case Kind::Assert: return form("assert", parts);
    case Kind::Annotated: return form(":", parts + " " + show(*expr.annotation));
    case Kind::Open: return form("open " + show(expr.path), parts);
  }
  return "?";
}

std::string show(const ConstructorDeclaration& constructor) {
  return form(constructor.name, each(constructor.arguments));
}

std::string show(const TypeDeclaration& type) {
  std::string text = "[" + type.name;
  for (const std::string& parameter : type.parameters) text += " '" + parameter;
  text += " =";
  if (type.kind == TypeDeclaration::Kind::Alias) text += " " + show(type.alias);
  for (const ConstructorDeclaration& constructor : type.constructors) text += " " + show(constructor);
  for (const FieldDeclaration& field : type.fields)
    text += (field.is_mutable ? " !" : " ") + field.name + ":" + show(field.type);
  return text + "]";
}

std::string show(const Item& item) {
  using Kind = Item::Kind;
  switch (item.kind) {
    case Kind::Let: return form(item.recursive ? "letrec" : "let", each(item.bindings));
    case Kind::Evaluate: return show(item.value);
    case Kind::Types: {
      std::string types;
      for (const TypeDeclaration& type : item.types) types += " " + show(type);
      return form(item.recursive ? "type" : "nonrec", types);
    }
    case Kind::Exception: return "(exception " + show(item.exception) + ")";
    case Kind::External:
      return "(external " + item.path.name + " " + show(item.type) + " " + item.primitive + ")";
    case Kind::Module: return "(module " + item.path.name + each(item.items) + ")";
    case Kind::ModuleAlias: return "(alias " + item.path.name + " " + show(item.target) + ")";
    case Kind::Open: return "(open " + show(item.target) + ")";
    case Kind::Include: return "(include " + show(item.target) + ")";
  }
  return "?";
}

/// The items, or the error with its kind and place.
std::string outcome(Parser& parser, const std::string& text) {
  try {
    const std::string items = each(parser.parse(Source("test.ml", text)));
    return items.empty() ? items : items.substr(1);
  } catch (const InputError& error) {
    return (error.kind == InputError::Kind::Invalid ? "invalid " : "unsupported ") +
           std::to_string(error.span.line) + ":" + std::to_string(error.span.column) + " " + error.what();
  }
}

void check_outcomes(const std::vector<std::pair<std::string, std::string>>& examples) {
  for (const auto& [text, expected] : examples) {
    CAPTURE(text);
    Parser parser;
    CHECK(outcome(parser, text) == expected);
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
  });
}

TEST_CASE("Open-ended expressions extend as far as in OCaml", "[parser]") {
  check_outcomes({
      {"if a then b; c; d;", "(; (if a b) c d)"},
      {"if a then r := 1 else b, c", "(if a (:= r 1) (, b c))"},
      {"if a then if b then c else d", "(if a (if b c d))"},
      {"if a then let x = 1 in b; c", "(if a (let [x 1] (; b c)))"},
      {"1 + match a with A -> try b with B -> 1 | C -> 2", "(+ 1 (match a [A (try b catch [B 1] [C 2])]))"},
      {"[fun x y -> x; y]", "(:: (, (fun x y (; x y)) []))"},
      {"let x = 1;; let y = 2 in y;; let z = 3", "(let [x 1]) (let [y 2] y) (let [z 3])"},
  });
}

TEST_CASE("Sugar is removed", "[parser]") {
  check_outcomes({
      {"a.(i) <- s.[j]", "(Array.set a i (String.get s j))"},
      {"begin end, (), true, [||]", "(, () () true array)"},
      {"{ r with x; M.y = 1 }", "(with x M.y x 1 r)"},
      {"let rec f x : int = x and g : 'a. 'a -> _ = h", "(letrec [f (fun x (: x int))] [g (: h (-> 'a _))])"},
      {"let open A.B in C.(x), D.( + )", "(open A.B (, (open C x) D.+))"},
      {"for i = 1 downto 0 do while a do b done done", "(downto i 1 0 (while a b))"},
      {"let* x = a in x", "(let* a (fun x x))"},
      {"let+ x = a and+ y in z", "(let+ (let [left operand a] (and+ left operand y)) (fun (, x y) z))"},
      {"match a with exception A | exception B -> 1 | x when c -> 2",
       "(match a [x when c 2] catch [(| A B) 1])"},
      {"let[@inline] f x = x [@a \"]\" 1.5] [@@b] [@@@c]", "(let [f (fun x x)])"},
  });
}

TEST_CASE("Patterns", "[parser]") {
  check_outcomes({
      {"let A x :: y, _ | z as w = v", "(let [(as (| (, (:: (, (A x) y)) _) z) w) v])"},
      {"function -1 | 'z'..'a' | \"s\" -> 0", "(function [(| (| -1 #97-122) \"s\") 0])"},
      {"fun { x; y = [|(z : t)|]; _ } [w] -> 0", "(fun (record x y x (array (: z t))) (:: (, w [])) 0)"},
  });
}

TEST_CASE("Declarations", "[parser]") {
  check_outcomes({
      {"type +'a t = A | B of 'a * (int * int) and r = { mutable x : (int, 'b) M.t list }",
       "(type [t 'a = A (B 'a (* int int))] [r = !x:(list (M.t int 'b))])"},
      {"type nonrec t = t -> t * t -> t", "(nonrec [t = (-> t (-> (* t t) t))])"},
      {"exception E of int external ( % ) : int = \"p\" \"q\"", "(exception (E int)) (external % int p)"},
      {"module M = struct include A end module N = M.B open! N",
       "(module M (include A)) (alias N M.B) (open N)"},
  });
}

TEST_CASE("Literals have OCaml's values", "[parser]") {
  check_outcomes({
      {"1_0, 0x1F, 0o17, 0b11, -(2), - -3, +4", "(, 10 31 15 3 -2 3 4)"},
      {"-4611686018427387904, 4611686018427387904", "(, -4611686018427387904 -4611686018427387904)"},
      {"0x7FFF_FFFF_FFFF_FFFF", "-1"},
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

TEST_CASE("A span leaves out enclosing parentheses", "[parser]") {
  const auto items = Parser().parse(Source("test.ml", "let x =\n  (assert (a + (b))) (* c *)"));
  const Expr& assertion = *items.at(0).bindings.at(0).value;
  CHECK(assertion.span == Span{2, 3, 2, 19});
  CHECK(assertion.parts.at(0)->span == Span{2, 11, 2, 18});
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

TEST_CASE("OCaml outside the subset is refused by name", "[parser]") {
  const auto [text, construct] = GENERATE(table<std::string, std::string>({
      {"let x = 1.5", "Floating-point numbers"},
      {"let f x = x +. x", "Floating-point numbers"},
      {"let x = 1L", "Integers of type int32, int64 and nativeint"},
      {"let o = object end", "Objects"},
      {"let f o = o#m", "Objects"},
      {"class c = object end", "Classes"},
      {"module M = Set.Make (Int)", "Functors"},
      {"module F (X : S) = X", "Functors"},
      {"module M : S = N", "Module signatures"},
      {"module type S = sig end", "Module types"},
      {"let f (module M : S) = 1", "First-class modules"},
      {"let x = let module M = N in 1", "Local modules"},
      {"let x = let exception E in 1", "Local exceptions"},
      {"let f ~x = x", "Labelled arguments"},
      {"type t = x:int -> int", "Labelled arguments"},
      {"let f ?(x = 1) () = x", "Optional arguments"},
      {"let x = `A", "Polymorphic variants"},
      {"let x = lazy 1", "Lazy values"},
      {"type _ t = A : int t", "GADTs"},
      {"type t = A of { x : int }", "Inline records"},
      {"type t", "Abstract types"},
      {"type t = private int", "Private types"},
      {"type t += A", "Extensible types"},
      {"type t = M.t = A", "Re-exported type definitions"},
      {"type t = { f : 'a. 'a }", "Explicitly polymorphic types"},
      {"let f (type a) x = x", "Locally abstract types"},
      {"let f x = (x :> t)", "Coercions"},
      {"let%test x = 1", "Extension nodes"},
      {"#use \"a.ml\"", "Toplevel directives"},
      {"exception E = F", "Exception rebindings"},
      {"let f M.(x) = x", "Local opens in patterns"},
      {"let x = match y with A | exception E -> 1", "Cases that match both values and exceptions"},
  }));
  Parser parser;
  CHECK_THAT(outcome(parser, "let before = 0;;\n" + text),
             Catch::StartsWith("unsupported 2:") && Catch::EndsWith(" " + construct + " are not supported"));
}

TEST_CASE("Nesting is limited, and length is not", "[parser]") {
  const std::string refusal =
      "This is nested deeper than the limit of " + std::to_string(hochc::kMaxNesting) + " levels";
  CHECK(outcome_of_deep(repeated("(", 200'000) + "1" + repeated(")", 200'000)) == refusal);
  CHECK(outcome_of_deep(repeated("1+", hochc::kMaxNesting + 1) + "1") == refusal);
  CHECK(outcome_of_deep("[" + repeated("1;", hochc::kMaxNesting + 1) + "]") == refusal);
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
  for (const char* insertion : {"* z", "else z", "| Z -> z", "\"", "(*", "\n", "z"}) {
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
