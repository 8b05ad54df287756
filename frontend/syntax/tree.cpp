#include "frontend/syntax/tree.hpp"

#include <algorithm>
#include <memory>
#include <string_view>

extern "C" const TSLanguage* tree_sitter_verify_ml();

namespace verify::frontend::syntax {
namespace {

std::string camel_case(std::string_view name) {
  std::string text;
  bool starts_word = true;
  for (const char c : name) {
    if (c != '_') text += starts_word ? static_cast<char>(c - 'a' + 'A') : c;
    starts_word = c == '_';
  }
  return text;
}

std::vector<Rule> rules_by_symbol() {
#define VERIFY_SYNTAX_NAME(name) #name,
  const std::initializer_list<std::string_view> names{VERIFY_SYNTAX_RULES(VERIFY_SYNTAX_NAME)};
#undef VERIFY_SYNTAX_NAME
  std::vector<Rule> rules(ts_language_symbol_count(language()), Rule::None);
  for (std::size_t symbol = 0; symbol < rules.size(); ++symbol) {
    if (ts_language_symbol_type(language(), symbol) != TSSymbolTypeRegular) continue;
    const std::string name = camel_case(ts_language_symbol_name(language(), symbol));
    rules[symbol] = static_cast<Rule>(std::ranges::find(names, name) - names.begin());
  }
  return rules;
}

class Cursor {
 public:
  Cursor(TSNode root, const Spelling& spelling) : cursor_(ts_tree_cursor_new(root)), spelling_(spelling) {}
  ~Cursor() { ts_tree_cursor_delete(&cursor_); }
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;

  bool down() { return ts_tree_cursor_goto_first_child(&cursor_); }
  bool right() { return ts_tree_cursor_goto_next_sibling(&cursor_); }
  void up() { ts_tree_cursor_goto_parent(&cursor_); }

  [[nodiscard]] Node node() const {
    static const std::vector<Rule> kRules = rules_by_symbol();
    const TSNode node = ts_tree_cursor_current_node(&cursor_);
    const Rule rule = kRules[ts_node_symbol(node)];
    if (rule == Rule::None || rule == Rule::SourceFile) return {.rule = rule};
    return {.rule = rule,
            .first = spelling_.token_at[ts_node_start_byte(node)],
            .last = spelling_.token_at[ts_node_end_byte(node) - 1]};
  }

 private:
  TSTreeCursor cursor_;
  const Spelling& spelling_;
};

void append_spelling(std::string& text, const Token& token) {
  using Kind = Token::Kind;
  if (token.kind == Kind::Name && token.text == "effect") text += "\\#";
  if (token.kind == Kind::Keyword && token.text == "#") text += ";; ";
  const auto start = static_cast<std::ptrdiff_t>(text.size());
  text += token.text;
  if (token.kind >= Kind::Attribute) return;  // in a payload, a letter could hide the quote after it
  const auto is_wide = [](char c) { return static_cast<unsigned char>(c) >= 0x80; };
  // No keyword has a `q`.
  std::replace_if(text.begin() + start, text.end(), is_wide, token.kind == Kind::Capitalized ? 'Q' : 'q');
}

}  // namespace

const TSLanguage* language() { return tree_sitter_verify_ml(); }

Spelling::Spelling(const std::vector<Token>& tokens, bool is_interface) : text(is_interface ? "sig " : "") {
  text.reserve(tokens.back().begin + tokens.size());
  token_at.reserve(text.capacity());
  token_at.resize(text.size());
  for (std::uint32_t at = 0; at + 1 < tokens.size(); ++at) {
    append_spelling(text, tokens[at]);
    text += ' ';
    token_at.resize(text.size(), at);
  }
}

// Iterative, because nothing has limited the depth yet.
Tree::Tree(const TSTree* tree, const Spelling& spelling) {
  Cursor cursor(ts_tree_root_node(tree), spelling);
  std::vector<Node> pending;           // each ancestor, followed by its finished children
  std::vector<std::size_t> ancestors;  // positions in `pending`
  do {
    if (const Node node = cursor.node(); node.rule != Rule::None) {
      pending.push_back(node);
      if (cursor.down()) {
        ancestors.push_back(pending.size() - 1);
        continue;
      }
    }
    while (!ancestors.empty() && !cursor.right()) {
      adopt(pending[ancestors.back()], std::span(pending).subspan(ancestors.back() + 1));
      pending.resize(ancestors.back() + 1);
      ancestors.pop_back();
      cursor.up();
    }
  } while (!ancestors.empty());
  root_ = pending.front();
}

void Tree::adopt(Node& parent, std::span<const Node> children) {
  if (children.empty()) return;
  Node* copy = std::pmr::polymorphic_allocator<Node>(&storage_).allocate(children.size());
  std::uninitialized_copy(children.begin(), children.end(), copy);
  parent.children = {copy, children.size()};
}

}  // namespace verify::frontend::syntax
