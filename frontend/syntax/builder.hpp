// From the concrete tree to the syntax tree of ast.hpp, removing sugar on the way.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/ast.hpp"
#include "frontend/syntax/tree.hpp"

namespace verify::frontend::syntax {

class Builder {
 public:
  explicit Builder(const Source& source) : source_(source) {}

  /// Of a file or a `struct`.
  std::vector<Item> items(const Node& structure);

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

  [[nodiscard]] Span span(const Node& node) const { return span(node, node); }
  [[nodiscard]] Span span(const Node& first, const Node& last) const {
    return source_.span(first.begin, last.end);
  }
  [[nodiscard]] std::string_view text(const Node& node) const {
    return std::string_view(source_.text()).substr(node.begin, node.end - node.begin);
  }
  [[nodiscard]] InputError unsupported(const Node& node, const std::string& constructs) const {
    return {span(node), constructs + " are not supported", InputError::Kind::Unsupported};
  }

  // build_item.cpp
  Item item(const Node& node);
  TypeDeclaration type_declaration(const Node& node);
  ConstructorDeclaration constructor_declaration(const Node& node);
  TypeExpr type(const Node& wrapped);
  [[nodiscard]] Path path(const Node& node) const;
  [[nodiscard]] Path path(Nodes names) const;
  [[nodiscard]] std::string name(const Node& node) const;

  // build_pattern.cpp
  Pattern pattern(const Node& wrapped);
  Pattern pattern(Pattern::Kind kind, const Node& node, Nodes parts);
  Pattern constant_pattern(const Node& node);
  Pattern list_pattern(const Node& node);
  Pattern record_pattern(const Node& node);
  Pattern annotated(Pattern inner, const Node& annotation, Span whole);
  Pattern handler_pattern(const Node& wrapped);
  static bool catches_exception(const Node& node);

  // build_expression.cpp
  ExprPtr expression(const Node& wrapped);
  ExprPtr expression(Expr::Kind kind, const Node& node, Nodes parts);
  ExprPtr constant(const Node& node);
  ExprPtr variable(const Node& node);
  ExprPtr application(const Node& node);
  ExprPtr signed_expression(const Node& node);
  ExprPtr sequence(const Node& node);
  ExprPtr list(const Node& node);
  ExprPtr record(const Node& node);
  ExprPtr access(const Node& place, const Node& whole, const Node* new_value);
  ExprPtr annotated(ExprPtr inner, const Node& annotation, Span whole);
  ExprPtr function(const Node& node, Nodes definition);
  ExprPtr with_cases(Expr::Kind kind, const Node& node);
  ExprPtr binding_operators(const Node& node);
  Binding operand_binding(const Node& node);
  Binding binding(const Node& node);
  std::vector<Binding> bindings(const Node& definition);

  const Source& source_;
  std::size_t depth_ = 0;
};

/// Without the parentheses, `begin ... end`, attributes and trailing `;` around it.
const Node& unwrapped(const Node& node);

}  // namespace verify::frontend::syntax
