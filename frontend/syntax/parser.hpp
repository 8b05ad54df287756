// From text to the syntax tree, by way of tree-sitter.
#pragma once

#include <functional>
#include <memory>

#include "frontend/syntax/ast.hpp"

namespace verify::frontend {

/// Keeps its last tree, so that parsing an edited text again is incremental.
class Parser {
 public:
  enum class Unit { Implementation, Interface };

  Parser();
  ~Parser();
  Parser(const Parser&) = delete;
  Parser& operator=(const Parser&) = delete;

  /// For a text that was made from others: the place that the bytes between two offsets stand for.
  using Origin = std::function<Span(std::size_t begin, std::size_t end)>;

  /// Every span gets `file`, unless there is an `origin`. Throws SourceError at the first syntax error.
  ast::Items parse(const Source& source, Unit unit = Unit::Implementation, int file = 0,
                   const Origin& origin = {});

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace verify::frontend
