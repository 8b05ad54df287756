#include "frontend/syntax/parser.hpp"

#include <tree_sitter/api.h>

#include <algorithm>
#include <stdexcept>
#include <string>
#include <string_view>

#include "frontend/syntax/builder.hpp"
#include "frontend/syntax/recognizer.hpp"
#include "frontend/syntax/syntax_error.hpp"
#include "frontend/syntax/tokens.hpp"
#include "frontend/syntax/tree.hpp"

namespace verify::frontend {
namespace {

using syntax::Spelling;
using syntax::Token;

struct Deleter {
  void operator()(TSParser* parser) const { ts_parser_delete(parser); }
  void operator()(TSTree* tree) const { ts_tree_delete(tree); }
};
using TreePtr = std::unique_ptr<TSTree, Deleter>;

TSPoint point_at(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  const std::size_t line_start = before.rfind('\n') + 1;  // npos + 1 is 0
  return {static_cast<std::uint32_t>(std::ranges::count(before, '\n')),
          static_cast<std::uint32_t>(offset - line_start)};
}

TSInputEdit edit_between(std::string_view before, const Spelling& spelling,
                         const std::vector<Token>& tokens) {
  const std::string_view after = spelling.text;
  const std::size_t common = std::ranges::mismatch(before, after).in1 - before.begin();
  // Where a phrase ends depends on the token after it, so the edit takes in the token before.
  std::size_t kept = common < after.size() ? spelling.token_at[common] : tokens.size() - 1;
  while (kept > 0 && tokens[--kept].kind == Token::Kind::Attribute) continue;
  const auto start = static_cast<std::uint32_t>(std::ranges::lower_bound(spelling.token_at, kept) -
                                                spelling.token_at.begin());
  auto old_end = static_cast<std::uint32_t>(before.size());
  auto new_end = static_cast<std::uint32_t>(after.size());
  while (old_end > common && new_end > common && before[old_end - 1] == after[new_end - 1]) {
    --old_end;
    --new_end;
  }
  return {
      start, old_end, new_end, point_at(after, start), point_at(before, old_end), point_at(after, new_end)};
}

void limit_brackets(const Source& source, const std::vector<Token>& tokens) {
  if (tokens.size() <= hochc::kMaxNesting) return;
  int depth = 0;
  for (const Token& token : tokens) {
    if (token.closes_bracket()) --depth;
    if (token.opens_bracket() && ++depth > hochc::kMaxNesting) {
      throw syntax::nested_too_deeply(source.span(token.begin, token.end()));
    }
  }
}

}  // namespace

struct Parser::State {
  std::unique_ptr<TSParser, Deleter> parser{ts_parser_new()};
  std::string last_text;
  TreePtr last_tree;

  /// Of tokens that the grammar accepts.
  const TSTree* parse(const Spelling& spelling, const std::vector<Token>& tokens) {
    TreePtr old_tree = std::move(last_tree);
    if (old_tree) {
      const TSInputEdit edit = edit_between(last_text, spelling, tokens);
      ts_tree_edit(old_tree.get(), &edit);
      const std::size_t changed = edit.new_end_byte - edit.start_byte;
      if (changed > spelling.text.size() / 2) old_tree.reset();  // another text, with little to use again
    }
    TreePtr tree(
        ts_parser_parse_string(parser.get(), old_tree.get(), spelling.text.data(), spelling.text.size()));
    if (!tree || ts_node_has_error(ts_tree_root_node(tree.get()))) {
      throw std::logic_error("Tree-sitter refuses tokens that its table accepts");
    }
    last_text = spelling.text;
    last_tree = std::move(tree);
    return last_tree.get();
  }
};

Parser::Parser() : state_(std::make_unique<State>()) {
  if (!ts_parser_set_language(state_->parser.get(), syntax::language())) {
    throw std::runtime_error("The tree-sitter library cannot load this version of the grammar");
  }
}

Parser::~Parser() = default;

ast::Items Parser::parse(const Source& source, Unit unit, int file, const Origin& origin) {
  try {
    const bool is_interface = unit == Unit::Interface;
    syntax::Tokens tokens = syntax::tokenize(source);
    limit_brackets(source, tokens.list);
    if (const auto stuck = syntax::first_misplaced(tokens.list, is_interface)) {
      throw syntax::explain_error(source, tokens, *stuck);
    }
    if (tokens.error) throw InputError(*tokens.error);
    const Spelling spelling(tokens.list, is_interface);
    const syntax::Tree tree(state_->parse(spelling, tokens.list), spelling);
    return syntax::Builder(source, tokens.list, file, origin).items(tree.root(), is_interface);
  } catch (const InputError& error) {
    const std::size_t at = origin ? source.offset(error.span.line, error.span.column) : 0;
    throw SourceError(origin ? origin(at, at + 1) : Span(error.span, file), error.what(), error.kind);
  }
}

}  // namespace verify::frontend
