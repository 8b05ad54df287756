// Changes to a text, whose new parts remember the places that they stand for. Private to frontend/contracts.
#pragma once

#include "frontend/contracts/woven.hpp"

namespace verify::frontend::contracts {

class Edits {
 public:
  explicit Edits(const Source& source) : source_(source) {}

  /// The code, which now stands for the span wherever no inner mark says otherwise.
  std::string marked(Span span, const std::string& code);
  /// Those at one offset keep their order.
  void insert(std::size_t at, std::string code) { replace(at, at, std::move(code)); }
  void replace(std::size_t begin, std::size_t end, std::string code) {
    edits_.push_back({begin, end, std::move(code)});
  }

  void write_text(Woven& woven);
  std::vector<Replacement> replacements();

 private:
  struct Edit {
    std::size_t begin;
    std::size_t end;
    std::string code;
  };

  void write_code(const Edit& edit, Woven& woven) const;

  const Source& source_;
  std::vector<Edit> edits_;
  std::vector<Span> marks_;
};

/// A literal's text with no control character in it, so that it holds no mark and keeps to one line.
std::string on_one_line(std::string_view literal);

}  // namespace verify::frontend::contracts
