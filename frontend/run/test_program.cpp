// A counterexample as a program for `ocaml`. Each line of the source keeps its number.
#include <fmt/format.h>

#include "backend/vectors.hpp"
#include "frontend/run/run.hpp"

namespace verify::frontend {
namespace {

constexpr const char* kPrelude =
    R"((* A failing run, found by verify. It ends in an uncaught exception under ocaml. *)
[@@@ocaml.warning "-a"]

module Verify_choices = struct
  let remaining : int list ref = ref [{}]

  let read_int () =
    match !remaining with
    | choice :: later -> remaining := later; choice
    | [] -> prerr_endline "The run has gone further than the recorded one."; exit 0

  module Random = struct
    include Random
    let bool () = read_int () <> 0
    let int bound = ignore (Random.int bound); read_int ()
  end
end

module Stdlib = struct include Stdlib include Verify_choices end
let read_int = Verify_choices.read_int
module Random = Verify_choices.Random
;;
)";

using Edits = std::vector<std::pair<Span, std::string>>;

void replace_externals(const std::vector<Item>& items, Edits& edits) {
  for (const Item& item : items) {
    replace_externals(item.items, edits);
    if (item.kind != Item::Kind::External) continue;
    const Binder& binder = *item.binder;
    Type* result = binder.type;
    std::string arguments;
    for (int i = 0; i < binder.arity; ++i, result = resolved(result)->parts[1]) arguments += " _";
    const TypeDefinition::Kind kind = resolved(result)->definition->kind;
    const char* value = kind == TypeDefinition::Kind::Unit      ? "()"
                        : kind == TypeDefinition::Kind::Boolean ? "Verify_choices.Random.bool ()"
                                                                : "Verify_choices.read_int ()";
    edits.emplace_back(item.span,
                       fmt::format("let {}{} = {}", Binder{binder.name}.qualified_name(), arguments, value));
  }
}

}  // namespace

std::string write_test(const Source& source, const Program& program, const Counterexample& counterexample) {
  Edits edits;
  for (const Span span : program.any_integers)
    edits.emplace_back(span, "(fun _ -> Verify_choices.read_int ())");
  replace_externals(program.items, edits);
  if (source.text().starts_with("#!")) edits.emplace_back(source.span(0, source.line(1).size()), "");
  const bool is_whole_file = counterexample.entry == "-";
  if (is_whole_file)
    edits.emplace_back(Span{program.items[0].span.line, program.items[0].span.column,
                            program.items[0].span.line, program.items[0].span.column},
                       "let verify_entry = ");
  std::ranges::sort(edits, std::greater());
  std::string text = source.text();
  for (const auto& [span, replacement] : edits) {
    text.replace(source.offset(span.line, span.column), source.slice(span).size(),
                 replacement + std::string(span.end_line - span.line, '\n'));
  }
  std::string path = source.path();
  std::ranges::replace_if(
      path, [](unsigned char letter) { return letter < ' ' || letter == '"' || letter == '\\'; }, '_');
  const auto choices = mapped(counterexample.choices, [](const auto& choice) {
    return std::visit([](auto value) { return static_cast<std::int64_t>(value); }, choice);
  });
  text = fmt::format(kPrelude, fmt::join(choices, "; ")) + fmt::format("# 1 \"{}\"\n{}\n;;\n", path, text);
  if (!counterexample.entry) return text;
  if (!is_whole_file) text += fmt::format("let verify_entry = {}\n", *counterexample.entry);
  text += "let _ = let open Verify_choices in verify_entry";
  for (const std::string& argument : counterexample.arguments) text += " (" + argument + ")";
  return text + "\n";
}

}  // namespace verify::frontend
