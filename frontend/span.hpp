// Places in the files of a program, and the errors that point at them.
#pragma once

#include <tuple>

#include "hochc/source.hpp"

namespace verify::frontend {

using hochc::InputError;
using hochc::Source;

struct Span : hochc::Span {
  int file = 0;  ///< a position among the program's files; the one that the user named is 0

  Span() = default;
  Span(hochc::Span within, int file = 0) : hochc::Span(within), file(file) {}
  Span(int line, int column, int end_line, int end_column)
      : hochc::Span{line, column, end_line, end_column} {}

  bool operator==(const Span&) const = default;
  std::strong_ordering operator<=>(const Span& other) const {
    return file != other.file ? file <=> other.file : hochc::Span::operator<=>(other);
  }
};

/// An InputError that knows its file.
class SourceError : public InputError {
 public:
  SourceError(Span span, const std::string& message, Kind kind = Kind::Invalid)
      : InputError(span, message, kind), file(span.file) {}

  int file;
};

inline Span span_of(const InputError& error) {
  const auto* located = dynamic_cast<const SourceError*>(&error);
  return {error.span, located != nullptr ? located->file : 0};
}

}  // namespace verify::frontend
