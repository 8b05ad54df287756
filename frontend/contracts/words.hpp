// The tokens of one Gospel comment, which are not quite OCaml's. Private to frontend/contracts.
#pragma once

#include "frontend/span.hpp"

namespace verify::frontend::contracts {

struct Word {
  enum class Kind { Name, Capitalised, Keyword, Literal, TypeVariable, Symbol, End };
  Kind kind = Kind::End;
  std::string_view text;
  Span span;
};

class Words {
 public:
  static constexpr std::size_t kMost = 5000;

  /// Of the text between two offsets. Throws SourceError.
  Words(const Source& source, int file, std::size_t begin, std::size_t end);

  [[nodiscard]] const Word& peek(std::size_t ahead = 0) const {
    return words_[std::min(next_ + ahead, words_.size() - 1)];
  }
  const Word& take() { return words_[peek().kind == Word::Kind::End ? next_ : next_++]; }
  /// `texts` are separated by spaces.
  [[nodiscard]] bool is_at(std::string_view texts, std::size_t ahead = 0) const;
  bool accept(std::string_view texts);
  void expect(std::string_view text);
  const Word& expect(Word::Kind kind, const char* what);
  [[noreturn]] void refuse(std::string_view expected) const;
  /// From the start of that span to the end of the last word taken.
  [[nodiscard]] Span since(Span start) const;

 private:
  std::vector<Word> words_;
  std::size_t next_ = 0;
};

/// The words that start a clause, and those that start a declaration.
inline constexpr std::string_view kClauseWords =
    "requires ensures raises checks modifies variant invariant pure diverges consumes equivalent coercion";
inline constexpr std::string_view kDeclarationWords = "function predicate lemma axiom type val open use";

}  // namespace verify::frontend::contracts
