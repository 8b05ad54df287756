#include "frontend/syntax/parser.hpp"

#include <tree_sitter/api.h>

#include <algorithm>
#include <cstdio>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "frontend/syntax/builder.hpp"
#include "frontend/syntax/syntax_error.hpp"
#include "frontend/syntax/tokens.hpp"
#include "frontend/syntax/tree.hpp"

namespace verify::frontend {
namespace {

using syntax::Token;

struct Deleter {
  void operator()(TSParser* parser) const { ts_parser_delete(parser); }
  void operator()(TSTree* tree) const { ts_tree_delete(tree); }
};
using ParserPtr = std::unique_ptr<TSParser, Deleter>;
using TreePtr = std::unique_ptr<TSTree, Deleter>;

constexpr std::uint64_t kUnlimited = 0;
constexpr std::uint64_t kParserTurnMicros = 100'000;
constexpr std::uint64_t kFinderTurnMicros = 20'000;

ParserPtr new_parser() {
  ParserPtr parser(ts_parser_new());
  if (!ts_parser_set_language(parser.get(), syntax::language())) {
    throw std::runtime_error("The tree-sitter library cannot load this version of the grammar");
  }
  return parser;
}

/// Null if the time ran out. Another call then goes on from there.
TreePtr run(TSParser* parser, std::string_view text, const TSTree* old_tree, std::uint64_t micros) {
  ts_parser_set_timeout_micros(parser, micros);
  return TreePtr(ts_parser_parse_string(parser, old_tree, text.data(), text.size()));
}

/// A parse that stops at the first error. The ERROR nodes of a finished tree show where recovery chose
/// to cut, which can be far from the fault. Only the log tells where the parser got stuck, and logging
/// is slow, so this is a second parse.
class ErrorFinder {
 public:
  ErrorFinder(const Source& source, std::string_view text) : source_(source), text_(text) {}

  /// Whether it has reached an error or the end.
  bool advance(std::uint64_t micros) {
    if (!parser_) {
      parser_ = new_parser();
      ts_parser_set_logger(parser_.get(), {this, on_log});
      ts_parser_set_cancellation_flag(parser_.get(), &stuck_);
    }
    tree_ = run(parser_.get(), text_, nullptr, micros);
    return tree_ || stuck_ != 0;
  }

  /// The tree of the text before the first error.
  TreePtr take_tree() {
    if (stuck_ == 0) return std::move(tree_);
    const std::size_t length = source_.offset(row_ + 1, column_);
    return run(new_parser().get(), text_.substr(0, length), nullptr, kUnlimited);
  }

  [[nodiscard]] bool found_error() const { return stuck_ != 0; }

 private:
  static void on_log(void* payload, TSLogType type, const char* message) {
    auto& finder = *static_cast<ErrorFinder*>(payload);
    if (type != TSLogTypeParse || finder.stuck_ != 0) return;
    const std::string_view line = message;
    if (line.starts_with("detect_error")) finder.stuck_ = 1;
    if (const std::size_t at = line.find("row:");
        line.starts_with("process") && at != std::string_view::npos) {
      std::sscanf(message + at, "row:%d, col:%d", &finder.row_, &finder.column_);
    }
  }

  const Source& source_;
  std::string_view text_;
  std::size_t stuck_ = 0;
  int row_ = 0;
  int column_ = 0;
  ParserPtr parser_;
  TreePtr tree_;
};

TSPoint point_at(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  const std::size_t line_start = before.rfind('\n') + 1;  // npos + 1 is 0
  return {static_cast<std::uint32_t>(std::ranges::count(before, '\n')),
          static_cast<std::uint32_t>(offset - line_start)};
}

TSInputEdit edit_between(std::string_view before, std::string_view after, const std::vector<Token>& tokens) {
  const std::size_t common = std::ranges::mismatch(before, after).in1 - before.begin();
  // Where an expression ends depends on the token after it, so the edit takes in the token before.
  std::uint32_t start = 0;
  for (const Token& token : tokens) {
    if (token.end() >= common) break;
    if (token.kind != Token::Kind::Attribute) start = token.begin;
  }
  auto old_end = static_cast<std::uint32_t>(before.size());
  auto new_end = static_cast<std::uint32_t>(after.size());
  while (old_end > common && new_end > common && before[old_end - 1] == after[new_end - 1]) {
    --old_end;
    --new_end;
  }
  return {
      start, old_end, new_end, point_at(after, start), point_at(before, old_end), point_at(after, new_end)};
}

}  // namespace

struct Parser::State {
  ParserPtr parser = new_parser();
  std::string last_text;
  TreePtr last_tree;  ///< never has an error

  [[nodiscard]] TreePtr edited_tree(std::string_view text, const std::vector<Token>& tokens) const {
    if (!last_tree) return nullptr;
    TreePtr tree(ts_tree_copy(last_tree.get()));
    const TSInputEdit edit = edit_between(last_text, text, tokens);
    ts_tree_edit(tree.get(), &edit);
    return tree;
  }

  /// Recovering from errors in garbage can take minutes, so a long parse takes turns with the finder.
  TreePtr parse(std::string_view text, const TSTree* old_tree, ErrorFinder& finder) const {
    ts_parser_reset(parser.get());
    do {
      if (TreePtr tree = run(parser.get(), text, old_tree, kParserTurnMicros)) {
        if (!ts_node_has_error(ts_tree_root_node(tree.get()))) return tree;
        finder.advance(kUnlimited);
        break;
      }
    } while (!finder.advance(kFinderTurnMicros));
    return finder.take_tree();
  }
};

Parser::Parser() : state_(std::make_unique<State>()) {}

Parser::~Parser() = default;

std::vector<Item> Parser::parse(const Source& source) {
  const syntax::Tokens tokens = syntax::tokenize(source);
  const std::string_view text = std::string_view(source.text()).substr(0, tokens.list.back().begin);
  ErrorFinder finder(source, text);
  TreePtr parsed = state_->parse(text, state_->edited_tree(text, tokens.list).get(), finder);

  const syntax::Tree tree(parsed.get(), tokens.list);
  if (tokens.error || finder.found_error() || !tree.valid()) {
    throw syntax::explain_error(source, tokens, tree.agreed_tokens());
  }
  state_->last_text = text;
  state_->last_tree = std::move(parsed);
  return syntax::Builder(source).items(tree.root());
}

}  // namespace verify::frontend
