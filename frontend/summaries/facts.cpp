#include "frontend/summaries/facts.hpp"

#include <fmt/core.h>

#include "backend/infix.hpp"
#include "backend/vectors.hpp"
#include "hochc/text/format.hpp"

namespace verify::frontend::summaries {

using backend::Term;
using backend::Terms;
using backend::houdini::Solution;

namespace {

const char* to_string(Subject::Role role) {
  switch (role) {
    case Subject::Role::Goal: break;
    case Subject::Role::Requires: return "requires";
    case Subject::Role::Ensures: return "ensures";
    case Subject::Role::Raises: return "raises";
    case Subject::Role::Keeps: return "keeps";
    case Subject::Role::Joins: return "joins";
    case Subject::Role::Fields: return "fields";
    case Subject::Role::Elements: return "elements";
    case Subject::Role::State: return "state";
  }
  return "";
}

/// Tells the repeats of a name apart. A brace would end the name, and a user's `#` could pass for a number.
class Numbering {
 public:
  std::string operator()(std::string name) {
    std::ranges::replace_if(
        name, [](char letter) { return letter == '{' || letter == '}' || letter == '#'; }, '_');
    const int count = ++counts_[name];
    return count == 1 ? name : fmt::format("{}#{}", name, count);
  }

 private:
  std::unordered_map<std::string, int> counts_;
};

}  // namespace

Notary::Notary(const core::Core& core, const Encoding& encoding) : core_(core), encoding_(encoding) {
  Numbering subjects;
  for (const Subject& subject : encoding.subjects) {
    if (subject.role == Subject::Role::Goal) {
      subjects_.emplace_back();
      continue;
    }
    const std::string within = subject.owner == 0 ? "" : owner_name(subject.owner) + ": ";
    subjects_.push_back(subjects(fmt::format("{}{} {}", within, subject.name, to_string(subject.role))));
    relations_.emplace(subjects_.back(), subjects_.size() - 1);
  }
  Numbering variables;
  for (const auto& [variable, owner] : encoding.variables)
    variables_.emplace(names_[variable] = variables(owner_name(owner) + ": " + variable->name), variable);
}

std::string Notary::owner_name(int function) const {
  return function == 0 ? "top" : core_.functions[function].name;
}

std::vector<std::string> Notary::parameter_names(int relation) const {
  Numbering numbering;
  return mapped(encoding_.network.relations[relation].parameters,
                [&](Term each) { return numbering(each->name); });
}

Facts Notary::write(const Solution& solution) {
  Facts facts;
  for (const auto& [relation, formulas] : std::map<int, Terms>(solution.begin(), solution.end())) {
    for (const Term formula : formulas) {
      std::string& text = written_[{relation, formula->id}];
      if (text.empty()) {
        const Terms& parameters = encoding_.network.relations[relation].parameters;
        const std::vector<std::string> own = parameter_names(relation);
        backend::Names names(backend::Names::Spelling::Verbatim);
        for (const Term variable : backend::variables_of({formula})) {
          const auto found = std::ranges::find(parameters, variable);
          names.of(variable.operator->(),
                   "{" + (found == parameters.end() ? names_.at(variable) : own[found - parameters.begin()]) +
                       "}");
        }
        text = backend::to_infix(formula, names);
      }
      facts.push_back({subjects_[relation], text});
    }
  }
  return facts;
}

Term Notary::parse(int relation, const std::string& formula) const {
  const std::vector<std::string> own = parameter_names(relation);
  Terms variables;
  std::string text;
  for (std::size_t i = 0; i < formula.size(); ++i) {
    if (formula[i] != '{') {
      text += formula[i];
      continue;
    }
    const std::size_t end = formula.find('}', i);
    if (end == std::string::npos) return {};
    const std::string name = formula.substr(i + 1, end - i - 1);
    const auto parameter = std::ranges::find(own, name);
    if (parameter == own.end() && !variables_.contains(name)) return {};
    text += fmt::format(" x{} ", variables.size());
    variables.push_back(parameter == own.end()
                            ? variables_.at(name)
                            : encoding_.network.relations[relation].parameters[parameter - own.begin()]);
    i = end;
  }
  try {
    const Term term = hochc::read_term(text, variables, backend::Sort::boolean());
    bool is_arithmetic = true;
    backend::for_each_subterm({term}, [&](Term part) {
      is_arithmetic = is_arithmetic && (part->sort.is_integer() || part->sort.is_boolean()) &&
                      !part.is(backend::Op::Apply);
    });
    return is_arithmetic ? term : Term();
  } catch (const InputError&) {
    return {};
  }
}

Solution Notary::read(const Facts& facts) {
  Solution solution;
  for (const Fact& fact : facts) {
    const auto found = relations_.find(fact.subject);
    if (found == relations_.end()) continue;
    const Term formula = parse(found->second, fact.formula);
    if (formula.exists()) add_once(solution[found->second], formula);
  }
  return solution;
}

}  // namespace verify::frontend::summaries
