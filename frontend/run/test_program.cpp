// A counterexample as a program for `ocaml`. Each line of the sources keeps its number.
#include <fmt/format.h>

#include <algorithm>

#include "backend/vectors.hpp"
#include "frontend/library.hpp"
#include "frontend/run/run.hpp"
#include "frontend/run/stand_in.hpp"
#include "frontend/run/value.hpp"

namespace verify::frontend {
namespace {

/// The choices are filled in first, since the text of an event could look like their mark.
std::string prelude(const Counterexample& counterexample) {
  const auto choices = mapped(counterexample.choices, [](const auto& choice) {
    return std::visit([](auto value) { return static_cast<std::int64_t>(value); }, choice);
  });
  const auto events = mapped(counterexample.events, [](const Event& event) {
    return fmt::format("({}, {})", quoted_string(event.what), quoted_string(event.value));
  });
  std::string text(library_file("replay.txt"));
  const auto fill = [&](std::string_view mark, const std::string& contents) {
    text.replace(text.find(mark), mark.size(), contents);
  };
  fill("@CHOICES@", fmt::format("{}", fmt::join(choices, "; ")));
  fill("@EVENTS@", fmt::format("{}", fmt::join(events, "; ")));
  return text;
}

/// Finds each `external` in a signature. The test may have a plain function for it, so it must become a
/// `val`.
class ExternalFinder {
 public:
  ExternalFinder(const Source& source, std::vector<Replacement>& edits) : source_(source), edits_(edits) {}

  void visit(const ast::Items& items, bool is_signature) {
    for (const ast::Item& item : items) {
      if (const auto* value = std::get_if<ast::item::Value>(&item.node);
          value != nullptr && value->primitive && is_signature) {
        const std::string_view text = source_.slice(item.span);
        const std::size_t start = std::string_view("external").size();
        edits_.push_back(
            {item.span, "val" + std::string(text.substr(
                                    start, text.rfind('=', text.find('"' + *value->primitive)) - start))});
      } else if (const auto* modules = std::get_if<ast::item::Modules>(&item.node)) {
        for (const ast::ModuleBinding& binding : modules->bindings) visit(binding.module, binding.type);
      } else if (const auto* include = std::get_if<ast::item::Include>(&item.node)) {
        visit(include->module, include->type);
      } else if (const auto* named = std::get_if<ast::item::ModuleType>(&item.node)) {
        visit(nullptr, named->type);
      }
    }
  }

 private:
  void visit(const ast::ModulePtr& module, const ast::ModuleTypePtr& type) {
    const auto visitor = Overloaded{
        [&](const ast::mod::Structure& structure) { visit(structure.items, false); },
        [&](const ast::mod::Functor& functor) { visit(functor.body, functor.parameter.type); },
        [&](const ast::mod::Sealed& sealed) { visit(sealed.module, sealed.type); },
        [&](const ast::sig::Signature& signature) { visit(signature.items, true); },
        [&](const ast::sig::Functor& functor) { visit(nullptr, functor.result); },
        [&](const ast::sig::With& with) { visit(nullptr, with.base); },
        [](const auto&) {},
    };
    if (module) std::visit(visitor, module->node);
    if (type) std::visit(visitor, type->node);
  }

