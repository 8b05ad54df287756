#include "backend/z3/respelled.hpp"

#include <algorithm>
#include <set>

namespace verify::backend {
namespace {

/// Without it, Z3 also declares nil, head, tail and insert.
constexpr std::string_view kPreamble = "(set-logic HORN)\n";

struct Word {
  std::string_view text;  ///< without bars
  int depth;
  int group;         ///< which part of its command it is, or lies in, from 0
  bool starts_list;  ///< whether it follows an opening parenthesis
};

std::vector<Word> words_in(std::string_view script) {
  std::vector<Word> words;
  int depth = 0;
  int group = 0;
  bool starts_list = false;
  for (std::size_t at = 0; at < script.size(); ++at) {
    const char letter = script[at];
    const auto until = [&](std::string_view ends) {
      return std::min(script.find_first_of(ends, at + 1), script.size());
    };
    if (letter == ';' || letter == '"') {
      at = until(letter == ';' ? "\n" : "\"");
    } else if (letter == '(' || letter == ')') {
      starts_list = letter == '(';
      if (starts_list && depth <= 1) group = depth == 0 ? -1 : group + 1;
      depth += starts_list ? 1 : -1;
    } else if (std::isspace(static_cast<unsigned char>(letter)) == 0) {
      const bool is_quoted = letter == '|';
      const std::size_t begin = is_quoted ? at + 1 : at;
      const std::size_t end = until(is_quoted ? "|" : " \t\r\n();|\"");
      if (depth == 1) ++group;
      words.push_back({script.substr(begin, end - begin), depth, group, starts_list});
      starts_list = false;
      at = is_quoted ? end : end - 1;
    }
  }
  return words;
}

std::set<std::string_view> declared_sorts(const std::vector<Word>& words) {
  std::set<std::string_view> names;
  std::string_view command;
  bool has_headers = false;
  for (const Word& word : words) {
    if (word.group == 0) {
      command = word.text;
      has_headers = false;
    } else if (command == "declare-datatypes") {
      // Before SMT-LIB 2.6 there was no list of names and arities, and each name headed its constructors.
      const bool is_head = word.depth == 3 && word.starts_list;
      has_headers = has_headers || (is_head && word.group == 1);
      if (is_head && word.group == (has_headers ? 1 : 2)) names.insert(word.text);
    } else if (word.group == 1 && (command == "declare-datatype" || command.ends_with("-sort"))) {
      names.insert(word.text);
    }
  }
  for (const std::string_view predefined : {"Int", "Bool", "Array"}) names.erase(predefined);
  return names;
}

}  // namespace

Respelled::Respelled(std::string_view script) : text_(kPreamble) {
  while (script.find(mark_) != std::string_view::npos) mark_ += mark_;
  const std::vector<Word> words = words_in(script);
  const std::set<std::string_view> sorts = declared_sorts(words);
  const char* copied = script.data();
  for (const Word& word : words) {
    // A constructor may have its sort's name, and its tester is then named after it.
    if (!sorts.contains(word.text) && !(word.text.starts_with("is-") && sorts.contains(word.text.substr(3))))
      continue;
    text_.append(copied, word.text.end());
    copied = word.text.end();
    marked_.push_back(text_.size());
    text_ += mark_;
  }
  text_.append(copied, script.end());
}

std::size_t Respelled::original(std::size_t offset) const {
  std::size_t added = kPreamble.size();
  for (const std::size_t start : marked_)
    added += start < offset ? std::min(mark_.size(), offset - start) : 0;
  return offset - std::min(offset, added);
}

std::string Respelled::restored(std::string message) const {
  for (std::size_t at = 0; (at = message.find(mark_, at)) != std::string::npos;)
    message.erase(at, mark_.size());
  return message;
}

}  // namespace verify::backend
