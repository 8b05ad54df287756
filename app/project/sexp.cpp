#include "app/project/sexp.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>

namespace verify::app::dune {
namespace {

constexpr std::string_view kBlanks = " \t\r\n\f";
constexpr std::size_t kLargestFile = std::size_t{2} << 20;

class Parser {
 public:
  explicit Parser(const hochc::Source& source) : source_(source), text_(source.text()) {}

  std::vector<Sexp> run() {
    if (text_.starts_with("(* -*- tuareg -*- *)"))
      throw problem(0, "This dune file is an OCaml program, and verify runs no build");
    std::vector<Sexp> all = items(0);
    if (at_ < text_.size()) throw problem(at_, "Syntax error: this parenthesis was never opened");
    return all;
  }

 private:
  [[nodiscard]] ProjectProblem problem(std::size_t at, std::string message) const {
    return {*file_, source_.span(at, std::min(at + 1, text_.size())), std::move(message)};
  }
  [[nodiscard]] std::string_view rest() const { return text_.substr(at_); }
  void skip(std::string_view letters) { at_ = std::min(text_.find_first_not_of(letters, at_), text_.size()); }

  std::string_view until(std::string_view ends) {
    const std::string_view taken = rest().substr(0, rest().find_first_of(ends));
    at_ += taken.size();
    return taken;
  }

  /// Up to a closing parenthesis or the end.
  std::vector<Sexp> items(int depth) {
    std::vector<Sexp> all;
    for (skip(kBlanks); at_ < text_.size() && text_[at_] != ')'; skip(kBlanks)) {
      if (text_[at_] == ';') {
        until("\n");
      } else {
        all.push_back(item(depth));
      }
    }
    return all;
  }

  Sexp item(int depth) {
    const std::size_t begin = at_;
    Sexp made{.file = file_};
    if (text_[at_] == '(') {
      if (depth == kDeepestList)
        throw problem(begin, fmt::format("This is nested deeper than the limit of {}", kDeepestList));
      ++at_;
      made.items = items(depth + 1);
      if (at_++ == text_.size()) throw problem(begin, "Syntax error: this parenthesis is never closed");
    } else if (text_[at_] == '"') {
      made.kind = Sexp::Kind::String;
      made.text = starts_block() ? block() : quoted();
    } else {
      made.kind = Sexp::Kind::Atom;
      made.text = until(" \t\r\n\f();\"");
    }
    made.span = source_.span(begin, at_);
    return made;
  }

  [[nodiscard]] bool starts_block() const {
    return rest().starts_with("\"\\|") || rest().starts_with("\"\\>");
  }

  /// Lines that each start with "\| or "\> and have no closing quote.
  std::string block() {
    std::string text;
    std::size_t end = 0;
    for (; starts_block(); skip(kBlanks)) {
      at_ += rest().substr(3).starts_with(' ') ? 4 : 3;
      text.append(until("\n")).append("\n");
      end = at_;
    }
    at_ = end;
    return text;
  }

  std::string quoted() {
    const std::size_t begin = at_++;
    for (std::string text;;) {
      text += until("\"\\");
      if (rest().empty() || rest() == "\\") throw problem(begin, "Syntax error: this string is never closed");
      if (text_[at_++] == '"') return text;
      text += escaped();
    }
  }

  std::string escaped() {
    constexpr std::string_view kWritten = "nrbt\\\"%' ";
    constexpr std::string_view kMeant = "\n\r\b\t\\\"%' ";
    if (const std::size_t found = kWritten.find(text_[at_]); found != std::string_view::npos) {
      ++at_;
      return {kMeant[found]};
    }
    if (rest().starts_with('\n') || rest().starts_with("\r\n")) {
      at_ = text_.find('\n', at_) + 1;
      skip(" \t");
      return "";
    }
    const std::string_view code = rest().substr(0, 3);
    const bool is_hex = code.starts_with('x');
    unsigned char byte = 0;
    const auto [end, error] =
        std::from_chars(code.begin() + (is_hex ? 1 : 0), code.end(), byte, is_hex ? 16 : 10);
    if (code.size() != 3 || error != std::errc() || end != code.end())
      throw problem(at_ - 1, "Syntax error: this is not an escape sequence");
    at_ += 3;
    return {static_cast<char>(byte)};
  }

  const hochc::Source& source_;
  std::string_view text_;
  std::shared_ptr<const std::string> file_ = std::make_shared<const std::string>(source_.path());
  std::size_t at_ = 0;
};

}  // namespace

std::string_view Sexp::head() const {
  return !items.empty() && items[0].kind == Kind::Atom ? std::string_view(items[0].text) : "";
}

const Sexp* Sexp::field(std::string_view name) const {
  const auto found = std::ranges::find(items, name, &Sexp::head);
  return found == items.end() ? nullptr : &*found;
}

const std::string& Sexp::word() const {
  if (is_list()) throw problem("A name was expected here, not a list");
  return text;
}

const Sexp& Sexp::argument() const {
  if (items.size() != 2) throw problem(fmt::format("{} takes exactly one argument", head()));
  return items[1];
}

std::vector<Sexp> Sexp::arguments() const { return {items.begin() + (items.empty() ? 0 : 1), items.end()}; }

std::vector<Sexp> parse_sexps(const hochc::Source& source) { return Parser(source).run(); }

std::vector<Sexp> read_sexps(const std::string& path) {
  if (std::error_code absent; std::filesystem::is_other(path, absent))  // reading a pipe could wait for ever
    throw ProjectProblem{path, {}, "This is not a regular file"};
  try {
    return parse_sexps(hochc::Source(path, hochc::read_bytes(path, kLargestFile)));
  } catch (const hochc::InputError& error) {
    throw ProjectProblem{path, error.span, error.what()};
  }
}

}  // namespace verify::app::dune
