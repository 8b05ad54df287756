// Reads Horn clauses in SMT-LIB with Z3's parser. That parser obeys commands, some of which touch files,
// so it is given only declarations and assertions.
#include <regex>
#include <set>

#include "backend/selectors.hpp"
#include "backend/smtlib.hpp"
#include "backend/vectors.hpp"
#include "backend/z3/bridge.hpp"
#include "backend/z3/respelled.hpp"

namespace verify::backend {
namespace {

constexpr int kDeepest = 25'000;

struct Command {
  std::string_view name;
  std::size_t begin;
  std::size_t end;
};

std::vector<Command> split_commands(std::string_view text) {
  std::vector<Command> commands;
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == ';') {
      at = std::min(text.find('\n', at), text.size());
    } else if (letter == '(') {
      if (++depth > kDeepest) throw SmtLibError("This term is nested more than 25000 deep", at, at + 1, true);
      if (depth > 1) continue;
      const std::size_t name = std::min(text.find_first_not_of(" \t\r\n", at + 1), text.size());
      commands.push_back({text.substr(name, text.find_first_of(" \t\r\n();|\"", name) - name), at, at + 1});
    } else if (depth == 0 && std::isspace(static_cast<unsigned char>(letter)) == 0) {
      throw SmtLibError("Syntax error: a command in parentheses was expected", at, at + 1);
    } else if (letter == ')') {
      if (--depth == 0) commands.back().end = at + 1;
    } else if (letter == '"' || letter == '|') {
      const std::size_t close = text.find(letter, at + 1);
      if (close == std::string_view::npos)
        throw SmtLibError("Syntax error: this quote is never closed", at, at + 1);
      // Z3 reads these two as escapes or comments, and would then see other commands than we do.
      if (letter == '|' && (text[close - 1] == '\\' || text[at - 1] == '#'))
        throw SmtLibError("Syntax error in a quoted symbol", at, close);
      at = close;
    }
  }
  if (depth > 0)
    throw SmtLibError("Syntax error: this parenthesis is never closed", commands.back().begin,
                      commands.back().end);
  return commands;
}

SmtLibError located(const std::string& complaint, const Respelled& script) {
  const std::string& text = script.text();
  static const std::regex kPlace(R"(line (\d{1,9}) column (\d{1,9}): ([^\n]*))");
  const std::string start = complaint.substr(0, 400);
  std::smatch match;
  if (!std::regex_search(start, match, kPlace)) return {start, 0, 0};
  std::size_t begin = 0;
  for (int line = std::stoi(match[1]); line > 1 && text.find('\n', begin) != std::string_view::npos; --line)
    begin = text.find('\n', begin) + 1;
  const std::size_t end = std::min(text.find('\n', begin), text.size());
  std::string message = match[3];
  if (message.ends_with("\")")) message.resize(message.size() - 2);
  return {script.restored(message), script.original(std::min(begin + std::stoul(match[2]), end)),
          script.original(end)};
}

/// Reads one assertion as a disjunction of negated formulas and at most one positive atom.
class ClauseReader : public Importer {
 public:
  ClauseReader(System& system, std::map<unsigned, int>& predicates, Selectors& selectors)
      : system_(system), predicates_(predicates), selectors_(selectors) {}

  std::vector<Rule> read(const z3::expr& assertion) { return rules_for({}, {{assertion, true}}); }

 private:
  using Pending = std::vector<std::pair<z3::expr, bool>>;

  static bool is_atom(const z3::expr& formula) {
    return formula.is_app() && formula.is_bool() && formula.decl().decl_kind() == Z3_OP_UNINTERPRETED;
  }

  bool is_constraint(const z3::expr& formula) {
    if (const auto found = constraints_.find(formula.id()); found != constraints_.end())
      return found->second.second;
    bool plain = formula.is_app() && (!is_atom(formula) || variables_.contains(formula.id()));
    for (unsigned i = 0; plain && i < formula.num_args(); ++i) plain = is_constraint(formula.arg(i));
    constraints_.emplace(formula.id(), std::pair(formula, plain));
    return plain;
  }

  Term uninterpreted(const z3::expr& expression, const Terms& arguments) override {
    const auto found = variables_.find(expression.id());
    return found != variables_.end() ? found->second.second : Importer::uninterpreted(expression, arguments);
  }

  Term selected(const std::string& selector, Term value, int constructor, int field) override {
    return selectors_.select(selector, value, constructor, field);
  }

  z3::expr opened(const z3::expr& quantifier) {
    z3::context& context = quantifier.ctx();
    z3::expr_vector constants(context);
    for (unsigned i = Z3_get_quantifier_num_bound(context, quantifier); i-- > 0;) {
      const z3::sort sort(context, Z3_get_quantifier_bound_sort(context, quantifier, i));
      const z3::expr constant(context, Z3_mk_fresh_const(context, "v", sort));
      const z3::symbol name(context, Z3_get_quantifier_bound_name(context, quantifier, i));
      const Term ours =
          variable(name.kind() == Z3_STRING_SYMBOL ? name.str() : "x", Bridge::get().from_z3(sort));
      variables_.emplace(constant.id(), std::pair(constant, ours));
      constants.push_back(constant);
    }
    return quantifier.body().substitute(constants);
  }

