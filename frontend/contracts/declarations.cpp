// Logical functions, lemmas, axioms and the invariants of types.
#include <fmt/format.h>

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
  if (depth_ > 1 || unit_.has_interface || (plain_.units.size() > 1 && !plain_.is_library))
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

std::string Weaver::invariant_of(const ast::TypeDeclaration& type, const Comment& comment) {
  refuse_others(comment, {Clause::Kind::Invariant}, "a type");
  std::vector<Clause> clauses = clauses_of(comment.clauses, Clause::Kind::Invariant);
  const auto definition = std::ranges::find(plain_.definitions, type.name.span, &TypeDefinition::span);
  if (clauses.empty() || definition == plain_.definitions.end()) return "";
  const bool is_declared_here = definition->manifest == nullptr || !type.manifest;
  if (definition->constructors.empty() || !is_declared_here) {
    for (const Clause& each : clauses)
      statements_.skip(each.keyword, each.span,
                       "is about a type that is not a record or a variant of its own");
    return "";
  }
  const std::string self = comment.self.empty() ? "verify'self" : comment.self;
  Setting setting{.locals = {self}};
  for (const ast::FieldDeclaration& field : type.fields) {
    const auto uses_it = [&](const Clause& each) {
      return !each.terms.empty() && free_names(each.terms[0]).contains(field.name.text);
    };
    if (field.name.text == self || std::ranges::none_of(clauses, uses_it)) continue;
    setting.bindings += fmt::format("let {0} = {1}.{0} in ", field.name.text, self);
    setting.locals.insert(field.name.text);
  }
  Type own{.kind = Type::Kind::Named, .definition = const_cast<TypeDefinition*>(&*definition)};
  const auto is_own = [&](const Type& part) { return part.definition == own.definition; };
  const bool is_recursive = std::ranges::any_of(definition->constructors, [&](const Constructor& each) {
    return std::ranges::any_of(each.fields, [&](Type* field) { return has_part(field, is_own); });
  });
  const bool is_abstract = std::ranges::any_of(plain_.domains, [&](const Domain& each) {
    return each.kind == Domain::Kind::Abstract && !each.parts[0]->choices.empty() &&
           each.parts[0]->choices[0].constructor->owner != nullptr &&
           each.parts[0]->choices[0].constructor->owner->span == type.name.span;
  });
  const std::string suffix = fmt::format("{}_{}_{}", comment.span.file, comment.begin, type.name.span.line);
  Invariant made{
      type.name.span, "verify'check" + suffix, "verify'assume" + suffix, !is_immutable(&own), !is_abstract,
      !is_recursive};
  std::string checked;
  std::string assumed;
  for (const Clause& each : clauses) {
    statements_.declare(each, true);
    checked += statements_.check(each, setting);
    assumed += statements_.assume(each, setting);
    made.binds_runs = made.binds_runs && statements_.objection(each, setting).empty();
  }
  invariants_.push_back(made);
  const std::string arguments =
      type.parameters.empty()
          ? ""
          : fmt::format("({}) ", fmt::join(std::vector<std::string>(type.parameters.size(), "_"), ", "));
  const auto defined = [&](const std::string& name, const std::string& code) {
    return fmt::format("let[@verify.hidden][@verify.wrapper] {0} = fun ({1} : {2}{3}) -> {4}{1} ", name, self,
                       arguments, type.name.text, code);
  };
  return defined(made.checker, checked) + defined(made.assumer, assumed);
}

std::optional<std::string> Weaver::invariants_on(
    Type* type, const std::string& value, const std::function<std::string(const Invariant&)>& action) const {
  std::string code;
  bool is_complete = true;
  for (const Invariant& each : type != nullptr ? invariants_ : std::vector<Invariant>()) {
    if (action(each).empty()) continue;
    const std::optional<std::string> own =
        for_each_part(plain_.builtins, type, each.declaration, value, action(each));
    code += own.value_or("");
    is_complete = is_complete && own;
  }
  return is_complete || !code.empty() ? std::optional(code) : std::nullopt;
}

}  // namespace verify::frontend::contracts
