// A reference is a node's number between two control characters, which no literal holds unescaped.
#include "frontend/run/script.hpp"

#include <fmt/format.h>

#include <map>

#include "backend/vectors.hpp"
#include "frontend/run/value.hpp"

namespace verify::frontend {
namespace {

using Kind = Script::Node::Kind;

constexpr char kPlain = '\1';
constexpr char kArgument = '\2';
constexpr char kClose = '\3';
constexpr char kParameter = '\4';
constexpr std::size_t kLongestInlined = 100;
constexpr std::size_t kShortestLoop = 3;

bool is_word(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_' || letter == '\'';
}

/// Whether it has no sign, and no space outside brackets and literals.
bool is_atomic(std::string_view text) {
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '"' || (letter == '\'' && (i == 0 || !is_word(text[i - 1])))) {
      for (++i; i < text.size() && text[i] != letter;) i += text[i] == '\\' ? 2 : 1;
    }
    depth += letter == '(' || letter == '[' || letter == '{'   ? 1
             : letter == ')' || letter == ']' || letter == '}' ? -1
                                                               : 0;
    if (depth == 0 && letter == ' ') return false;
  }
  return !text.starts_with('-');
}

/// Whether it would swallow what follows it.
bool is_open_ended(std::string_view text) {
  return text.starts_with("fun ") || text.starts_with("let ") || text.starts_with("match ");
}

std::string enclosed(const std::string& text) { return is_open_ended(text) ? "(" + text + ")" : text; }

/// Replaces each reference for which `meaning` gives a text.
template <typename Meaning>
std::string substituted(const std::string& text, const Meaning& meaning) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != kPlain && text[at] != kArgument) {
      result += text[at];
      continue;
    }
    const std::size_t end = text.find(kClose, at);
    const std::optional<std::string> meant = meaning(std::stoi(text.substr(at + 1, end - at - 1)));
    const bool is_whole = at == 0 && end + 1 == text.size();
    result += !meant                  ? text.substr(at, end + 1 - at)
              : text[at] == kArgument ? Script::argument(*meant)
              : is_whole              ? *meant
                                      : enclosed(*meant);
    at = end;
  }
  return result;
}

std::size_t position_of(Script::Id id, const std::string& text) {
  const std::string tail = std::to_string(id) + kClose;
  return std::min(text.find(kPlain + tail), text.find(kArgument + tail));
}

std::string parameter_name(std::size_t position) {
  return position < 3 ? std::string(1, "xyz"[position]) : fmt::format("x{}", position);
}

/// What a function that is never called returns.
std::string idle_answer(const Domain& result) {
  switch (result.kind) {
    case Domain::Kind::Integer: return "0";
    case Domain::Kind::Boolean: return "false";
    case Domain::Kind::Unit: return "()";
    case Domain::Kind::String: return "\"\"";
    default: return "assert false";
  }
}

std::vector<std::string> distinct(const std::vector<std::string>& texts) {
  std::set<std::string> seen;
  std::vector<std::string> firsts;
  for (const std::string& text : texts) {
    if (seen.insert(text).second) firsts.push_back(text);
  }
  return firsts;
}

/// A functor's argument, as it is when each of its choices is 0.
std::string without_choices(std::string setting) {
  using Change = std::pair<std::string_view, std::string_view>;
  for (const auto& [from, to] : {Change{" - abs (read_int ())", ""}, Change{" + abs (read_int ())", ""},
                                 Change{"read_int ()", "0"}, Change{"Random.bool ()", "false"}}) {
    for (std::size_t at = 0; (at = setting.find(from, at)) != std::string::npos;)
      setting.replace(at, from.size(), to);
  }
  return setting;
}

/// The commonest answer is the last case.
std::string cases_for(const std::vector<std::string>& answers, int first_number) {
  std::map<std::string, int> counts;
  const std::string* commonest = answers.data();
  for (const std::string& answer : answers) {
    if (++counts[answer] >= counts[*commonest]) commonest = &answer;
  }
  std::string text;
  for (int i = 0; i < std::ssize(answers); ++i) {
    if (answers[i] != *commonest) text += fmt::format("{} -> {} | ", first_number + i, enclosed(answers[i]));
  }
  return text + "_ -> " + enclosed(*commonest);
}

}  // namespace

Script::Id Script::add(Node node) {
  nodes_.push_back(std::move(node));
  return static_cast<Id>(nodes_.size()) - 1;
}

