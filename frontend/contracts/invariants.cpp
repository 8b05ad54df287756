// The invariant of a type is checked where a value is built, and if the value can change, where a public
// function that has it ends.
#include <fmt/format.h>

#include <functional>

#include "backend/vectors.hpp"
#include "frontend/contracts/shapes.hpp"
#include "frontend/contracts/weaver.hpp"

namespace verify::frontend::contracts {

std::string Weaver::invariant_of(const ast::TypeDeclaration& type, const Comment& comment) {
  refuse_others(comment, {Clause::Kind::Invariant}, "a type");
  std::vector<Clause> clauses = clauses_of(comment.clauses, Clause::Kind::Invariant);
  const auto definition = std::ranges::find(plain_.definitions, type.name.span, &TypeDefinition::span);
  if (clauses.empty() || definition == plain_.definitions.end()) return "";
  const bool is_declared_here = definition->manifest == nullptr || !type.manifest;
  if (definition->constructors.empty() || !is_declared_here) {
    leave_open(comment, "is about a type that is not a record or a variant of its own");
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
  const auto is_own = [&](const Type& part) { return part.definition == &*definition; };
  const bool is_mutable = std::ranges::any_of(definition->constructors, [](const Constructor& each) {
    return each.has_mutable_field() || !std::ranges::all_of(each.fields, is_immutable);
  });
  const bool is_recursive = std::ranges::any_of(definition->constructors, [&](const Constructor& each) {
    return std::ranges::any_of(each.fields, [&](Type* field) { return has_part(field, is_own); });
  });
  const bool is_abstract = std::ranges::any_of(plain_.domains, [&](const Domain& each) {
    return each.kind == Domain::Kind::Abstract && !each.parts[0]->choices.empty() &&
           each.parts[0]->choices[0].constructor->owner != nullptr &&
           each.parts[0]->choices[0].constructor->owner->span == type.name.span;
  });
  const std::string suffix = fmt::format("{}_{}_{}", comment.span.file, comment.begin, type.name.span.line);
  Invariant made{type.name.span, &comment,     "verify'check" + suffix, "verify'assume" + suffix, is_mutable,
                 !is_abstract,   !is_recursive};
  std::string checked;
  std::string assumed;
  for (Clause& each : clauses) {
    if (statements_.effects(each).names_global_state)
      each.unchecked = "reads state that is no part of the value";
    statements_.declare(each, true);
    checked += statements_.check(each, setting);
    assumed += statements_.assume(each, setting);
    made.binds_runs = made.binds_runs && statements_.objection(each, setting).empty();
  }
  // A signature declares the type again, with constructors of its own.
  for (const TypeDefinition& other : plain_.definitions) {
    const auto has_same_shape = [](const Constructor& a, const Constructor& b) {
      return a.name == b.name && a.labels == b.labels;
    };
    const bool is_in_unit =
        other.span.file == unit_.file || (unit_.has_interface && other.span.file == unit_.file + 1);
    const Type* same = other.manifest != nullptr ? other.manifest : other.hidden;
    const bool is_elsewhere =
        same != nullptr ? same->definition == &*definition : other.span.file != unit_.file;
    if (is_in_unit && is_elsewhere && other.name == definition->name &&
        std::ranges::equal(other.constructors, definition->constructors, has_same_shape))
      made.restatements.push_back(other.span);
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

void Weaver::export_invariants(std::size_t first, const std::string& path) {
  for (std::size_t i = first; i < invariants_.size(); ++i) {
    Invariant& each = invariants_[i];
    const bool is_named = !path.empty() && !each.checker.empty();
    each.checker = is_named ? path + each.checker : "";
    each.assumer = is_named ? path + each.assumer : "";
    each.binds_runs = each.binds_runs && is_named;
  }
}

void Weaver::check_reach(const Function& function) {
  if (!function.is_public || function.parameters.empty() || phase_ == Phase::Study) return;
  const auto types =
      joined(mapped(function.parameters, std::mem_fn(&Parameter::type)), {function.result_type});
  for (const Invariant& each : invariants_) {
    const auto hides_it = [&](Type* type) {
      return type != nullptr && !for_each_part(plain_.builtins, type, each.declaration, "_", "_");
    };
    if (each.is_mutable && each.is_forgeable && std::ranges::any_of(types, hides_it))
      leave_open(*each.comment,
                 fmt::format("cannot be checked of all that {} takes and gives", function.name));
  }
}

void Weaver::check_reach() {
  if (phase_ == Phase::Study) return;
  for (const Invariant& each : invariants_) {
    const auto is_its = [&](const TypeDefinition* type) {
      return type != nullptr && (type->span == each.declaration || has(each.restatements, type->span));
    };
    for (const Expr& expr : plain_.exprs) {
      const auto* data = expr.as<expr::Data>();
      const auto* write = expr.as<expr::SetField>();
      const bool is_unchecked =
          data != nullptr
              ? data->constructor != nullptr && is_its(data->constructor->owner) &&
                    !checked_constructions_.contains(expr.span)
              : write != nullptr && is_its(write->field.constructor->owner) && expr.span.file != unit_.file;
      if (!is_unchecked || expr.in_library) continue;
      leave_open(*each.comment, fmt::format("cannot be checked on line {} of {}", expr.span.line,
                                            plain_.files[expr.span.file].source->path()));
      break;
    }
    const auto outlives_calls = [&](const Binder& binder) {
      return binder.is_global && !binder.in_library && binder.type != nullptr &&
             head_of(binder.type)->kind != Type::Kind::Arrow &&
             has_part(binder.type, [&](const Type& part) { return is_its(part.definition); });
    };
    const auto global = each.is_mutable && each.is_forgeable
                            ? std::ranges::find_if(plain_.binders, outlives_calls)
                            : plain_.binders.end();
    if (global != plain_.binders.end())
      leave_open(*each.comment,
                 fmt::format("is not checked of the global value on line {}", global->span.line));
  }
}

}  // namespace verify::frontend::contracts
