// Tree-sitter's tree, copied in one pass into a form that can be indexed in constant time.
#pragma once

#include <tree_sitter/api.h>

#include <cstdint>
#include <memory_resource>
#include <span>
#include <string>
#include <vector>

#include "frontend/syntax/tokens.hpp"

namespace verify::frontend::syntax {

const TSLanguage* language();

// The rules of grammar/grammar.js that get a Node. The others are left out, with all that is in them: the
// builder finds keywords, operators and attributes among the tokens.
// clang-format off
#define VERIFY_SYNTAX_RULES(X) \
  X(AbstractTypes) X(AliasPattern) X(AliasType) X(Annotation) X(Application) X(ArrayExpression) \
  X(ArrayPattern) X(AssertExpression) X(AttributedExpression) X(AttributedPattern) X(Binding) X(Block) \
  X(Boolean) X(CapitalizedIdentifier) X(Case) X(Character) X(ClassBinding) X(ClassDeclaration) \
  X(ClassDefinition) X(ClassHead) X(ClassLet) X(ClassSpecification) X(ClassTypeBinding) \
  X(ClassTypeDefinition) X(ConsName) X(ConsPattern) X(ConstrainedModuleType) X(ConstructorAlias) \
  X(ConstructorDeclaration) X(ConstructorPath) X(ConstructorPattern) X(EffectPattern) X(EmptyBrackets) \
  X(Evaluation) X(ExceptionDefinition) X(ExceptionPattern) X(ExtendedPath) X(ExtensibleDeclaration) \
  X(Extension) X(External) X(FieldDeclaration) X(FieldExpression) X(FieldPath) X(FieldPattern) \
  X(FieldValue) X(ForExpression) X(FunExpression) X(FunctionExpression) X(FunctionType) X(Functor) \
  X(FunctorParameter) X(FunctorType) X(HashExpression) X(HashType) X(Identifier) X(IfExpression) \
  X(Include) X(IncludeSpecification) X(IndexExpression) X(InfixExpression) X(ItemExtension) \
  X(LabelledArgument) X(LabelledParameter) X(LazyExpression) X(LazyPattern) X(LetExpression) \
  X(LetItemExpression) X(LetOperatorExpression) X(ListExpression) X(ListPattern) X(LocalException) \
  X(LocalModule) X(LocalOpenExpression) X(LocalOpenPattern) X(LocalOpenType) X(MatchExpression) \
  X(MethodCall) X(ModuleAlias) X(ModuleApplication) X(ModuleBinding) X(ModuleDeclaration) \
  X(ModuleDefinition) X(ModulePath) X(ModuleSpecification) X(ModuleTypeDefinition) X(ModuleTypeOf) \
  X(ModuleTypePath) X(NamedType) X(NewExpression) X(Number) X(Object) X(ObjectCopy) X(ObjectType) X(Open) \
  X(OpenSpecification) X(OperatorName) X(OrPattern) X(PackageExpression) X(PackagePattern) X(PackageType) \
  X(Parameters) X(ParenthesizedClass) X(ParenthesizedExpression) X(ParenthesizedModule) \
  X(ParenthesizedModuleType) X(ParenthesizedPattern) X(ParenthesizedType) X(PolymorphicType) \
  X(PrefixExpression) X(Quantifier) X(QuotedString) X(RangePattern) X(RecordDeclaration) \
  X(RecordExpression) X(RecordPattern) X(SequenceExpression) X(SignExpression) X(Signature) \
  X(SignedNumber) X(SourceFile) X(String) X(Structure) X(Tag) X(TagSpecification) X(TagsPattern) \
  X(TryExpression) X(TupleExpression) X(TuplePattern) X(TupleType) X(TypeConstraint) X(TypeDeclaration) \
  X(TypeDefinition) X(TypeExtension) X(TypeLabel) X(TypeParameters) X(TypePath) X(TypeVariable) \
  X(TypedExpression) X(TypedPattern) X(UnpackedModule) X(UpdateExpression) X(ValueDefinition) X(ValuePath) \
  X(ValueSpecification) X(Variance) X(VariantDeclaration) X(VariantType) X(WhileExpression) X(Wildcard) \
  X(WithModule) X(WithModuleType) X(WithType)
// clang-format on

#define VERIFY_SYNTAX_ENUMERATOR(name) name,
enum class Rule : std::uint8_t { VERIFY_SYNTAX_RULES(VERIFY_SYNTAX_ENUMERATOR) None };
#undef VERIFY_SYNTAX_ENUMERATOR

struct Node {
  Rule rule = Rule::None;
  std::uint32_t first = 0;  ///< the position of its first token
  std::uint32_t last = 0;   ///< and of its last
  std::span<const Node> children;

  [[nodiscard]] std::size_t size() const { return children.size(); }
  [[nodiscard]] const Node& operator[](std::size_t index) const { return children[index]; }
  [[nodiscard]] const Node& back() const { return children.back(); }
};

/// What tree-sitter reads: the tokens with a space after each, and names in ASCII. So it cannot take them for
/// other tokens than OCaml does.
struct Spelling {
  Spelling(const std::vector<Token>& tokens, bool is_interface);

  std::string text;
  std::vector<std::uint32_t> token_at;  ///< for each byte
};

class Tree {
 public:
  /// `tree` has no error.
  Tree(const TSTree* tree, const Spelling& spelling);

  [[nodiscard]] const Node& root() const { return root_; }

 private:
  void adopt(Node& parent, std::span<const Node> children);

  std::pmr::monotonic_buffer_resource storage_;
  Node root_;
};

}  // namespace verify::frontend::syntax