std::string Script::reference(Id id) { return kPlain + std::to_string(id) + kClose; }

std::string Script::parameter(std::size_t position) {
  return kParameter + parameter_name(position) + kParameter;
}

std::string Script::argument(const std::string& text) {
  if (text.starts_with(kPlain) && text.find(kClose) + 1 == text.size()) return kArgument + text.substr(1);
  return is_atomic(text) ? text : "(" + text + ")";
}

void Script::choose(std::variant<std::int64_t, bool> choice, bool is_in_setting) {
  choices_.push_back({choice, is_in_setting});
  setting_chooses_ =
      setting_chooses_ || (is_in_setting && std::visit([](auto value) { return value != 0; }, choice));
}

std::size_t Script::start_answer(Id function) {
  std::vector<Node::Answer>& answers = nodes_[function].answers;
  if (draws_answers_) choices_.push_back({std::ssize(answers), false, function});
  answers.emplace_back();
  return answers.size() - 1;
}

std::vector<std::string> Script::answers_of(Id function) {
  return mapped(nodes_[function].answers, [&](const Node::Answer& answer) {
    raises_ = raises_ || answer.text.empty();
    std::string text;
    for (const Id kept : answer.kept) {
      if (nodes_[kept].uses > 0)
        text += fmt::format("{} := Some {}; ", names_[kept], argument(nodes_[kept].text));
    }
    const std::string result =
        answer.text.empty() ? std::string("raise ") + kCallbackException : expand(answer.text);
    return text.empty() ? result : "(" + text + result + ")";
  });
}

std::string Script::function_text(Id function) {
  const Domain& domain = *nodes_[function].domain;
  const Domain::Kind result = domain.parts.back()->kind;
  const std::vector<std::string> answers = answers_of(function);
  const std::vector<std::string> different = distinct(answers);
  std::string body = different.empty()       ? idle_answer(*domain.parts.back())
                     : different.size() == 1 ? different[0]
                     : !draws_answers_       ? "incr calls; match !calls with " + cases_for(answers, 1)
                     : result == Domain::Kind::Integer ? "read_int ()"
                     : result == Domain::Kind::Boolean ? "Random.bool ()"
                                                       : "match read_int () with " + cases_for(different, 0);
  std::string head = different.size() > 1 && !draws_answers_ ? "let calls = ref 0 in fun" : "fun";
  for (std::size_t i = 0; i + 1 < domain.parts.size(); ++i) {
    const bool is_named = body.find(parameter(i)) != std::string::npos;
    head += " " + (i < domain.labels.size() ? label_prefix(domain.labels[i]) : "") +
            (is_named ? parameter_name(i) : "_");
  }
  std::erase(body, kParameter);
  return head + " -> " + body;
}

/// Leaves the references to statements.
std::string Script::expand(const std::string& text) {
  return substituted(text, [&](Id id) -> std::optional<std::string> {
    const Node& node = nodes_[id];
    switch (node.kind) {
      case Kind::Name: return node.text;
      case Kind::Function: return function_text(id);
      case Kind::Kept: return "Option.get !" + names_[id];
      case Kind::Literal: return node.uses == 1 ? std::optional(expand(node.text)) : std::nullopt;
      default: return std::nullopt;
    }
  });
}

std::string Script::expression(const std::string& text) { return expand(text); }

std::vector<std::variant<std::int64_t, bool>> Script::choices() {
  std::map<Id, std::pair<std::vector<std::string>, std::vector<std::string>>> known;
  std::vector<std::variant<std::int64_t, bool>> values;
  for (const Choice& choice : choices_) {
    if (choice.function < 0) {
      if (!choice.is_in_setting || setting_chooses_) values.push_back(choice.value);
      continue;
    }
    auto& [answers, different] = known[choice.function];
    if (answers.empty()) different = distinct(answers = answers_of(choice.function));
    if (different.size() == 1) continue;
    const std::string& answer = answers[std::get<std::int64_t>(choice.value)];
    switch (nodes_[choice.function].domain->parts.back()->kind) {
      case Domain::Kind::Integer: values.emplace_back(std::int64_t{std::stoll(answer)}); break;
      case Domain::Kind::Boolean: values.emplace_back(answer == "true"); break;
      default: values.emplace_back(std::int64_t{std::ranges::find(different, answer) - different.begin()});
    }
  }
  return values;
}

