// From text to the syntax tree, by way of tree-sitter.
#pragma once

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

  /// Every span gets `file`. Throws SourceError at the first syntax error.
  ast::Items parse(const Source& source, Unit unit = Unit::Implementation, int file = 0);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace verify::frontend