  const Source& source_;
  std::vector<Replacement>& edits_;
};

std::string edited_text(const Program& program, int file) {
  const Source& source = *program.files[file].source;
  std::vector<Replacement> edits = program.replacements;
  for (const Skipped& skipped : program.skipped) {
    if (skipped.stand_in) edits.push_back({skipped.span, *skipped.stand_in});
  }
  std::erase_if(edits, [&](const Replacement& edit) { return edit.span.file != file || !edit.span.known(); });
  ExternalFinder(source, edits)
      .visit(program.files[file].items, has(mapped(program.units, std::mem_fn(&Unit::interface)), file));
  if (source.text().starts_with("#!")) edits.push_back({source.span(0, source.line(1).size()), ""});
  // Of two that overlap, the outer one counts.
  std::ranges::stable_sort(edits, {}, [](const Replacement& edit) {
    const bool is_insertion =
        edit.span.line == edit.span.end_line && edit.span.column == edit.span.end_column;
    return std::tuple(edit.span.line, edit.span.column, !is_insertion, -edit.span.end_line,
                      -edit.span.end_column);
  });
  std::string text;
  std::size_t copied = 0;
  for (const Replacement& edit : edits) {
    const std::size_t start = source.offset(edit.span.line, edit.span.column);
    if (start < copied) continue;
    const auto lines = edit.span.end_line - edit.span.line - std::ranges::count(edit.text, '\n');
    text += source.text().substr(copied, start - copied) + edit.text +
            std::string(std::max<std::ptrdiff_t>(lines, 0), '\n');
    copied = start + source.slice(edit.span).size();
  }
  return text + source.text().substr(copied);
}

std::string located_text(const Program& program, int file) {
  std::string path = program.files[file].source->path();
  std::ranges::replace_if(
      path, [](unsigned char letter) { return letter < ' ' || letter == '"' || letter == '\\'; }, '_');
  return fmt::format("\n# 1 \"{}\"\n{}\n", path, edited_text(program, file));
}

std::string module_text(const Program& program, const Unit& unit) {
  std::string opens;
  for (const std::string& name : unit.opens) opens += "open " + name + " ";
  const std::string& name = unit.path.back();
  const std::string signature =
      unit.interface < 0 ? "" : "sig " + opens + located_text(program, unit.interface) + "end";
  if (unit.implementation < 0) {
    const std::optional<std::string> items = structure_for(program.files[unit.interface]);
    return items ? fmt::format("module {} : {} = struct {}\n{}end\n", name, signature, opens, *items)
                 : fmt::format("module rec {0} : {1} = {0}\n", name, signature);
  }
  return fmt::format("module {} {}{} = struct {};;{}end\n", name, signature.empty() ? "" : ": ", signature,
                     opens, located_text(program, unit.implementation));
}

/// A wrapper is opened within itself, and is extended if its units do not come together.
std::string units_text(const Program& program) {
  std::string text;
  std::vector<std::string> open;
  std::set<std::vector<std::string>> declared;
  const auto close_to = [&](std::size_t depth) {
    for (; open.size() > depth; open.pop_back()) {
      text += fmt::format("end\nmodule Verify_{0} = {0}\n", open.back());
      // From outside, a wrapper's main module stands for it.
      if (declared.contains(joined(open, {open.back()})))
        text += fmt::format("module {0} = {0}.{0}\n", open.back());
    }
  };
  for (const Unit& unit : program.units) {
    if (unit.implementation < 0 && unit.interface < 0) continue;
    const std::vector<std::string> outer =
        sliced(unit.path, 0, std::max<std::size_t>(unit.path.size(), 1) - 1);
    close_to(std::ranges::mismatch(open, outer).in1 - open.begin());
    while (open.size() < outer.size()) {
      open.push_back(outer[open.size()]);
      text += fmt::format("module {} = struct{}\n", open.back(),
                          declared.insert(open).second ? "" : " include Verify_" + open.back());
    }
    declared.insert(unit.path);
    text +=
        unit.path.empty() ? located_text(program, unit.implementation) + ";;\n" : module_text(program, unit);
  }
  close_to(0);
  return text;
}

}  // namespace

std::string write_test(const Program& program, const Counterexample& counterexample) {
  const bool is_whole_file = counterexample.entry == "-";
  std::string text =
      prelude(counterexample) +
      std::string(program.builtins.broken_contract != nullptr ? library_file("replay_contracts.txt") : "") +
      (is_whole_file ? "let verify_entry =" : "") + units_text(program);
  if (!counterexample.client.empty()) return text + ";;\nlet _ = " + counterexample.client + "\n";
  if (!counterexample.entry) return text;
  text += ";;\nlet _ = " + (is_whole_file ? "verify_entry" : *counterexample.entry);
  for (const std::string& argument : counterexample.arguments)
    text += argument.starts_with('~') || argument.starts_with('?') ? " " + argument : " (" + argument + ")";
  return text + "\n";
}

}  // namespace verify::frontend
