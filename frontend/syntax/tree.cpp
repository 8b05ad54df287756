#include "frontend/syntax/tree.hpp"

#include <memory>
#include <string_view>
#include <unordered_map>

extern "C" const TSLanguage* tree_sitter_verify_ml();

namespace verify::frontend::syntax {
namespace {

std::vector<Rule> rules_by_symbol() {
  const std::unordered_map<std::string_view, Rule> named{
      {"alias_pattern", Rule::AliasPattern},
      {"annotation", Rule::Annotation},
      {"application", Rule::Application},
      {"array_element", Rule::ArrayElement},
      {"array_expression", Rule::ArrayExpression},
      {"array_pattern", Rule::ArrayPattern},
      {"assert_expression", Rule::AssertExpression},
      {"attributed_expression", Rule::AttributedExpression},
      {"attributed_pattern", Rule::AttributedPattern},
      {"binding", Rule::Binding},
      {"block", Rule::Block},
      {"boolean", Rule::Boolean},
      {"case", Rule::Case},
      {"character", Rule::Character},
      {"cons_expression", Rule::ConsExpression},
      {"cons_pattern", Rule::ConsPattern},
      {"constructor_declaration", Rule::ConstructorDeclaration},
      {"constructor_name", Rule::ConstructorName},
      {"constructor_path", Rule::ConstructorPath},
      {"constructor_pattern", Rule::ConstructorPattern},
      {"exception_definition", Rule::ExceptionDefinition},
      {"exception_pattern", Rule::ExceptionPattern},
      {"external", Rule::External},
      {"field_declaration", Rule::FieldDeclaration},
      {"field_expression", Rule::FieldExpression},
      {"field_name", Rule::FieldName},
      {"field_path", Rule::FieldPath},
      {"field_pattern", Rule::FieldPattern},
      {"field_value", Rule::FieldValue},
      {"for_expression", Rule::ForExpression},
      {"fun_expression", Rule::FunExpression},
      {"function_expression", Rule::FunctionExpression},
      {"function_type", Rule::FunctionType},
      {"identifier", Rule::Identifier},
      {"if_expression", Rule::IfExpression},
      {"include", Rule::Include},
      {"infix_expression", Rule::InfixExpression},
      {"integer", Rule::Integer},
      {"let_expression", Rule::LetExpression},
      {"let_open_expression", Rule::LetOpenExpression},
      {"let_operator_expression", Rule::LetOperatorExpression},
      {"list_expression", Rule::ListExpression},
      {"list_pattern", Rule::ListPattern},
      {"local_open_expression", Rule::LocalOpenExpression},
      {"match_expression", Rule::MatchExpression},
      {"module_definition", Rule::ModuleDefinition},
      {"module_name", Rule::ModuleName},
      {"module_path", Rule::ModulePath},
      {"named_type", Rule::NamedType},
      {"open", Rule::Open},
      {"operator", Rule::Operator},
      {"operator_name", Rule::OperatorName},
      {"or_pattern", Rule::OrPattern},
      {"parameters", Rule::Parameters},
      {"parenthesized_expression", Rule::ParenthesizedExpression},
      {"parenthesized_pattern", Rule::ParenthesizedPattern},
      {"parenthesized_type", Rule::ParenthesizedType},
      {"prefix_expression", Rule::PrefixExpression},
      {"quantifier", Rule::Quantifier},
      {"quoted_string", Rule::QuotedString},
      {"range_pattern", Rule::RangePattern},
      {"record_declaration", Rule::RecordDeclaration},
      {"record_expression", Rule::RecordExpression},
      {"record_pattern", Rule::RecordPattern},
      {"sequence_expression", Rule::SequenceExpression},
      {"sign_expression", Rule::SignExpression},
      {"signed_integer", Rule::SignedInteger},
      {"source_file", Rule::SourceFile},
      {"string", Rule::String},
      {"string_element", Rule::StringElement},
      {"structure", Rule::Structure},
      {"try_expression", Rule::TryExpression},
      {"tuple_expression", Rule::TupleExpression},
      {"tuple_pattern", Rule::TuplePattern},
      {"tuple_type", Rule::TupleType},
      {"type_declaration", Rule::TypeDeclaration},
      {"type_definition", Rule::TypeDefinition},
      {"type_name", Rule::TypeName},
      {"type_parameters", Rule::TypeParameters},
      {"type_path", Rule::TypePath},
      {"type_variable", Rule::TypeVariable},
      {"typed_expression", Rule::TypedExpression},
      {"typed_pattern", Rule::TypedPattern},
      {"unit", Rule::Unit},
      {"update_expression", Rule::UpdateExpression},
      {"value_definition", Rule::ValueDefinition},
      {"value_path", Rule::ValuePath},
      {"variant_declaration", Rule::VariantDeclaration},
      {"while_expression", Rule::WhileExpression},
      {"wildcard", Rule::Wildcard},
      {"attribute", Rule::Attribute},
      {"item_attribute", Rule::Attribute},
      {"comment", Rule::Comment},
      {"line_directive", Rule::Comment},
      {"shebang", Rule::Comment},
  };
  std::vector<Rule> rules(ts_language_symbol_count(language()), Rule::Punctuation);
  for (std::size_t symbol = 0; symbol < rules.size(); ++symbol) {
    const std::string_view name = ts_language_symbol_name(language(), symbol);
    if (ts_language_symbol_type(language(), symbol) == TSSymbolTypeRegular) {
      if (const auto found = named.find(name); found != named.end()) rules[symbol] = found->second;
    } else if (name == "rec" || name == "nonrec" || name == "mutable" || name == "downto") {
      rules[symbol] = Rule::Modifier;
    }
  }
  return rules;
}

class Cursor {
 public:
  explicit Cursor(TSNode root) : cursor_(ts_tree_cursor_new(root)) {}
  ~Cursor() { ts_tree_cursor_delete(&cursor_); }
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;

