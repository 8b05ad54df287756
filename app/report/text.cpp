// Reports for a terminal, with locations in the OCaml compiler's form.
#include <fmt/format.h>

#include <utility>

#include "app/report/report.hpp"
#include "backend/vectors.hpp"

namespace verify::app {
namespace {

constexpr const char* kBold = "1";
constexpr const char* kFaint = "2";
constexpr const char* kRed = "1;31";
constexpr const char* kGreen = "1;32";
constexpr const char* kYellow = "1;33";

constexpr int kLinesShown = 4;
constexpr std::size_t kWidestLine = 200;
constexpr std::size_t kCallsAtEachEnd = 10;
constexpr int kDeepestIndent = 12;

/// Valid UTF-8, with nothing that a terminal would obey.
std::string printable(std::string_view bytes) {
  std::string text = hochc::to_valid_utf8(bytes);
  std::ranges::replace_if(
      text, [](unsigned char byte) { return (byte < ' ' && byte != '\t' && byte != '\n') || byte == 0x7F; },
      '?');
  return text;
}

/// As wide as `text` is in a terminal.
std::string covered(std::string_view text, char with) {
  std::string cover;
  for (const unsigned char byte : printable(text)) {
    const bool is_wide = byte >= 0xE3 && byte != 0xEE;  // roughly: East Asian scripts and emoji
    if ((byte & 0xC0) != 0x80) cover.append(is_wide ? 2 : 1, byte == '\t' && with == ' ' ? '\t' : with);
  }
  return cover;
}

std::string counted(std::size_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

class TextWriter {
 public:
  TextWriter(const Report& report, const Source* source, const Style& style)
      : report_(report), source_(source), style_(style) {}

  std::string run() && {
    const Verdict verdict = report_.verdict;
    if (report_.language == Language::SmtLib && verdict != Verdict::Error && verdict != Verdict::Fault) {
      text_ += verdict == Verdict::Safe ? "sat\n" : verdict == Verdict::Unsafe ? "unsat\n" : "unknown\n";
    }
    for (const Diagnostic& diagnostic : report_.diagnostics)
      message(diagnostic.severity, diagnostic.message, diagnostic.span);
    section("Skipped", mapped(report_.skipped, [](const Skipped& each) { return printable(fmt::format("{}, line {}. {}", each.name, each.span.line, each.reason)); }));
    for (const Failure& failure : report_.failures) {
      message("error", headline(failure), failure.run.span);
      trace(failure.run);
    }
    if (!report_.proof.empty()) text_ += printable(report_.proof) + "\n";
    section("Interpretation", report_.interpretation);
    section("Invariants", mapped(report_.invariants, std::mem_fn(&Invariant::text)));
    if (style_.all || verdict == Verdict::Unknown)
      section("Checks", mapped(report_.checks, [&](const Check& check) { return status(check); }));
    if (style_.stats) stats();
    summary();
    return std::move(text_);
  }

 private:
  [[nodiscard]] std::string painted(const char* code, const std::string& text) const {
    return style_.colour ? fmt::format("\x1b[{}m{}\x1b[0m", code, text) : text;
  }

  void excerpt(Span span, const char* colour) {
    const std::size_t margin = std::to_string(std::min(span.end_line, span.line + kLinesShown)).size();
    for (int number = span.line; number <= std::min(span.end_line, span.line + kLinesShown - 1); ++number) {
      const std::string_view line = source_->line(number);
      const std::size_t first = std::min<std::size_t>(
          line.size(), number == span.line ? span.column : line.find_first_not_of(" \t"));
      const std::size_t start =
          line.size() > kWidestLine && first > kWidestLine / 2 ? first - kWidestLine / 4 : 0;
      const std::string_view shown = line.substr(start, kWidestLine);
      const std::size_t last =
          number == span.end_line ? std::max<std::size_t>(span.end_column, first) : line.size();
      const std::string marks = covered(shown.substr(first - start, last - first), '^');
      text_ += fmt::format("{:>{}} | {}{}\n", number, margin, printable(shown),
                           start + shown.size() < line.size() ? "..." : "");
      text_ += std::string(margin + 3, ' ') + covered(shown.substr(0, first - start), ' ') +
               painted(colour, marks.empty() ? "^" : marks) + "\n";
    }
    if (span.end_line >= span.line + kLinesShown) text_ += "...\n";
  }

  void message(const std::string& severity, const std::string& words, Span span) {
    const char* colour = severity == "error" ? kRed : severity == "warning" ? kYellow : kBold;
    const std::string lines = span.line == span.end_line
                                  ? fmt::format("line {}", span.line)
                                  : fmt::format("lines {}-{}", span.line, span.end_line);
    if (span.known()) {
      text_ += painted(kBold, fmt::format("File \"{}\", {}, characters {}-{}:", printable(report_.file),
                                          lines, span.column, span.end_column)) +
               "\n";
      if (source_ != nullptr && !source_->text().empty()) excerpt(span, colour);
    }
    text_ += painted(colour, severity == "error"     ? "Error:"
                             : severity == "warning" ? "Warning:"
                                                     : "Note:") +
             " " + printable(words) + "\n\n";
  }

  void trace(const frontend::Counterexample& run) {
    constexpr std::size_t kLongestEntry = 100;
    std::vector<std::pair<std::string, int>> lines;
    if (run.entry)
      lines.emplace_back(fmt::format("{}{}", std::string_view(run.call).substr(0, kLongestEntry),
                                     run.call.size() > kLongestEntry ? "..." : ""),
                         run.entry_span.line);
    std::size_t omitted = 0;
    for (std::size_t i = 0; i < run.trace.size(); ++i) {
      const frontend::Call& call = run.trace[i];
      omitted += call.omitted_before;
      if (i >= kCallsAtEachEnd && i + kCallsAtEachEnd < run.trace.size() &&
          run.trace.size() > 2 * kCallsAtEachEnd + 1) {
        ++omitted;
        continue;
      }
      const std::string indent(2 * std::min(call.depth - (run.entry ? 0 : 1), kDeepestIndent), ' ');
      if (omitted > 0)
        lines.emplace_back(indent + "... " + counted(std::exchange(omitted, 0), "more call"), 0);
      lines.emplace_back(indent + describe(call), call.span.line);
    }
    std::size_t width = 0;
    for (const auto& line : lines) width = std::max(width, std::min<std::size_t>(line.first.size(), 70));
    for (const auto& [words, number] : lines) {
      text_ += number == 0 ? "  " + words + "\n"
                           : fmt::format("  {:<{}}    {}\n", printable(words), width,
                                         painted(kFaint, fmt::format("line {}", number)));
    }
    if (!lines.empty()) text_ += "\n";
  }

  void section(const char* title, const std::vector<std::string>& lines) {
    if (lines.empty()) return;
    text_ += painted(kBold, title + std::string(":")) + "\n";
    for (const std::string& line : lines) text_ += "  " + line + "\n";
    text_ += "\n";
  }

  [[nodiscard]] std::string status(const Check& check) const {
    constexpr std::size_t kLongest = 60;
    std::string_view code = source_ != nullptr ? source_->slice(check.span) : "";
    const std::size_t length = std::min(code.find_first_of("\r\n"), kLongest);
    const char* colour = check.status == Status::Proved  ? kGreen
                         : check.status == Status::Fails ? kRed
                                                         : kYellow;
    return fmt::format("{} line {:<4} {:<10} {}{}",
                       painted(colour, fmt::format("{:<12}", to_string(check.status))), check.span.line,
                       check.kind, printable(code.substr(0, length)), length < code.size() ? " ..." : "");
  }

  void stats() {
    const auto timed = [](const auto& entry) {
      return fmt::format("{:<18} {:8.3f} s", entry.first, entry.second);
    };
    section("Phases", mapped(report_.phases, timed));
    section("Strategies", mapped(report_.strategies, timed));
    section("Won by", report_.winners);
  }

  void summary() {
    const Verdict verdict = report_.verdict;
    const bool is_program = report_.language == Language::Ocaml;
    std::string word = to_string(verdict);
    if (!is_program && (verdict == Verdict::Safe || verdict == Verdict::Unsafe))
      word = verdict == Verdict::Safe ? "satisfiable" : "unsatisfiable";
    if (!report_.fragment.empty()) text_ += "Decidable fragment: " + report_.fragment + "\n";
    if (verdict == Verdict::Unknown) text_ += printable(report_.reason) + "\n";
    const std::size_t proved = report_.count(Status::Proved);
    if (verdict == Verdict::Safe && is_program && proved > 0) {
      text_ +=
          fmt::format("Proved {}, assuming that {}.\n", counted(proved, "check"), fmt::join(report_.assumes, ", and that "));
    }
    if (const std::size_t dead = report_.count(Status::Unreachable);
        verdict == Verdict::Safe && dead > 0 && !style_.all) {
      text_ += fmt::format("No run reaches {}: see --all.\n", counted(dead, "assertion"));
    }
    text_ += printable(report_.file) + ": " +
             painted(verdict == Verdict::Safe      ? kGreen
                     : verdict == Verdict::Unknown ? kYellow
                                                   : kRed,
                     word) +
             "\n";
  }

  const Report& report_;
  const Source* source_;
  const Style& style_;
  std::string text_;
};

}  // namespace

std::string to_text(const Report& report, const Source* source, const Style& style) {
  return TextWriter(report, source, style).run();
}

}  // namespace verify::app
