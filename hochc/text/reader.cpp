// Puts parsed formulas in the paper's clause form.
#include <fmt/core.h>

#include <regex>
#include <set>

#include "backend/vectors.hpp"
#include "hochc/text/format.hpp"
#include "hochc/text/parser.hpp"
#include "hochc/text/sorting.hpp"

namespace verify::hochc {
namespace {

using Kind = Syntax::Kind;

/// A conjunction of atoms and background formulas.
using Body = Terms;
using Cases = std::vector<Body>;

/// An atom stands where the background theory wants a truth value.
struct AtomAsIndividual : InputError {
  using InputError::InputError;
};

bool is_background(const Body& body) { return std::ranges::all_of(body, std::mem_fn(&Term::is_individual)); }

backend::Term as_formula(const Body& body) {
  return backend::all_of(mapped(body, std::mem_fn(&Term::individual)));
}

backend::Term operate(const std::string& name, const backend::Terms& x) {
  using namespace backend;
  if (name == "&&") return all_of(x);
  if (name == "||") return any_of(x);
  if (name == "!") return !x[0];
  if (name == "-") return x.size() == 1 ? -x[0] : x[0] - x[1];
  if (name == "?") return ite(x[0], x[1], x[2]);
  if (name == "[") return x.size() == 2 ? select(x[0], x[1]) : store(x[0], x[1], x[2]);
  if (name == "=>") return implies(x[0], x[1]);
  if (name == "=") return equal(x[0], x[1]);
  if (name == "/=") return !equal(x[0], x[1]);
  if (name == "<") return less(x[0], x[1]);
  if (name == ">") return less(x[1], x[0]);
  if (name == "<=") return at_most(x[0], x[1]);
  if (name == ">=") return at_most(x[1], x[0]);
  if (name == "+") return x[0] + x[1];
  if (name == "*") return x[0] * x[1];
  if (name == "/") return truncated_quotient(x[0], x[1]);
  return name == "//" ? quotient(x[0], x[1]) : remainder(x[0], x[1]);
}

std::string suggestion(const Problem& problem, const std::string& name) {
  const std::string meant = closest_name(name, mapped(problem.relations, std::mem_fn(&Term::name)));
  return meant.empty() ? "" : ". Did you mean " + meant + "?";
}

class Normaliser {
 public:
  explicit Normaliser(Problem& problem) : problem_(problem) {}

  void add(const Statement& statement) {
    const Syntax& formula = statement.formula;
    span_ = formula.span;
    if (statement.is_goal) return conclude(cases(formula), {});
    if (!formula.is(":=")) return add_clause({{}}, formula);
    if (formula.parts[0].symbol->kind != Symbol::Kind::Relation) {
      throw InputError(formula.parts[0].span,
                       formula.parts[0].text + " is not a relation of the environment");
    }
    define(formula.parts[0].symbol->term, formula.parts[1]);
  }

  backend::Term individual(const Syntax& term) {
    const auto parts = [&](std::size_t from) {
      backend::Terms values;
      for (std::size_t i = from; i < term.parts.size(); ++i) values.push_back(individual(term.parts[i]));
      return values;
    };
    if (term.kind == Kind::Literal) {
      return std::isalpha(term.text[0]) != 0 ? backend::boolean(term.text == "true")
                                             : backend::numeral(backend::Integer::parse(term.text));
    }
    if (term.is("{")) return backend::fill(term.index, individual(term.parts[0]));
    if (term.kind == Kind::Operator && !term.is(":=")) return operate(term.text, parts(0));
    if (term.kind == Kind::Test)
      return backend::is_built_by(term.symbol->constructor, individual(term.parts[0]));
    const Syntax& head = term.kind == Kind::Apply ? term.parts[0] : term;
    if (head.kind != Kind::Name || is_relation(head)) {
      throw AtomAsIndividual(term.span,
                             "Not a Horn clause: relations and quantifiers cannot be negated, compared or "
                             "used inside a constraint");
    }
    Symbol& symbol = *head.symbol;
    if (symbol.kind == Symbol::Kind::Variable) return variable(&symbol).individual();
    const backend::Terms arguments = parts(1);
    if (arguments.size() != symbol.sort.value_or(Sort()).parameters.size())
      throw InputError(term.span, symbol.name + " needs all its arguments");
    return symbol.function != nullptr ? backend::apply(symbol.function, arguments)
                                      : backend::construct(symbol.range, symbol.constructor, arguments);
  }

