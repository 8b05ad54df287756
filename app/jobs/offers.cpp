// It reads the sentences that both kinds of proof give. A pasted contract is checked like any other.
#include "app/jobs/offers.hpp"

#include <fmt/format.h>

#include <regex>

#include "backend/vectors.hpp"
#include "frontend/contracts/shapes.hpp"

namespace verify::app {
namespace {

using frontend::Type;
using Variables = std::map<std::string, Type*>;

/// The module whose `length` fits the type, or null.
const char* module_of(const frontend::Builtins& builtins, Type* type) {
  const frontend::TypeDefinition* definition = frontend::contracts::head_of(type)->definition;
  return definition == builtins.list     ? "List"
         : definition == builtins.array  ? "Array"
         : definition == builtins.string ? "String"
         : definition == builtins.bytes  ? "Bytes"
                                         : nullptr;
}

/// Nothing if it names what a contract cannot.
std::optional<std::string> in_gospel(const frontend::Builtins& builtins, const Variables& variables,
                                     std::string formula) {
  constexpr std::size_t kLongest = 400;
  static const std::regex kGuarded(R"((^|\()([^()]*) if ([^()]*)(\)|$))");
  static const std::regex kWord(
      R"(^(?:(?:Array\.)?length ([a-z_]\w*)|([a-z_]\w*)(?:\.[a-z_]\w*)*|[-+*<>=&|() \d]+))");
  if (formula.size() > kLongest) return std::nullopt;
  formula = std::regex_replace(formula, kGuarded, "$1$3 -> $2$4");
  std::string text;
  for (std::smatch word; !formula.empty(); formula = word.suffix()) {
    if (!std::regex_search(formula, word, kWord)) return std::nullopt;
    const std::string name = word[word[1].matched ? 1 : 2];
    if (!name.empty() && !variables.contains(name) && name != "not" && name != "mod") return std::nullopt;
    const char* module =
        word[1].matched && variables.contains(name) ? module_of(builtins, variables.at(name)) : nullptr;
    if (word[1].matched && module == nullptr) return std::nullopt;
    text += module != nullptr ? fmt::format("{}.length {}", module, name) : word.str();
  }
  return text;
}

std::optional<Offer> offer_for(const frontend::Program& program, const frontend::Binder& binder,
                               const std::vector<std::string>& sentences) {
  const auto& function = std::get<frontend::expr::Fun>(binder.value->node);
  Variables variables;
  std::string parameters;
  Type* type = binder.type;
  for (std::size_t i = 0; i < function.parameters.size(); ++i) {
    const auto* variable = std::get_if<frontend::pattern::Bind>(&function.parameters[i]->node);
    if (variable == nullptr || variable->binder->name.empty() ||
        function.labels[i].kind != frontend::Label::Kind::None ||
        frontend::contracts::holds_function(variable->binder->type) ||
        resolved(type)->kind != Type::Kind::Arrow)
      return std::nullopt;
    variables[variable->binder->name] = variable->binder->type;
    parameters += " " + variable->binder->name;
    type = resolved(type)->parts[1];
  }
  if (!variables.emplace("r", type).second) return std::nullopt;
  std::array<std::vector<std::string>, 2> clauses;
  for (const std::string& sentence : sentences) {
    for (const char* link : {" is called only with ", " is run only where ", " = r, where "}) {
      const std::string start = binder.qualifier + binder.name + parameters + link;
      if (!sentence.starts_with(start)) continue;
      const bool is_promise = link[1] == '=';
      const std::optional<std::string> formula =
          in_gospel(program.builtins, variables, sentence.substr(start.size()));
      if (!formula && !is_promise) return std::nullopt;
      if (formula)
        clauses.at(is_promise ? 1 : 0).push_back((is_promise ? "ensures " : "requires ") + *formula);
    }
  }
  // Several preconditions are those of different callers.
  if (clauses[0].size() > 1 || (clauses[0].empty() && clauses[1].empty())) return std::nullopt;
  return Offer{fmt::format("(*@ r = {}{} {} *)", frontend::written_name(binder.name), parameters,
                           fmt::join(joined(clauses[0], clauses[1]), " ")),
               binder.span, binder.value->span};
}

}  // namespace

std::vector<Offer> offers_for(const frontend::Program& program, const std::vector<Invariant>& invariants) {
  std::map<Span, std::vector<std::string>> sentences;
  for (const Invariant& each : invariants) sentences[each.name].push_back(each.text);
  std::vector<Offer> offers;
  for (const frontend::Binder& binder : program.binders) {
    if (binder.in_library || !binder.is_global || binder.value == nullptr ||
        binder.value->as<frontend::expr::Fun>() == nullptr)
      continue;
    const auto own = sentences.extract(binder.span);
    if (own.empty()) continue;
    const Span end = binder.value->span;
    const Source& source = *program.files[end.file].source;
    const std::size_t next =
        source.text().find_first_not_of(" \t\r\n;", source.offset(end.end_line, end.end_column));
    if (next != std::string::npos && source.text().compare(next, 3, "(*@") == 0) continue;
    if (const std::optional<Offer> offer = offer_for(program, binder, own.mapped())) offers.push_back(*offer);
  }
  return offers;
}

}  // namespace verify::app
