// From the concrete tree to the syntax tree of ast.hpp, removing sugar on the way.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/parser.hpp"
#include "frontend/syntax/tree.hpp"

namespace verify::frontend::syntax {

template <typename Value>
std::unique_ptr<Value> boxed(Value value) {
  return std::make_unique<Value>(std::move(value));
}

class Builder {
 public:
  Builder(const Source& source, const std::vector<Token>& tokens, int file, const Parser::Origin& origin)
      : source_(source), tokens_(tokens), file_(file), origin_(origin) {}

  /// Of a file, a `struct` or a `sig`.
  ast::Items items(const Node& node, bool is_signature);

 private:
  using Nodes = std::span<const Node>;

  /// Counts levels of the syntax tree for as long as it lives, and throws past the limit.
  class Nesting {
   public:
    Nesting(Builder& builder, const Node& node, std::size_t levels = 1)
        : depth_(builder.depth_), levels_(levels) {
      if (depth_ + levels > hochc::kMaxNesting) throw nested_too_deeply(builder.span(node));
      depth_ += levels;
    }
    ~Nesting() { depth_ -= levels_; }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;

   private:
    std::size_t& depth_;
    std::size_t levels_;
  };

  template <typename Part>
  std::vector<Part> each(Nodes nodes, Part (Builder::*build)(const Node&)) {
    std::vector<Part> parts;
    parts.reserve(nodes.size());
    for (const Node& node : nodes) parts.push_back((this->*build)(node));
    return parts;
  }

  // build_name.cpp
  [[nodiscard]] Span span(std::uint32_t first, std::uint32_t last) const;
  [[nodiscard]] Span span(const Node& node) const { return span(node.first, node.last); }
  [[nodiscard]] std::string_view first_word(const Node& node) const { return tokens_[node.first].text; }
  /// The position of the token before the node, or after it, not counting attributes.
  [[nodiscard]] std::uint32_t position_before(const Node& node) const;
  [[nodiscard]] std::uint32_t position_after(const Node& node) const;
  [[nodiscard]] std::string_view before(const Node& node) const {
    return tokens_[position_before(node)].text;
  }
  [[nodiscard]] std::string_view after(const Node& node) const { return tokens_[position_after(node)].text; }
  [[nodiscard]] InputError unexpected(std::uint32_t position) const;
  [[nodiscard]] std::string text(const Node& node) const;
  [[nodiscard]] ast::Name name(const Node& node) const { return {text(node), span(node)}; }
  [[nodiscard]] std::vector<std::string> texts(Nodes nodes) const;
  [[nodiscard]] ast::Label label(const Node& node) const;
  ast::Path path(const Node& node);
  ast::Path path(Nodes names);
  /// If the node is an extension, or its keyword has one.
  [[nodiscard]] std::optional<ast::Foreign> extension(const Node& node) const;
  [[nodiscard]] ast::Foreign extension_at(std::uint32_t position) const;
  /// Those after the keyword that introduces `head`, and those that end `whole`.
  [[nodiscard]] std::vector<ast::Attribute> attributes(const Node& head, const Node& whole) const;
  /// Without the parentheses, `begin ... end`, attributes and trailing `;` around it.
  [[nodiscard]] const Node& unwrapped(const Node& node) const;

  // build_item.cpp
  ast::Item item(const Node& node);
  ast::item::Value value(const Node& node);
  ast::item::Modules modules(const Node& node);
  ast::ModuleBinding module_binding(const Node& node, bool is_recursive);
  ast::item::Classes classes(const Node& node);
  ast::Module module(const Node& wrapped);
  ast::Module unpacked_module(const Node& node);
  ast::Module functor(Nodes parameters, ast::Module body, const Node& whole);
  ast::ModuleType module_type(const Node& wrapped);
  ast::ModuleType functor_type(Nodes parameters, const Node& result);
  ast::FunctorParameter functor_parameter(const Node& node);
  ast::Constraint constraint(const Node& node);

  // build_type.cpp
  ast::Type type(const Node& wrapped);
  ast::Type package_type(const Node& module_type, Span whole);
  ast::type::Variant variant_type(const Node& node);
  ast::item::Types type_definition(const Node& node);
  ast::item::Extension type_extension(const Node& node);
  ast::TypeDeclaration type_declaration(const Node& node);
  std::vector<ast::TypeParameter> type_parameters(const Node& node);
  ast::ConstructorDeclaration constructor_declaration(const Node& node);
  ast::FieldDeclaration field_declaration(const Node& node);

  // build_pattern.cpp
  ast::Pattern pattern(const Node& wrapped);
  ast::Pattern constant_pattern(const Node& node);
  ast::Pattern constructor_pattern(const Node& node);
  ast::Pattern list_pattern(const Node& node);
  ast::Pattern record_pattern(const Node& node);
  ast::Pattern annotated(ast::Pattern inner, const Node& annotation, Span whole);
  ast::Parameter parameter(const Node& node);
  std::vector<ast::Parameter> parameters(const Node& node);

  // build_expression.cpp
  ast::Expr expression(const Node& wrapped);
  ast::ExprPtr child(const Node& node) { return boxed(expression(node)); }
  ast::Expr operand(const Node& node);
  ast::Expr control(const Node& node);
  [[nodiscard]] ast::Expr variable(std::uint32_t position) const;
  ast::Expr infix(const Node& node);
  ast::Expr application(const Node& node);
  ast::Argument argument(const Node& node);
  ast::Expr signed_expression(const Node& node);
  ast::Expr sequence(const Node& node);
  ast::Expr list(const Node& node);
  ast::Expr record(const Node& node);
  ast::Expr update(const Node& node);
  ast::Expr indexing(const Node& place, const Node& whole, const Node* new_value);
  ast::Expr local_open(const Node& node);
  /// `types` are those of `: t`, `:> t` or `: t :> u`, or none.
  ast::Expr coerced(ast::Expr inner, Nodes types, Span whole);
  ast::Case match_case(const Node& node);
  ast::Expr binding_operators(const Node& node);
  ast::Binding binding(const Node& node);
  ast::item::Let value_definition(const Node& node);

  const Source& source_;
  const std::vector<Token>& tokens_;
  int file_;
  const Parser::Origin& origin_;
  std::size_t depth_ = 0;
};

}  // namespace verify::frontend::syntax
