// Logical functions, lemmas and axioms.
#include <fmt/format.h>

#include <functional>

#include "backend/vectors.hpp"
#include "frontend/contracts/shapes.hpp"
#include "frontend/contracts/weaver.hpp"

namespace verify::frontend::contracts {

std::string Weaver::declarations(int file, std::size_t begin, std::size_t end) {
  std::string code;
  const std::vector<Comment>& comments = unit_.comments.at(file);
  for (auto comment = std::ranges::lower_bound(comments, begin, {}, &Comment::begin);
       comment != comments.end() && comment->begin < end; ++comment) {
    const auto is_in_signature = [&](const auto& each) {
      return each.second != nullptr && relative(each.second->span).file == file &&
             begin_of(each.second->span) <= comment->begin && comment->begin < end_of(each.second->span);
    };
    if (comment->declarations.empty() ||
        (end > begin + 1 && std::ranges::any_of(module_types_, is_in_signature)) ||
        !claimed_.insert(&*comment).second)
      continue;
    for (const Logic& logic : comment->declarations) {
      if (!logic.unchecked.empty()) statements_.skip(logic.name, logic.span, logic.unchecked);
      code += logic.kind == Logic::Kind::Function ? define(logic)
              : logic.unchecked.empty()           ? state(logic)
                                                  : "";
    }
  }
  return code;
}

std::string Weaver::define(const Logic& logic) {
  const bool is_taken = dictionary_.identifiers.contains(logic.name);
  Dictionary::Function& entry = dictionary_.functions[logic.name] = {logic.name + (is_taken ? "'logic" : ""),
                                                                     &logic, false, logic.unchecked};
  if (!logic.unchecked.empty()) return "";
  entry.is_quantified = is_quantified(logic.body, dictionary_);
  woven_.checks.push_back({logic.span, false});
  Setting setting;
  for (const Variable& each : logic.parameters) setting.locals.insert(each.name);
  const Purpose purpose{phase_ == Phase::Study ? Purpose::Reader::Typer : Purpose::Reader::Both, true,
                        phase_ == Phase::Test, true};
  FormulaWriter writer(edits_, dictionary_, lessons_, setting, purpose);
  std::string body;
  std::string before;
  const bool is_recursive =
      free_names(logic.body).contains(logic.name) && !setting.locals.contains(logic.name);
  try {
    body = writer.value(logic.body);
    for (const Clause& clause : clauses_of(logic.clauses, Clause::Kind::Requires)) {
      if (!clause.unchecked.empty()) throw Unchecked{clause.unchecked};
      before += fmt::format("(if {} then () else Stdlib.raise Stdlib.Exit); ",
                            edits_.marked(logic.span, writer.value(clause.terms[0])));
      woven_.checks.push_back({clause.span, false});
    }
  } catch (const Unchecked& why) {
    entry.uncallable = why.reason;
    if (phase_ == Phase::Study || !entry.is_quantified) statements_.skip(logic.name, logic.span, why.reason);
    return "";
  }
  const std::string parameters = writer.parameters(logic.parameters);
  for (const Clause& clause : logic.clauses) {
    if (clause.kind != Clause::Kind::Variant && clause.kind != Clause::Kind::Requires)
      statements_.skip(clause.keyword, clause.span,
                       "is about a logical function, of which only the definition is used");
    // Where each call takes a parameter apart, the variant has nothing to add.
    Type* type = clause.terms.empty() ? nullptr : lessons_.type_of(clause.terms[0].span);
    if (clause.kind != Clause::Kind::Variant || !is_recursive) continue;
    if (phase_ == Phase::Study) {
      with_variants_.insert(logic.name_span);
      body = fmt::format("(let verify'result = {} in {}verify'result)", body,
                         statements_.observe(clause, setting));
      continue;
    }
    statements_.declare(clause, true);
    if (type != nullptr && !is_of_kind(type, TypeDefinition::Kind::Integer) &&
        lessons_.structural.contains(logic.name_span))
      continue;
    const auto [kept, check] = variant(clause, setting, clause, setting);
    const auto names = mapped(logic.parameters, std::mem_fn(&Variable::name));
    before += fmt::format("{0}let[@verify.wrapper] {1} = fun {2}-> {3}{1} {4} in ", kept, entry.name,
                          parameters, check, fmt::join(names, " "));
  }
  return edits_.marked(logic.span,
                       fmt::format("let[@verify.hidden] {}{} {}{} = {}{} ", is_recursive ? "rec " : "",
                                   edits_.marked(logic.name_span, entry.name), parameters,
                                   logic.result.empty() ? "" : ": " + logic.result, before, body));
}

/// A lemma is an entry, whose arguments are its variables. Where it could not be named, it is checked as the
/// module starts.
std::string Weaver::state(const Logic& logic) {
  Clause clause{Clause::Kind::Ensures, logic.name, logic.span, {logic.body}};
  if (logic.kind == Logic::Kind::Axiom) {
    statements_.declare(clause, true, false);
    if (!statements_.objection(clause, {}).empty())
      return fmt::format("let () = {}() ", statements_.assume(clause, {}));
    add_once(woven_.trusted, "the axiom " + logic.name + " holds");
    return fmt::format("let () = {}() ", phase_ == Phase::Study ? statements_.check(clause, {})
                                                                : statements_.recall(clause, {}));
  }
  // Under --overflow an entry's integers have 63 bits.
  if (depth_ > 1 || unit_.has_interface || plain_.wraps || (plain_.units.size() > 1 && !plain_.is_library))
    return fmt::format("let () = {}() ", statements_.check(clause, {}));
  Setting setting;
  std::vector<Variable> variables;
  for (; clause.terms[0].kind == Term::Kind::Forall; clause = restated(clause, clause.terms[0].parts[0])) {
    variables.push_back(clause.terms[0].variables[0]);
    setting.locals.insert(variables.back().name);
    Type* type = lessons_.type_of(variables.back().span, variables.back().name);
    if (type != nullptr && holds_function(type)) clause.unchecked = "quantifies over functions";
  }
  if (variables.empty()) variables.push_back({"()", "", logic.name_span});
  const bool is_free = !dictionary_.identifiers.contains(logic.name) &&
                       !dictionary_.functions.contains(logic.name) &&
                       std::islower(static_cast<unsigned char>(logic.name[0])) != 0;
  return fmt::format("let[@verify.lemma] {} {}= {}() ",
                     edits_.marked(logic.name_span, is_free ? logic.name : "lemma_" + logic.name),
                     FormulaWriter(edits_, dictionary_, lessons_, setting, {}).parameters(variables),
                     statements_.check(clause, setting));
}

}  // namespace verify::frontend::contracts
