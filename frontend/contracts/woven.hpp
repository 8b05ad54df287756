// Contracts become plain OCaml, which is woven into the text of a file. So runs, proofs and emitted tests all
// follow one translation, and nothing after typing knows of Gospel. See docs/contracts.md.
#pragma once

#include <map>

#include "frontend/program.hpp"

namespace verify::frontend::contracts {

/// Of the library module that the woven code calls.
inline constexpr const char* kQualifier = "Verify_contract.";

/// An implementation with the code of its own contracts and of its interface's. In the spans here, file 0 is
/// the implementation and file 1 the interface.
struct Woven {
  /// A stretch of `text`, up to the next one: a copy of the source from an offset, or code that stands for a
  /// span.
  struct Piece {
    std::size_t begin = 0;
    std::optional<std::size_t> copied_from;
    Span span;
  };
  /// Any failure within the span is this one check's.
  struct Check {
    Span span;
    bool is_listed = true;     ///< even if no run comes to it
    bool may_be_idle = false;  ///< and then it counts as proved
    bool is_skipped = false;
  };

  std::shared_ptr<const Source> source;
  std::string text;
  std::vector<Piece> pieces;
  std::vector<Check> checks;
  std::vector<Skipped> skipped;
  std::vector<std::string> trusted;
  std::vector<Replacement> test;
  bool is_approximate = false;  ///< a run cannot decide some clause

  /// The place that the bytes of `text` between two offsets stand for.
  [[nodiscard]] Span origin(std::size_t begin, std::size_t end) const;
};

/// By implementation.
using Weaving = std::map<const Source*, Woven>;

}  // namespace verify::frontend::contracts
