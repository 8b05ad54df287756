// What typing does for the code that frontend/contracts has woven into a file.
#include <fmt/core.h>

#include <climits>
#include <iterator>
#include <sstream>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {

int Typer::add_file(const std::shared_ptr<const Source>& source, Parser::Unit kind, Parser& parser) {
  const int file = static_cast<int>(program_.files.size());
  File& added = program_.files.emplace_back(File{source});
  if (weaving_ == nullptr || !weaving_->contains(source.get())) {
    added.items = parser.parse(*source, kind, file);
    return file;
  }
  const contracts::Woven& woven = weaving_->at(source.get());
  const auto placed = [&](Span span) { return Span(span, file + span.file); };
  added.items =
      parser.parse(Source(source->path(), woven.text), kind, file,
                   [&](std::size_t begin, std::size_t end) { return placed(woven.origin(begin, end)); });
  for (const contracts::Woven::Check& check : woven.checks) {
    clauses_.insert(placed(check.span));
    Site& made = program_.sites[site(placed(check.span), CheckKind::Contract)];
    made.is_assert_false = check.may_be_idle;
    made.is_skipped = check.is_skipped || !check.is_listed;
  }
  for (const Skipped& each : woven.skipped) note_skipped({each.name, each.reason, placed(each.span)});
  for (const Replacement& each : woven.test) program_.replacements.push_back({placed(each.span), each.text});
  append(program_.trusted, woven.trusted);
  program_.has_hidden_code = program_.has_hidden_code || woven.is_approximate;
  return file;
}

const Span* Typer::clause_around(Span span) const {
  const auto after = clauses_.upper_bound(Span({span.line, span.column, INT_MAX, INT_MAX}, span.file));
  if (after == clauses_.begin()) return nullptr;
  const Span& clause = *std::prev(after);
  const bool is_within =
      clause.file == span.file && span.known() &&
      std::pair(span.end_line, span.end_column) <= std::pair(clause.end_line, clause.end_column);
  return is_within ? &clause : nullptr;
}

void Typer::note_woven(const ast::Binding& binding, Binder& binder, const Scope* scope) {
  for (const ast::Attribute& each : binding.attributes) {
    if (!each.name.starts_with("verify.")) continue;
    WovenName& name = woven_[&binder];
    name.is_hidden = name.is_hidden || each.name == "verify.hidden";
    name.is_lemma = name.is_lemma || each.name == "verify.lemma";
    if (each.name == "verify.entrance")
      name.entrance = find({{}, each.text, binder.span}, Space::Value, scope).binder;
    if (each.name == "verify.raises") {
      std::istringstream words(each.text);
      name.raises.emplace(std::istream_iterator<std::string>(words), std::istream_iterator<std::string>());
    }
    // As with the library's code, no trace shows it, and proofs have a copy for each call.
    if (each.name == "verify.wrapper" && binder.value->as<expr::Fun>() != nullptr)
      binder.value = &program_.exprs.emplace_back(Expr{binder.value->node, binder.value->span, true});
  }
}

Case Typer::passing_broken_contracts(Span span) {
  const Excursion excursion(*this);
  place_.in_library = true;
  Binder* raised = new_binder("", span, simple(builtins_.exception));
  raised->is_handled_exception = true;
  const Pattern* broken =
      make_pattern(pattern::Data{builtins_.broken_contract, {make_pattern(pattern::Any(), span)}}, span);
  return {make_pattern(pattern::Bind{raised, broken}, span), nullptr,
          make(expr::Apply{use_from_library("Stdlib", "raise", span).expr, {mention(raised, span)}}, span)};
}

/// `Verify_contract.stands_in "name" value` says whether the value is from a functor's arbitrary argument,
/// whose contract is then taken on trust.
std::optional<Typed> Typer::test_for_stand_in(const ast::expr::Apply& node, Span span, const Scope* scope) {
  const auto* callee = std::get_if<ast::expr::Variable>(&node.function->node);
  if (weaving_ == nullptr || callee == nullptr || callee->path.name != "stands_in" ||
      node.arguments.size() != 2 || callee->path.modules.size() != 1 ||
      callee->path.modules[0].name + "." != contracts::kQualifier)
    return std::nullopt;
  const auto* name = std::get_if<Constant>(&node.arguments[0].value->node);
  const auto* value = infer(*node.arguments[1].value, scope).expr->as<expr::Variable>();
  const bool stands_in = name != nullptr && value != nullptr && stand_ins_.contains(value->binder);
  if (stands_in) add_once(program_.trusted, name->text + " keeps its contract");
  return Typed{constant_of(builtins_.boolean, stands_in ? 1 : 0, span), simple(builtins_.boolean)};
}

void Typer::admit_clients(Entry& entry) const {
  if (weaving_ != nullptr) std::erase(entry.documented, "Assert_failure");
  const auto found = woven_.find(entry.binder);
  if (found == woven_.end()) return;
  const WovenName& name = found->second;
  if (name.entrance != nullptr) entry.binder = name.entrance;
  if (name.raises) entry.documented = *name.raises;
}

}  // namespace verify::frontend::typing