  bool down() { return ts_tree_cursor_goto_first_child(&cursor_); }
  bool right() { return ts_tree_cursor_goto_next_sibling(&cursor_); }
  void up() { ts_tree_cursor_goto_parent(&cursor_); }

  [[nodiscard]] Node node() const {
    static const std::vector<Rule> kRules = rules_by_symbol();
    const TSNode node = ts_tree_cursor_current_node(&cursor_);
    const TSSymbol symbol = ts_node_symbol(node);
    return {.rule = symbol < kRules.size() ? kRules[symbol] : Rule::Punctuation,  // ERROR is out of range
            .begin = ts_node_start_byte(node),
            .end = ts_node_end_byte(node)};
  }

 private:
  TSTreeCursor cursor_;
};

}  // namespace

const TSLanguage* language() { return tree_sitter_verify_ml(); }

// Iterative, because nothing has limited the depth yet.
Tree::Tree(const TSTree* tree, const std::vector<Token>& tokens) {
  Cursor cursor(ts_tree_root_node(tree));
  std::vector<Node> pending;           // each ancestor, followed by its finished children
  std::vector<std::size_t> ancestors;  // positions in `pending`
  do {
    pending.push_back(cursor.node());
    if (cursor.down()) {
      ancestors.push_back(pending.size() - 1);
      continue;
    }
    if (!agrees(pending.back(), tokens)) return;
    while (!ancestors.empty()) {
      const Rule finished = pending.back().rule;
      Node& parent = pending[ancestors.back()];
      if (finished == Rule::Modifier) parent.has_modifier = true;
      if (finished == Rule::Attribute) parent.has_attribute = true;
      if (finished >= Rule::Comment) pending.pop_back();
      if (cursor.right()) break;
      adopt(parent, std::span(pending).subspan(ancestors.back() + 1));
      pending.resize(ancestors.back() + 1);
      ancestors.pop_back();
      cursor.up();
    }
  } while (!ancestors.empty());
  root_ = pending.front();
  valid_ = !ts_node_has_error(ts_tree_root_node(tree)) && agreed_tokens_ + 1 == tokens.size();
}

bool Tree::agrees(const Node& leaf, const std::vector<Token>& tokens) {
  // Empty leaves are MISSING nodes, and the root of an empty file.
  if (leaf.rule == Rule::Comment || leaf.begin == leaf.end) return true;
  const Token& token = tokens[agreed_tokens_];
  if (leaf.begin != token.begin || leaf.end != token.end()) return false;
  const bool is_name =
      leaf.rule == Rule::Identifier || leaf.rule == Rule::FieldName || leaf.rule == Rule::TypeName;
  if (is_name != (token.kind == Token::Kind::Name)) return false;
  ++agreed_tokens_;
  return true;
}

void Tree::adopt(Node& parent, std::span<const Node> children) {
  if (children.empty()) return;
  Node* copy = std::pmr::polymorphic_allocator<Node>(&storage_).allocate(children.size());
  std::uninitialized_copy(children.begin(), children.end(), copy);
  parent.first = copy;
  parent.size = children.size();
}

}  // namespace verify::frontend::syntax
