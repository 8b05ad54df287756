// From text to the syntax tree, by way of tree-sitter.
#pragma once

#include <memory>
#include <vector>

#include "frontend/syntax/ast.hpp"

namespace verify::frontend {

/// Keeps its last tree, so that parsing an edited text again is incremental.
class Parser {
 public:
  Parser();
  ~Parser();
  Parser(const Parser&) = delete;
  Parser& operator=(const Parser&) = delete;

  /// Throws InputError at the first syntax error, or the first construct outside the subset.
  std::vector<Item> parse(const Source& source);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace verify::frontend
