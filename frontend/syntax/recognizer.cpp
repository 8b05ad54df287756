#include "frontend/syntax/recognizer.hpp"

#include <string_view>
#include <unordered_map>

// The layout of the generated table, which does not depend on the version of tree-sitter's library.
#include "grammar/src/tree_sitter/parser.h"

extern "C" const TSLanguage* tree_sitter_verify_ml();

namespace verify::frontend::syntax {
namespace {

using Kind = Token::Kind;

constexpr TSStateId kStartState = 1;

/// The name in the grammar of an operator that it does not spell out.
std::string_view operator_class(std::string_view text) {
  switch (text[0]) {
    case 'l': return "let_operator";
    case 'a': return "and_operator";
    case '#': return "hash_operator";
    case '.': return text == ".~" ? "" : "index_operator";
    case '@':
    case '^': return "concatenate_operator";
    case '+':
    case '-': return "add_operator";
    case '*':
    case '/':
    case '%': return text.starts_with("**") ? "power_operator" : "multiply_operator";
    case '!':
    case '~':
    case '?': return text == "!=" ? "compare_operator" : "prefix_operator";
    default: return text == ">]" ? "" : "compare_operator";
  }
}

std::string_view terminal_name(const Token& token) {
  switch (token.kind) {
    case Kind::Name: return "identifier";
    case Kind::Capitalized: return "capitalized_identifier";
    case Kind::TypeVariable: return "type_variable";
    case Kind::Label: return "label";
    case Kind::OptionalLabel: return "optional_label";
    case Kind::Number: return "number";
    case Kind::Character: return "character";
    case Kind::String: return "string";
    case Kind::QuotedString: return "quoted_string";
    case Kind::Suffix: return "extension_suffix";
    case Kind::Attribute: return "attribute";
    case Kind::ItemAttribute: return "item_attribute";
    case Kind::FloatingAttribute: return "floating_attribute";
    case Kind::Extension: return "extension";
    case Kind::ItemExtension: return "item_extension";
    default: return token.text;
  }
}

class Automaton {
 public:
  enum class Outcome { Refused, Taken, Skipped };

  Automaton() { states_.push_back(kStartState); }

  Outcome feed(const Token& token) {
    const std::optional<TSSymbol> symbol = terminal(token);
    while (const TSParseAction* action = symbol ? action_on(*symbol) : nullptr) {
      if (action->type == TSParseActionTypeAccept) return Outcome::Taken;
      if (action->type == TSParseActionTypeShift) {
        if (action->shift.extra) return Outcome::Skipped;
        states_.push_back(action->shift.state);
        return Outcome::Taken;
      }
      states_.resize(states_.size() - action->reduce.child_count);
      states_.push_back(entry(action->reduce.symbol));
    }
    return Outcome::Refused;
  }

  [[nodiscard]] bool expects(const Token& token) const {
    const std::optional<TSSymbol> symbol = terminal(token);
    return symbol && action_on(*symbol) != nullptr;
  }

 private:
  [[nodiscard]] std::optional<TSSymbol> terminal(const Token& token) const {
    static const auto kTerminals = [this] {
      std::unordered_map<std::string_view, TSSymbol> terminals;
      for (TSSymbol symbol = 1; symbol < language_.token_count; ++symbol) {
        terminals.emplace(language_.symbol_names[symbol], symbol);
      }
      return terminals;
    }();
    if (token.kind == Kind::End) return ts_builtin_sym_end;
    auto found = kTerminals.find(terminal_name(token));
    if (found == kTerminals.end() && token.kind == Kind::Symbol)
      found = kTerminals.find(operator_class(token.text));
    if (found == kTerminals.end()) return std::nullopt;
    return found->second;
  }

  /// For a terminal the position of its actions, and for a rule the next state. 0 if there is none.
  [[nodiscard]] std::uint16_t entry(TSSymbol symbol) const {
    const TSStateId state = states_.back();
    if (state < language_.large_state_count)
      return language_.parse_table[state * language_.symbol_count + symbol];
    // A sparse row is a count of groups, each a value, a count, and the symbols that have the value.
    const std::uint16_t* row =
        language_.small_parse_table + language_.small_parse_table_map[state - language_.large_state_count];
    for (std::uint16_t groups = *row++; groups > 0; --groups) {
      const std::uint16_t value = *row++;
      for (std::uint16_t symbols = *row++; symbols > 0; --symbols) {
        if (*row++ == symbol) return value;
      }
    }
    return 0;
  }

  /// With no conflicts in the grammar, a second action can only be a hint for incremental parsing.
  [[nodiscard]] const TSParseAction* action_on(TSSymbol symbol) const {
    const TSParseActionEntry* actions = &language_.parse_actions[entry(symbol)];
    return actions->entry.count == 0 ? nullptr : &actions[1].action;
  }

  const TSLanguage& language_ = *tree_sitter_verify_ml();
  std::vector<TSStateId> states_;
};

/// A variable is never followed by another pattern.
bool may_start_effect_pattern(const std::vector<Token>& tokens, std::size_t at) {
  if (tokens[at].text != "effect" || at == 0 || !tokens[at - 1].is_one_of("| with function (")) return false;
  const Token& next = tokens[at + 1];
  return next.kind == Kind::Capitalized || next.kind == Kind::Name || next.is_one_of("( _");
}

/// The grammar skips an attribute anywhere, but OCaml only after a phrase or the keyword that starts one.
bool may_precede_attribute(const Token& token) {
  if (token.kind == Kind::Symbol) return token.closes_bracket() || token.is_one_of("> .. ! ;");
  return !token.is_one_of("as asr do downto else in land lor lsl lsr lxor mod of or rec then to when with");
}

}  // namespace

std::optional<std::size_t> first_misplaced(std::vector<Token>& tokens, bool is_interface) {
  Automaton automaton;
  if (is_interface) {
    automaton.feed({.kind = Kind::Keyword, .text = "sig"});
  } else if (tokens[0].text == "sig") {
    return 0;
  }
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    if (may_start_effect_pattern(tokens, at) &&
        automaton.expects({.kind = Kind::Keyword, .text = "effect"})) {
      tokens[at].kind = Kind::Keyword;
    }
    Automaton::Outcome outcome = automaton.feed(tokens[at]);
    if (outcome == Automaton::Outcome::Refused && tokens[at].text == "#" &&
        tokens[at + 1].kind == Kind::Name &&
        automaton.feed({.kind = Kind::Symbol, .text = ";;"}) == Automaton::Outcome::Taken) {
      tokens[at].kind = Kind::Keyword;
      outcome = automaton.feed(tokens[at]);
    }
    if (outcome == Automaton::Outcome::Refused) return at;
    if (outcome == Automaton::Outcome::Skipped && (at == 0 || !may_precede_attribute(tokens[at - 1])))
      return at;
  }
  return std::nullopt;
}

}  // namespace verify::frontend::syntax