/// What a function refers to counts twice, since it cannot be moved into the function.
void Script::count_uses(const std::string& text, int weight) {
  substituted(text, [&](Id id) -> std::optional<std::string> {
    Node& node = nodes_[id];
    const bool is_first = node.uses == 0;
    node.uses += weight;
    if (is_first && node.kind != Kind::Call) count_uses(node.text, 1);
    for (std::size_t i = 0; is_first && i < node.answers.size(); ++i) count_uses(node.answers[i].text, 2);
    return std::nullopt;
  });
}

/// A result that is used once moves into the next statement, if it still runs in the same order there.
std::vector<Script::Statement> Script::statements() {
  std::vector<Statement> all;
  for (Id id = 0; id < std::ssize(nodes_); ++id) {
    const Node& node = nodes_[id];
    if (node.kind != Kind::Call && (node.kind != Kind::Part || node.uses == 0) &&
        (node.kind != Kind::Literal || node.uses < 2))
      continue;
    std::string text = expand(node.text);
    // Arguments run from right to left, so an earlier statement must be further right.
    for (std::size_t room = text.size(); !all.empty() && node.handler.empty(); all.pop_back()) {
      const Statement& earlier = all.back();
      const std::size_t at = position_of(earlier.id, text);
      if (nodes_[earlier.id].uses != 1 || at == std::string::npos || text.size() - at > room ||
          earlier.text.size() > kLongestInlined)
        break;
      room = text.size() - text.find(kClose, at) - 1;
      text = substituted(
          text, [&](Id each) { return each == earlier.id ? std::optional(earlier.text) : std::nullopt; });
    }
    all.push_back({id, std::move(text)});
  }
  return all;
}

std::string Script::line_for(const Statement& statement, bool is_last) {
  const Node& node = nodes_[statement.id];
  std::string text = substituted(statement.text, [&](Id id) { return std::optional(names_[id]); });
  // A result's type may not leave the scope of a local module.
  if (is_last && !has_setting_) return text;
  if (node.uses > 0) return fmt::format("let {} = {} in", names_[statement.id], text);
  if (node.domain == nullptr || node.domain->kind != Domain::Kind::Unit) text = "ignore (" + text + ")";
  if (is_last) return text;
  return node.handler.empty() ? text + ";" : fmt::format("(try {} with {} -> ());", text, node.handler);
}

/// Names those that are used, with numbers if there are several.
void Script::name(std::vector<Id> ids, const std::string& stem) {
  std::erase_if(ids, [&](Id id) { return nodes_[id].uses == 0; });
  for (std::size_t i = 0; i < ids.size(); ++i)
    names_[ids[i]] = ids.size() == 1 ? stem : stem + std::to_string(i + 1);
}

std::string Script::client() {
  std::vector<Id> cells;
  for (Id id = 0; id < std::ssize(nodes_); ++id) {
    if (nodes_[id].kind == Kind::Call) count_uses(nodes_[id].text, 1);
    if (nodes_[id].kind == Kind::Kept) cells.push_back(id);
  }
  names_.resize(nodes_.size());
  name(cells, "kept");
  const std::vector<Statement> all = statements();
  name(mapped(all, std::mem_fn(&Statement::id)), "v");
  std::vector<std::string> lines;
  for (Id id = 0; id < std::ssize(nodes_); ++id) {
    const Node& node = nodes_[id];
    if (node.kind != Kind::Call && node.uses == 0) continue;
    if (node.entry != nullptr && !node.entry->setting.empty()) {
      has_setting_ = true;
      add_once(lines, setting_chooses_ ? node.entry->setting : without_choices(node.entry->setting));
    }
    if (node.kind == Kind::Kept) lines.push_back(fmt::format("let {} = ref None in", names_[id]));
  }
  if (raises_) lines.push_back(fmt::format("let exception {} in", kCallbackException));
  for (std::size_t first = 0, end = 0; first < all.size(); first = end) {
    const std::string line = line_for(all[first], first + 1 == all.size());
    // The call that fails may be the last of a loop.
    const std::string repeated = line_for(all[first], false);
    for (end = first + 1; end < all.size() && line_for(all[end], false) == repeated;) ++end;
    if (end - first < kShortestLoop) end = first + 1;
    lines.push_back(end == first + 1
                        ? line
                        : fmt::format("for _ = 1 to {} do {} done{}", end - first,
                                      line.substr(0, line.size() - 1), end == all.size() ? "" : ";"));
  }
  return fmt::format("{}", fmt::join(lines, " "));
}

}  // namespace verify::frontend