 private:
  static bool is_relation(const Syntax& term) {
    if (term.kind == Kind::Apply) return is_relation(term.parts[0]);
    if (term.kind != Kind::Name) return term.kind == Kind::Lambda;
    const Symbol& symbol = *term.symbol;
    return symbol.kind == Symbol::Kind::Relation ||
           (symbol.kind == Symbol::Kind::Variable && symbol.sort && symbol.sort->is_relation());
  }

  static Term variable(Symbol* symbol) {
    if (!symbol->term) symbol->term = Term::variable(symbol->name, symbol->sort.value_or(Sort::integer()));
    return symbol->term;
  }

  void conclude(const Cases& bodies, const Term& head) {
    for (const Body& body : bodies) {
      if (head) {
        problem_.add_clause(body, head, span_);
      } else {
        problem_.add_goal(body, span_);
      }
    }
  }

  void add_clause(const Cases& bodies, const Syntax& head) {
    if (head.kind == Kind::Forall) return add_clause(bodies, head.parts[0]);
    if (head.is("=>")) return add_clause(both(bodies, cases(head.parts[0])), head.parts[1]);
    if (head.is("&&")) {
      for (const Syntax& part : head.parts) add_clause(bodies, part);
    } else if (is_relation(head)) {
      const Term atom = relation(head);
      if (atom.symbol() < 0) {
        const std::string name = atom.name().empty() ? "a lambda" : atom.name();
        throw InputError(head.span, "Not a Horn clause: the head starts with " + name +
                                        ", which the environment does not declare" +
                                        suggestion(problem_, name));
      }
      conclude(bodies, atom);
    } else if (head.is("||") || head.kind == Kind::Exists) {
      throw InputError(head.span,
                       "Not a Horn clause: a head is a single atom, with no disjunction or quantifier");
    } else {
      conclude(both(bodies, {{!individual(head)}}), {});
    }
  }

  void define(const Term& head, const Syntax& value) {
    if (value.kind == Kind::Lambda) return define(head(mapped(value.bound, variable)), value.parts[0]);
    const Terms rest = variables_for(head.sort(), "x");
    conclude(rest.empty() ? cases(value) : Cases{{relation(value)(rest)}}, head(rest));
  }

  /// A new relation for the cases, applied to those of their variables that are not in `parameters`.
  Term named(const Cases& bodies, const Terms& parameters, std::size_t first_local) {
    Terms captured = free_variables(flattened(bodies));
    std::erase_if(captured, [&](const Term& each) {
      const auto is_same = [&](const Term& other) { return other.identity() == each.identity(); };
      return std::ranges::any_of(parameters, is_same) ||
             std::any_of(locals_.begin() + first_local, locals_.end(), is_same);
    });
    const Terms all = joined(captured, parameters);
    const Term symbol = problem_.declare("Aux", Sort::relation(mapped(all, std::mem_fn(&Term::sort))));
    conclude(bodies, symbol(all));
    return symbol(captured);
  }

  Cases both(Cases left, Cases right) {
    constexpr std::size_t kMostCases = 16;
    if (left.size() > 1 && right.size() > 1 && left.size() * right.size() > kMostCases)
      right = {{named(right, {}, locals_.size())}};
    if (right.size() == 1) {
      for (Body& body : left) append(body, right[0]);
      return left;
    }
    Cases product;
    for (const Body& first : left) {
      for (const Body& second : right) product.push_back(joined(first, second));
    }
    return product;
  }

  Cases cases(const Syntax& formula) {
    if (formula.kind == Kind::Exists) {
      append(locals_, mapped(formula.bound, variable));
      return cases(formula.parts[0]);
    }
    if (formula.is("&&")) {
      Cases all{{}};
      for (const Syntax& part : formula.parts) all = both(std::move(all), cases(part));
      return all;
    }
    if (formula.is("||")) {
      const Cases all = flattened(mapped(formula.parts, [&](const Syntax& part) { return cases(part); }));
      return std::ranges::all_of(all, is_background) ? Cases{{backend::any_of(mapped(all, as_formula))}}
                                                     : all;
    }
    return {{is_relation(formula) ? relation(formula) : Term(individual(formula))}};
  }

  Term abstraction(const Syntax& term) {
    Terms parameters;
    const Syntax* body = &term;
    for (; body->kind == Kind::Lambda; body = body->parts.data())
      append(parameters, mapped(body->bound, variable));
    const std::size_t first_local = locals_.size();
    Cases bodies = cases(*body);
    if (is_relation(*body)) {
      const Terms rest = variables_for(bodies[0][0].sort(), "x");
      append(parameters, rest);
      bodies = {{bodies[0][0](rest)}};
    }
    const bool is_simple = bodies.size() == 1 && locals_.size() == first_local;
    if (is_simple && is_background(bodies[0])) {
      const backend::Term formula = as_formula(bodies[0]);
      return Term::lambda(parameters, formula);
    }
    return is_simple && bodies[0].size() == 1 ? Term::lambda(parameters, bodies[0][0])
                                              : named(bodies, parameters, first_local);
  }

