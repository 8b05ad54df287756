// A script as Z3's parser can take it. That parser knows the sorts of every theory, and lists, whatever the
// logic, and so would refuse a file that declares its own List, Seq or String.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace verify::backend {

class Respelled {
 public:
  /// Adds a mark to the name of each sort that the script declares, wherever that name occurs.
  explicit Respelled(std::string_view script);

  [[nodiscard]] const std::string& text() const { return text_; }
  /// Where an offset in text() lies in the script.
  [[nodiscard]] std::size_t original(std::size_t offset) const;
  /// A message about text(), without the marks.
  [[nodiscard]] std::string restored(std::string message) const;

 private:
  std::string mark_ = "?";  ///< occurs nowhere in the script
  std::string text_;
  std::vector<std::size_t> marked_;  ///< offsets in text_
};

}  // namespace verify::backend
