// Writing SMT-LIB. Reading is in z3/smtlib_reader.cpp.
#include "backend/smtlib.hpp"

#include <fmt/format.h>

#include "backend/vectors.hpp"

namespace verify::backend {
namespace {

std::string form(const std::string& head, const std::vector<std::string>& parts) {
  return parts.empty() ? head : fmt::format("({} {})", head, fmt::join(parts, " "));
}

std::string literal(const Integer& value) {
  return value < 0 ? form("-", {abs(value).to_string()}) : value.to_string();
}

class Writer {
 public:
  std::string declarations(const Terms& formulas) {
    std::vector<Sort> sorts;
    std::vector<const Function*> functions;
    for_each_subterm(formulas, [&](Term term) {
      add_once(sorts, term->sort);
      if (term.is(Op::Apply)) add_once(functions, term->function);
    });
    std::string text;
    std::vector<std::string> datatypes;
    std::vector<std::string> bodies;
    for (const Sort each : sorts_within(sorts)) {
      if (each.kind() == Sort::Kind::Uninterpreted) text += fmt::format("(declare-sort {} 0)\n", sort(each));
      if (!each.is_datatype()) continue;
      datatypes.push_back(form(sort(each), {"0"}));
      bodies.push_back(constructors(each));
    }
    if (!datatypes.empty())
      text += fmt::format("(declare-datatypes ({})\n  ({}))\n", fmt::join(datatypes, " "),
                          fmt::join(bodies, "\n   "));
    for (const Function* function : functions) {
      const auto domain = mapped(function->domain, [&](Sort each) { return sort(each); });
      text += fmt::format("(declare-fun {} ({}) {})\n", global_.of(function), fmt::join(domain, " "),
                          sort(function->range));
    }
    return text;
  }

  /// `conclusion` may be null.
  std::string assertion(Term formula, Term conclusion) {
    Names local(&global_);
    local_ = &local;
    shared_.clear();
    const Terms roots = conclusion.exists() ? Terms{formula, conclusion} : Terms{formula};
    const auto binders =
        mapped(variables_of(roots), [&](Term each) { return form(local.of(each), {sort(each->sort)}); });
    std::string text = name_shared_parts(roots);
    text += conclusion.exists() ? form("=>", {term(formula), term(conclusion)}) : term(formula);
    text.append(shared_.size(), ')');
    local_ = nullptr;
    if (!binders.empty()) text = fmt::format("(forall ({})\n  {})", fmt::join(binders, " "), text);
    return "(assert " + text + ")\n";
  }

 private:
  std::string sort(Sort each) {
    if (each.is_boolean()) return "Bool";
    if (each.is_integer()) return "Int";
    return each.is_array() ? form("Array", {sort(each.index()), sort(each.element())}) : global_.of(each);
  }

  std::string constructors(Sort datatype) {
    std::vector<std::string> all;
    for (const Constructor& constructor : datatype.constructors()) {
      const std::string& name = global_.of(datatype, static_cast<int>(all.size()));
      std::string text = "(" + name;
      for (const Sort field : constructor.fields)
        text += " " + form(global_.claim(name + "_field"), {sort(field)});
      all.push_back(text + ")");
    }
    return fmt::format("({})", fmt::join(all, " "));
  }

  /// Opens a `let` for each large term that occurs twice, or the text could be exponential.
  std::string name_shared_parts(const Terms& roots) {
    constexpr unsigned kSmall = 12;
    std::unordered_map<Term, int> parents;
    for_each_subterm(roots, [&](Term each) {
      for (const Term part : each->arguments) ++parents[part];
    });
    std::string text;
    for_each_subterm(roots, [&](Term each) {
      if (each->size <= kSmall || parents[each] < 2) return;
      const std::string name = local_->claim("t");
      text += fmt::format("(let (({} {})) ", name, term(each));
      shared_[each] = name;
    });
    return text;
  }

  std::string term(Term each) {
    if (const auto found = shared_.find(each); found != shared_.end()) return found->second;
    std::vector<std::string> parts = mapped(each->arguments, [&](Term part) { return term(part); });
    switch (each->op) {
      case Op::Variable: return local_->of(each);
      case Op::Boolean: return each.is_true() ? "true" : "false";
      case Op::Sum:
        for (std::size_t i = 0; i < parts.size(); ++i) {
          if (each->coefficients[i] != 1) parts[i] = form("*", {literal(each->coefficients[i]), parts[i]});
        }
        if (each->constant != 0 || parts.empty()) parts.push_back(literal(each->constant));
        return parts.size() == 1 ? parts[0] : form("+", parts);
      case Op::Product: return form("*", parts);
      case Op::Quotient: return form("div", parts);
      case Op::Remainder: return form("mod", parts);
      case Op::AtMostZero: return form("<=", {parts[0], "0"});
      case Op::IsZero: return form("=", {parts[0], "0"});
      case Op::Equal: return form("=", parts);
      case Op::Not: return form("not", parts);
      case Op::And: return form("and", parts);
      case Op::Or: return form("or", parts);
      case Op::Ite: return form("ite", parts);
      case Op::Select: return form("select", parts);
      case Op::Store: return form("store", parts);
      case Op::Fill: return form(form("as const", {sort(each->sort)}), parts);
      case Op::Construct: return form(global_.of(each->sort, each->index), parts);
      case Op::Is: return form(form("_ is", {global_.of(each[0]->sort, each->index)}), parts);
      case Op::Apply: return form(global_.of(each->function), parts);
    }
    return {};
  }

  Names global_;
  Names* local_ = nullptr;
  std::unordered_map<Term, std::string> shared_;
};

}  // namespace

std::string assertions_to_smtlib(const Terms& formulas) {
  Writer writer;
  std::string text = writer.declarations(formulas);
  for (const Term formula : formulas) text += writer.assertion(formula, {});
  return text + "(check-sat)\n";
}

std::string system_to_smtlib(const System& system) {
  const auto functions = mapped(system.predicates, [](const Predicate& predicate) {
    return declare_function({predicate.name, sorts_of(predicate.parameters), Sort::boolean()});
  });
  Terms sides;
  for (const Rule& rule : system.rules) {
    Terms body = mapped(rule.body, [&](const Atom& atom) {
      return backend::apply(functions[atom.predicate], atom.arguments);
    });
    // The competition's form wants distinct variables in a head.
    Terms head;
    for (const Term argument : rule.head.arguments) {
      head.push_back(argument.is(Op::Variable) && !has(head, argument) ? argument
                                                                       : variable("v", argument->sort));
    }
    sides.push_back(all_of(joined(body, {rule.constraint, all_equal(head, rule.head.arguments)})));
    sides.push_back(rule.is_goal() ? boolean(false) : backend::apply(functions[rule.head.predicate], head));
  }
  Writer writer;
  std::string text = "(set-logic HORN)\n" + writer.declarations(sides);
  for (std::size_t i = 0; i < sides.size(); i += 2) text += writer.assertion(sides[i], sides[i + 1]);
  return text + "(check-sat)\n";
}

}  // namespace verify::backend