  Term relation(const Syntax& term) {
    if (term.kind == Kind::Name && is_relation(term)) return variable(term.symbol);
    if (term.kind != Kind::Apply || !is_relation(term)) return abstraction(term);
    const Term head = relation(term.parts[0]);
    const Sort sort = head.sort();
    if (term.parts.size() - 1 > sort.parameters.size())
      throw InputError(term.span, "A lambda's body must be a formula");
    Terms arguments;
    for (std::size_t i = 1; i < term.parts.size(); ++i) {
      arguments.push_back(sort.parameters[i - 1].is_relation() ? relation(term.parts[i])
                                                               : Term(individual(term.parts[i])));
    }
    return head(arguments);
  }

  Problem& problem_;
  Span span_;
  Terms locals_;  ///< bound by the quantifiers met so far
};

/// Sorts the undeclared names that are applied from those that are bound or passed on.
void note_uses(const Syntax& term, std::vector<const Syntax*>& applied, std::set<const Symbol*>& known) {
  known.insert(term.bound.begin(), term.bound.end());
  if (term.kind == Kind::Name) known.insert(term.symbol);
  for (const Syntax& part : term.parts) {
    const bool is_callee = term.kind == Kind::Apply && &part == term.parts.data() && part.kind == Kind::Name;
    if (!is_callee) note_uses(part, applied, known);
    if (is_callee && part.symbol->kind == Symbol::Kind::Variable) applied.push_back(&part);
  }
}

void warn_of_free_relations(const ClauseFile& file, std::vector<InputError>& warnings) {
  for (const Statement& statement : file.statements) {
    std::vector<const Syntax*> applied;
    std::set<const Symbol*> known;
    note_uses(statement.formula, applied, known);
    for (const Syntax* name : applied) {
      if (!known.insert(name->symbol).second) continue;
      warnings.emplace_back(name->span, name->text +
                                            " is not declared, so it is a variable, and holds of everything" +
                                            suggestion(file.problem, name->text));
    }
  }
}

Problem read_clauses(const Source& source, Truths truths, std::vector<InputError>* warnings) {
  ClauseFile file;
  parse_file(source, truths, file);
  Normaliser normaliser(file.problem);
  for (Statement& statement : file.statements) {
    infer_sorts(statement.formula, Sort::relation({}), truths);
    normaliser.add(statement);
  }
  if (warnings != nullptr) warn_of_free_relations(file, *warnings);
  return std::move(file.problem);
}

void check_version(const Source& source) {
  static const std::regex kMark(R"(# hochc format (\d{1,6})\s*)");
  const std::string first(source.line(1).substr(0, 40));
  if (std::smatch match;
      std::regex_match(first, match, kMark) && std::stoi(match[1]) > kClauseFormatVersion) {
    throw InputError(
        source.span(0, first.size()),
        fmt::format("This file is in clause format {}, which needs a newer verify", match[1].str()));
  }
}

}  // namespace

Problem read_clauses(const Source& source, std::vector<InputError>* warnings) {
  check_version(source);
  try {
    return read_clauses(source, Truths::Individuals, warnings);
  } catch (const AtomAsIndividual&) {
    return read_clauses(source, Truths::Relations, warnings);
  }
}

backend::Term read_term(const std::string& text, const backend::Terms& parameters, backend::Sort sort) {
  ClauseFile file;
  for (const backend::Term parameter : parameters) {
    const std::string name = fmt::format("x{}", file.symbols.size());
    file.globals[name] = &file.symbols.emplace_back(
        Symbol{.name = name, .sort = Sort::of(parameter->sort), .term = parameter});
  }
  backend::Names names;
  for (const auto& [name, symbol] : file.globals) names.claim(name);
  for (const backend::Sort datatype : backend::sorts_within(joined(backend::sorts_of(parameters), {sort}))) {
    for (int i = 0; i < std::ssize(datatype.constructors()); ++i) {
      const Sort fields = Sort::relation(mapped(datatype.constructors()[i].fields, Sort::of));
      const std::string& name = names.of(datatype, i);
      file.globals[name] =
          &file.symbols.emplace_back(Symbol{Symbol::Kind::Constructor, name, fields, datatype, i});
    }
  }
  Syntax term = parse_term(Source("", text), file);
  infer_sorts(term, Sort::of(sort), Truths::Individuals);
  return Normaliser(file.problem).individual(term);
}

}  // namespace verify::hochc
