// Tree-sitter's tree, copied in one pass into a form that can be indexed in constant time.
#pragma once

#include <tree_sitter/api.h>

#include <cstdint>
#include <memory_resource>
#include <span>

#include "frontend/syntax/tokens.hpp"

namespace verify::frontend::syntax {

const TSLanguage* language();

/// The named rules of grammar/grammar.js.
enum class Rule : std::uint8_t {
  AliasPattern,
  Annotation,
  Application,
  ArrayElement,
  ArrayExpression,
  ArrayPattern,
  AssertExpression,
  AttributedExpression,
  AttributedPattern,
  Binding,
  Block,
  Boolean,
  Case,
  Character,
  ConsExpression,
  ConsPattern,
  ConstructorDeclaration,
  ConstructorName,
  ConstructorPath,
  ConstructorPattern,
  ExceptionDefinition,
  ExceptionPattern,
  External,
  FieldDeclaration,
  FieldExpression,
  FieldName,
  FieldPath,
  FieldPattern,
  FieldValue,
  ForExpression,
  FunExpression,
  FunctionExpression,
  FunctionType,
  Identifier,
  IfExpression,
  Include,
  InfixExpression,
  Integer,
  LetExpression,
  LetOpenExpression,
  LetOperatorExpression,
  ListExpression,
  ListPattern,
  LocalOpenExpression,
  MatchExpression,
  ModuleDefinition,
  ModuleName,
  ModulePath,
  NamedType,
  Open,
  Operator,
  OperatorName,
  OrPattern,
  Parameters,
  ParenthesizedExpression,
  ParenthesizedPattern,
  ParenthesizedType,
  PrefixExpression,
  Quantifier,
  QuotedString,
  RangePattern,
  RecordDeclaration,
  RecordExpression,
  RecordPattern,
  SequenceExpression,
  SignExpression,
  SignedInteger,
  SourceFile,
  String,
  StringElement,
  Structure,
  TryExpression,
  TupleExpression,
  TuplePattern,
  TupleType,
  TypeDeclaration,
  TypeDefinition,
  TypeName,
  TypeParameters,
  TypePath,
  TypeVariable,
  TypedExpression,
  TypedPattern,
  Unit,
  UpdateExpression,
  ValueDefinition,
  ValuePath,
  VariantDeclaration,
  WhileExpression,
  Wildcard,

  // These get no Node.
  Comment,   ///< line directives and `#!` too
  Modifier,  ///< `rec`, `nonrec`, `mutable` and `downto`
  Attribute,
  Punctuation,  ///< every other keyword and symbol
};

struct Node {
  Rule rule = Rule::Punctuation;
  bool has_modifier = false;
  bool has_attribute = false;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  std::uint32_t size = 0;
  const Node* first = nullptr;

  [[nodiscard]] std::span<const Node> children() const { return {first, size}; }
  [[nodiscard]] const Node& operator[](std::size_t index) const { return first[index]; }
  [[nodiscard]] const Node& back() const { return first[size - 1]; }
};

class Tree {
 public:
  Tree(const TSTree* tree, const std::vector<Token>& tokens);

  /// How many tokens, from the first, tree-sitter has read as OCaml does.
  [[nodiscard]] std::size_t agreed_tokens() const { return agreed_tokens_; }
  /// Whether the tree has no error and its leaves are all the tokens.
  [[nodiscard]] bool valid() const { return valid_; }
  /// Only if valid.
  [[nodiscard]] const Node& root() const { return root_; }

 private:
  bool agrees(const Node& leaf, const std::vector<Token>& tokens);
  void adopt(Node& parent, std::span<const Node> children);

  std::pmr::monotonic_buffer_resource storage_;
  Node root_;
  std::size_t agreed_tokens_ = 0;
  bool valid_ = false;
};

}  // namespace verify::frontend::syntax
