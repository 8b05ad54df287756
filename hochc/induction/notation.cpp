#include "hochc/induction/notation.hpp"

#include <fmt/format.h>

#include <cctype>

#include "backend/vectors.hpp"
#include "hochc/induction/bank.hpp"
#include "hochc/induction/induction.hpp"
#include "hochc/induction/proof.hpp"

namespace verify::hochc::induction {
namespace {

using backend::Binding;

/// Ends a text that stands in for a term. The printer numbers equal names, which texts do not need.
constexpr char kEnd = '\1';

Term standing_for(const std::string& text, Sort sort) { return backend::variable(text + kEnd, sort); }

std::string without_numbers(std::string text) {
  for (std::size_t end = text.find(kEnd); end != std::string::npos; end = text.find(kEnd, end))
    text.erase(end, text.find_first_not_of("_0123456789", end + 1) - end);
  return text;
}

bool is_list(Sort sort) {
  const auto& constructors = sort.constructors();
  return constructors.size() == 2 && constructors[0].name == "Nil" && constructors[1].name == "Cons" &&
         constructors[1].fields.size() > 1;
}

std::string hint_for(Sort sort) {
  if (!sort.is_datatype()) return sort.is_integer() ? "x" : sort.is_boolean() ? "b" : "a";
  if (is_list(sort)) return "xs";
  return std::isalpha(static_cast<unsigned char>(sort.name()[0])) != 0 ? sort.name().substr(0, 1) : "f";
}

/// The call of the induction, or else the innermost call of one of the problem's relations. Null if none.
Term topic_of(const Theory& theory, const Problem& problem, const Lemma& lemma) {
  Term topic;
  for (const Term each : backend::subterms_with(Op::Apply, {lemma.claim})) {
    if (!theory.is_call(each)) continue;
    const int owner = theory.symbol(each).owner;
    const int relation = theory.predicate(owner).reading.relation;
    if (relation < 0 || relation >= std::ssize(problem.relations)) continue;
    if (!topic.exists() || lemma.measure == theory.height(owner, each->arguments)) topic = each;
  }
  return topic;
}

Statement statement_of(const Theory& theory, const Lemma& lemma, Term topic,
                       const std::vector<std::string>& names) {
  const int owner = theory.symbol(topic).owner;
  const backend::Predicate& predicate = theory.predicate(owner);
  Notation notation(theory, names);
  Terms values = topic->arguments;
  for (int i = 1; i <= theory[owner].outputs(); ++i) {
    values.push_back(theory.call(owner, i, topic->arguments));
    notation.name(values.back(), i > 1 && values.back()->sort.is_boolean() ? "ok" : "r");
  }
  Statement statement{predicate.reading.relation};
  // What closures capture has taken their place among the parameters.
  std::string captured;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!has(predicate.reading.arguments, predicate.parameters[i]))
      captured += " " + notation.show(values[i], Binding::Argument);
  }
  for (const Term argument : predicate.reading.arguments) {
    const auto found = std::ranges::find(predicate.parameters, argument);
    statement.arguments.push_back(
        found != predicate.parameters.end()
            ? notation.show(values[found - predicate.parameters.begin()], Binding::Argument)
        : captured.empty() ? "<fun>"
                           : "(<fun>" + std::exchange(captured, "") + ")");
  }
  // That the call has a derivation goes without saying.
  statement.formula = notation.show_claim(
      backend::substitute(lemma.claim, {theory.call(owner, 0, topic->arguments)}, {backend::boolean(true)}));
  return statement;
}

}  // namespace

void Notation::name(Term term, const std::string& hint) {
  texts_[term] = backend::variable(taken_.claim(hint), term->sort);
}

std::string Notation::arguments(const Terms& terms) {
  std::string text;
  for (const Term each : terms) text += " " + show(each, Binding::Argument);
  return text;
}