  Atom atom(const z3::expr& formula) {
    Terms arguments;
    for (unsigned i = 0; i < formula.num_args(); ++i) arguments.push_back((*this)(formula.arg(i)));
    const auto [found, is_new] = predicates_.try_emplace(formula.decl().id());
    if (is_new) {
      found->second = system_.add({formula.decl().name().str(),
                                   mapped(arguments, [](Term each) { return variable("x", each->sort); })});
    }
    return {found->second, arguments};
  }

  std::vector<Rule> rules_for(Rule rule, Pending pending) {
    constexpr std::size_t kMostRules = 10'000;
    Terms constraints{rule.constraint};
    while (!pending.empty()) {
      const auto [formula, positive] = pending.back();
      pending.pop_back();
      if (is_constraint(formula)) {
        constraints.push_back(equal((*this)(formula), boolean(!positive)));
      } else if (formula.is_quantifier() && (positive ? formula.is_forall() : formula.is_exists())) {
        pending.emplace_back(opened(formula), positive);
      } else if (is_atom(formula) && (!positive || rule.is_goal())) {
        (positive ? rule.head : rule.body.emplace_back()) = atom(formula);
      } else if (formula.is_not()) {
        pending.emplace_back(formula.arg(0), !positive);
      } else if (formula.is_and() || formula.is_or() || formula.is_implies()) {
        Pending parts;
        for (unsigned i = formula.num_args(); i-- > 0;)
          parts.emplace_back(formula.arg(i),
                             positive != (formula.is_implies() && i + 1 < formula.num_args()));
        if (formula.is_and() != positive) {
          append(pending, parts);
          continue;
        }
        rule.constraint = all_of(constraints);
        std::vector<Rule> rules;
        for (const auto& part : parts) append(rules, rules_for(rule, joined(pending, {part})));
        if (rules.size() > kMostRules) throw Inexpressible("A formula with so many cases");
        return rules;
      } else {
        throw std::invalid_argument("This assertion is not a Horn clause");
      }
    }
    rule.constraint = all_of(constraints);
    selectors_.define(rule);
    return {rule};
  }

  System& system_;
  std::map<unsigned, int>& predicates_;
  Selectors& selectors_;
  std::map<unsigned, std::pair<z3::expr, Term>> variables_;
  std::map<unsigned, std::pair<z3::expr, bool>> constraints_;
};

}  // namespace

SmtLibProblem read_smtlib(std::string_view text) {
  static const std::set<std::string_view> kRead{
      "assert",      "declare-fun",      "declare-const",     "define-fun",
      "define-sort", "declare-datatype", "declare-datatypes", "declare-sort"};
  static const std::set<std::string_view> kIgnored{"set-logic", "set-info", "set-option", "get-model",
                                                   "get-proof", "get-info", "echo"};
  SmtLibProblem problem;
  std::string kept(text.size(), ' ');
  std::ranges::transform(text, kept.begin(), [](char letter) { return letter == '\n' ? '\n' : ' '; });
  bool has_asked = false;
  for (const auto& [name, begin, end] : split_commands(text)) {
    if (name == "exit") break;
    has_asked = has_asked || name == "check-sat";
    if (name == "check-sat" || kIgnored.contains(name)) continue;
    if (!kRead.contains(name) || has_asked) {
      throw SmtLibError(
          "The command " + std::string(name) + " is not supported" + (has_asked ? " after check-sat" : ""),
          begin, end, true);
    }
    kept.replace(begin, end - begin, text.substr(begin, end - begin));
    if (name == "assert") problem.assertions.emplace_back(begin, end);
  }
  const Respelled script(kept);
  z3::expr_vector assertions(Bridge::get().context());
  try {
    assertions = Bridge::get().context().parse_string(script.text().c_str());
  } catch (const z3::exception& error) {
    throw located(error.msg(), script);
  }
  if (assertions.size() != problem.assertions.size())
    throw SmtLibError("Syntax error: the assertions cannot be told apart", 0, 0);
  std::map<unsigned, int> predicates;
  Selectors selectors;
  for (int i = 0; i < std::ssize(problem.assertions); ++i) {
    const auto [begin, end] = problem.assertions[i];
    try {
      for (Rule& rule : ClauseReader(problem.system, predicates, selectors).read(assertions[i])) {
        rule.origin = i;
        problem.system.rules.push_back(std::move(rule));
      }
    } catch (const Inexpressible& what) {
      throw SmtLibError(std::string(what.what()) + " is not supported", begin, end, true);
    } catch (const std::invalid_argument& fault) {
      throw SmtLibError(fault.what(), begin, end);
    }
  }
  problem.functions = selectors.functions();
  return problem;
}

}  // namespace verify::backend
