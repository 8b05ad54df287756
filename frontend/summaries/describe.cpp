// Facts and open checks in a person's words.
#include <fmt/format.h>

#include "backend/infix.hpp"
#include "backend/vectors.hpp"
#include "frontend/summaries/facts.hpp"

namespace verify::frontend::summaries {

using backend::Term;
using backend::Terms;
using Role = Subject::Role;

namespace {

constexpr std::size_t kMostReasons = 2;

/// A disjunction is told as an implication, since most are a bound under a guard.
std::string in_words(Term formula, backend::Names& names, bool is_alone) {
  const auto print = [&](Term term) {
    return to_infix(term, names, backend::Binding::And, backend::Notation::Reader);
  };
  if (!formula.is(backend::Op::Or)) return print(formula);
  const Terms& ways = formula->arguments;
  const std::string guard = print(!backend::any_of(sliced(ways, 0, ways.size() - 1)));
  return fmt::format(fmt::runtime(is_alone ? "{} if {}" : "({} if {})"), print(ways.back()), guard);
}

/// Two bounds that meet are one equation.
Terms with_equations(const Terms& formulas) {
  Terms merged;
  for (const Term formula : formulas) {
    Terms ways = formula.is(backend::Op::Or) ? formula->arguments : Terms{formula};
    const Term bound = ways.back();
    if (bound.is(backend::Op::AtMostZero)) {
      ways.back() = at_most(backend::numeral(0), bound[0]);
      if (const auto other = std::ranges::find(merged, backend::any_of(ways)); other != merged.end()) {
        ways.back() = backend::is_zero(bound[0]);
        *other = backend::any_of(ways);
        continue;
      }
    }
    merged.push_back(formula);
  }
  return merged;
}

/// A variable from around a loop often has the name of the parameter that it starts.
void name_ambient(const backend::houdini::Network& network, int relation, const Terms& formulas,
                  backend::Names& names) {
  const auto own = mapped(network.relations[relation].parameters, [](Term each) { return each->name; });
  for (const Term variable : network.ambient_in(relation, formulas))
    names.of(variable.operator->(), has(own, variable->name) ? "outer " + variable->name : variable->name);
}

/// How a library's client picks among the values that it was given is no part of the program.
bool is_about_client(const Subject& subject) {
  return subject.role < Role::Fields && !subject.is_written &&
         (subject.name == "pick" || subject.name == "keep");
}

bool takes_function(Type* type) {
  for (type = resolved(type); type->kind == Type::Kind::Arrow; type = resolved(type->parts[1])) {
    if (resolved(type->parts[0])->kind == Type::Kind::Arrow) return true;
  }
  return false;
}

std::string sentence(const Subject& subject, const std::string& formula) {
  const bool is_never = formula == "false";
  const std::string& heading = subject.heading;
  switch (subject.role) {
    case Role::Requires:
      return is_never ? heading + " is never called"
                      : fmt::format("{} is called only with {}", heading, formula);
    case Role::Ensures:
      return is_never ? heading + " never returns" : fmt::format("{} = r, where {}", heading, formula);
    case Role::Raises:
      return is_never ? heading + " never raises" : fmt::format("{} raises only if {}", heading, formula);
    case Role::Keeps:
      if (subject.name == "for" || subject.name == "while")
        return is_never ? fmt::format("the {} loop never runs", subject.name)
                        : fmt::format("the {} loop keeps {}", subject.name, formula);
      return is_never ? heading + " is never called"
                      : fmt::format("{} is called only with {}", heading, formula);
    case Role::Joins: return fmt::format("after each case, {}", formula);
    case Role::Fields:
    case Role::Elements:
      return is_never ? "there is no " + heading : fmt::format("each {} has {}", heading, formula);
    case Role::State: return fmt::format("between calls, {}", formula);
    case Role::Goal: break;
  }
  return formula;
}

std::string topic(const Subject& subject) {
  const bool is_loop = subject.name == "for" || subject.name == "while";
  switch (subject.role) {
    case Role::Requires:
    case Role::Keeps:
      if (is_loop && !subject.span.known()) return "a loop in the standard library";
      return is_loop ? fmt::format("the `{}` loop at line {}", subject.name, subject.span.line)
                     : fmt::format("the arguments of `{}`", subject.name);
    case Role::Ensures: return fmt::format("the result of `{}`", subject.name);
    case Role::Raises: return fmt::format("when `{}` raises", subject.name);
    case Role::Joins: return fmt::format("the value of the cases at line {}", subject.span.line);
    case Role::Fields: return fmt::format("the contents of `{}`", subject.name);
    case Role::Elements: return fmt::format("the elements of `{}`", subject.name);
    case Role::State: return fmt::format("the state in `{}`", subject.name);
    case Role::Goal: break;
  }
  return "";
}

}  // namespace

std::vector<Line> describe(const core::Core& core, const Facts& facts) {
  const Encoding encoding = encode(core);
  const backend::houdini::Solution solution = Notary(core, encoding).read(facts);
  std::vector<Line> lines;
  std::set<std::pair<Span, std::string>> told;
  for (const auto& entry : std::map<int, Terms>(solution.begin(), solution.end())) {
    const Subject& subject = encoding.subjects[entry.first];
    if (is_about_client(subject)) continue;
    backend::Names names(backend::Names::Spelling::Verbatim);
    const Terms formulas = with_equations(entry.second);
    name_ambient(encoding.network, entry.first, formulas, names);
    const auto parts =
        mapped(formulas, [&](Term formula) { return in_words(formula, names, formulas.size() == 1); });
    std::string text = sentence(subject, fmt::format("{}", fmt::join(parts, " && ")));
    const bool is_data = subject.role >= Role::Fields;
    if (!is_data && subject.is_written && subject.binder != nullptr &&
        subject.binder->qualified_name() == subject.name && takes_function(subject.binder->type))
      text += ", for a function that this program gives it";
    if (subject.owner != 0 && !is_data)
      text = fmt::format("in {}, {}", core.functions[subject.owner].name, text);
    if (told.emplace(subject.span, text).second) lines.push_back({subject.binder, subject.span, text});
  }
  std::ranges::stable_sort(lines, {}, &Line::span);
  return lines;
}

std::map<int, std::string> explain(const core::Core& core, const std::set<int>& open) {
  const Encoding encoding = encode(core);
  const backend::houdini::Slicer slicer(encoding.network);
  std::map<int, std::vector<std::string>> topics;
  for (const Blame::Source& source : encoding.blame.reaching({0}, [](int) { return false; })) {
    if (!open.contains(source.check) || source.goal == Blame::kNoGoal) continue;
    const auto uses =
        slicer.clause(slicer.duties_of(source.goal)[0], backend::houdini::Slicer::Width::Narrow).uses;
    std::vector<std::string>& own = topics[source.check];
    for (auto use = uses.rbegin(); use != uses.rend() && own.size() < kMostReasons; ++use) {
      const Subject& subject = encoding.subjects[use->atom.predicate];
      if (!use->atom.arguments.empty() && !is_about_client(subject)) add_once(own, topic(subject));
    }
  }
  std::map<int, std::string> reasons;
  for (const int check : open) reasons[check] = fmt::format("{}", fmt::join(topics[check], " and "));
  return reasons;
}

}  // namespace verify::frontend::summaries