std::string Notation::call(Term term) {
  if (!theory_.is_call(term)) return term->function->name + arguments(term->arguments);
  const Symbol& head = theory_.symbol(term);
  const Relation& relation = theory_[head.owner];
  const backend::Predicate& predicate = theory_.predicate(head.owner);
  const int source = predicate.reading.relation;
  const std::string& name = source >= 0 && source < std::ssize(names_) ? names_[source] : predicate.name;
  const bool is_operator = term->arguments.size() == 2 && name.starts_with("( ") && name.ends_with(" )");
  std::string text = name + arguments(term->arguments);
  if (is_operator) {
    const std::string left = show(term[0], Binding::Application);
    text =
        fmt::format("{} {} {}", left, name.substr(2, name.size() - 4), show(term[1], Binding::Application));
  }
  if (relation.outputs() == 0) return text;
  if (head.index == 0) return fmt::format("ends ({})", text);
  const bool may_fail = !success_of(theory_, theory_.call(head.owner, 1, term->arguments)).is_true();
  const int results = relation.outputs() - (may_fail ? 1 : 0);
  if (head.index > results) return fmt::format("succeeds ({})", text);
  if (results == 2) return fmt::format("{} ({})", head.index == 1 ? "fst" : "snd", text);
  if (results > 2) return fmt::format("result_{} ({})", head.index, text);
  return is_operator || name.starts_with("(") ? "(" + text + ")" : text;
}

std::string Notation::constructor(Term term) {
  Terms fields = term->arguments;
  const auto tuple = [&](Binding place) {
    if (fields.size() == 1) return show(fields[0], place);
    return fmt::format("({})",
                       fmt::join(mapped(fields, [&](Term each) { return show(each, Binding::Or); }), ", "));
  };
  const std::string& name = term->sort.constructors()[term->index].name;
  if (!is_list(term->sort)) return fields.empty() ? name : name + " " + tuple(Binding::Argument);
  if (fields.empty()) return "[]";
  fields.pop_back();
  const std::string first = tuple(Binding::Sum);
  return fmt::format("({} :: {})", first, show(term->arguments.back(), Binding::Application));
}

Term Notation::with_text(Term term) {
  if (term.is(Op::Variable) && !texts_.contains(term)) name(term, hint_for(term->sort));
  if (texts_.contains(term)) return texts_[term];
  Term shown;
  if (term.is(Op::Apply) || term.is(Op::Construct)) {
    shown = standing_for(term.is(Op::Apply) ? call(term) : constructor(term), term->sort);
  } else if (term.is(Op::Is)) {
    const backend::Constructor& tested = term[0]->sort.constructors()[term->index];
    const std::string pattern = !is_list(term[0]->sort) ? tested.name + (tested.fields.empty() ? "" : " _")
                                : tested.fields.empty() ? "[]"
                                                        : "_ :: _";
    const Term left = with_text(term[0]);
    shown = backend::equal(left, standing_for(pattern, left->sort));
  } else {
    shown = backend::rebuild(term, mapped(term->arguments, [&](Term each) { return with_text(each); }));
  }
  return texts_[term] = shown;
}

std::string Notation::show(Term term, Binding place) {
  const Term shown = with_text(term);
  if (shown.is(Op::Variable) && shown->name.starts_with("("))
    return without_numbers(shown->name);  // it has its brackets
  backend::Names scope(backend::Names::Spelling::Verbatim);
  return without_numbers(backend::to_infix(shown, scope, place, backend::Notation::Reader));
}

std::string Notation::show_claim(Term claim) {
  Terms premises;
  Terms conclusions;
  for (const Term part : claim.is(Op::Or) ? claim->arguments : Terms{claim})
    (part.is(Op::Not) ? premises : conclusions).push_back(part);
  if (premises.empty() || conclusions.empty()) return show(claim);
  const std::string condition = show(!backend::any_of(premises));
  return fmt::format("if {} then {}", condition, show(backend::any_of(conclusions)));
}

std::vector<Statement> describe(const Problem& problem, const std::vector<std::string>& proof,
                                const std::vector<std::string>& names) {
  Theory theory(problem);
  const Proof read = read_proof(theory, proof).value_or(Proof());
  for (const Termination& termination : read.terminations) theory.accept(termination);
  std::vector<Statement> statements;
  for (const Lemma& lemma : read.lemmas) {
    const Term topic = topic_of(theory, problem, lemma);
    // A goal only repeats the lemma that it uses.
    const bool is_repeat =
        lemma.steps.size() == 1 && lemma.steps[0].kind == Step::Kind::Use && lemma.measure.is_numeral();
    if (topic.exists() && !is_repeat) statements.push_back(statement_of(theory, lemma, topic, names));
  }
  return statements;
}

}  // namespace verify::hochc::induction
