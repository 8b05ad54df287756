// Reports for a terminal, with locations in the OCaml compiler's form.
#include <fmt/format.h>

#include <utility>

#include "app/report/sources.hpp"
#include "app/report/terminal.hpp"
#include "backend/vectors.hpp"

namespace verify::app {
namespace {

constexpr std::size_t kCallsAtEachEnd = 10;
constexpr int kDeepestIndent = 12;

std::string counted(std::size_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

const char* colour_of(Verdict verdict) {
  return verdict == Verdict::Safe ? kGreen : verdict == Verdict::Unknown ? kYellow : kRed;
}

class TextWriter {
 public:
  TextWriter(const Report& report, const Source* source, const Style& style)
      : report_(report),
        sources_(report, source),
        is_project_(source == nullptr && !report.files.empty()),
        style_(style) {}

  std::string run() && {
    const Verdict verdict = report_.verdict;
    if (report_.language == Language::SmtLib && verdict != Verdict::Error && verdict != Verdict::Fault) {
      text_ += verdict == Verdict::Safe ? "sat\n" : verdict == Verdict::Unsafe ? "unsat\n" : "unknown\n";
    }
    for (const Diagnostic& diagnostic : report_.diagnostics)
      message(diagnostic.severity, diagnostic.message, diagnostic.span);
    section("Skipped", mapped(report_.skipped, [&](const Skipped& each) {
              return printable(fmt::format("{}, {}. {}", each.name, place(each.span), each.reason));
            }));
    for (const Failure& failure : report_.failures) {
      if (!report_.is_in_baseline(failure)) counterexample(failure);
    }
    if (!report_.proof.empty()) text_ += printable(report_.proof) + "\n";
    section("Interpretation", report_.interpretation);
    section("Invariants", mapped(report_.invariants, std::mem_fn(&Invariant::text)));
    section("Contracts to paste", mapped(report_.offers, [&](const Offer& each) {
              return printable(fmt::format(
                  "after {}: {}", place(Span({each.definition.end_line}, each.definition.file)), each.text));
            }));
    escapes();
    checks();
    if (style_.stats) stats();
    summary();
    return std::move(text_);
  }

 private:
  [[nodiscard]] std::string painted(const char* code, const std::string& text) const {
    return app::painted(style_.colour, code, text);
  }

  /// With its file, unless the report is about one implementation and it lies there.
  [[nodiscard]] std::string place(Span span) const {
    return span.file == 0 ? fmt::format("line {}", span.line)
                          : fmt::format("{}:{}", printable(report_.file_of(span)), span.line);
  }

  void message(const std::string& severity, const std::string& words, Span span) {
    const char* colour = severity == "error" ? kRed : severity == "warning" ? kYellow : kBold;
    const std::string lines = span.line == span.end_line
                                  ? fmt::format("line {}", span.line)
                                  : fmt::format("lines {}-{}", span.line, span.end_line);
    if (span.known()) {
      text_ +=
          painted(kBold, fmt::format("File \"{}\", {}, characters {}-{}:", printable(report_.file_of(span)),
                                     lines, span.column, span.end_column)) +
          "\n";
      if (const Source* source = sources_.of(span); source != nullptr && !source->text().empty())
        text_ += excerpt(*source, span, style_.colour, colour);
    }
    text_ += painted(colour, severity == "error"     ? "Error:"
                             : severity == "warning" ? "Warning:"
                                                     : "Note:") +
             " " + printable(words) + "\n\n";
  }

  void trace(const frontend::Counterexample& run) {
    constexpr std::size_t kLongestEntry = 100;
    std::vector<std::pair<std::string, Span>> lines;
    const bool has_entry = run.entry && run.client.empty();
    if (has_entry)
      lines.emplace_back(fmt::format("{}{}", std::string_view(run.call).substr(0, kLongestEntry),
                                     run.call.size() > kLongestEntry ? "..." : ""),
                         run.entry_span);
    std::size_t omitted = 0;
    for (std::size_t i = 0; i < run.trace.size(); ++i) {
      const frontend::Call& call = run.trace[i];
      omitted += call.omitted_before;
      if (!call.leads_to_failure && i >= kCallsAtEachEnd && i + kCallsAtEachEnd < run.trace.size() &&
          run.trace.size() > 2 * kCallsAtEachEnd + 1) {
        ++omitted;
        continue;
      }
      const std::string indent(2 * std::clamp(call.depth - (has_entry ? 0 : 1), 0, kDeepestIndent), ' ');
      if (omitted > 0)
        lines.emplace_back(indent + "... " + counted(std::exchange(omitted, 0), "more call"), Span());
      lines.emplace_back(indent + describe(call), call.span);
    }
    std::size_t width = 0;
    for (const auto& line : lines) width = std::max(width, std::min<std::size_t>(line.first.size(), 70));
    for (const auto& [words, span] : lines) {
      text_ += !span.known()
                   ? "  " + printable(words) + "\n"
                   : fmt::format("  {:<{}}    {}\n", printable(words), width, painted(kFaint, place(span)));
    }
    if (!lines.empty()) text_ += "\n";
  }

  void section(const char* title, const std::vector<std::string>& lines) {
    if (lines.empty()) return;
    text_ += painted(kBold, title + std::string(":")) + "\n";
    for (const std::string& line : lines) text_ += "  " + line + "\n";
    text_ += "\n";
  }

  /// A client that would crowd the headline stands by itself, where it can be copied.
  void counterexample(Failure failure) {
    constexpr std::size_t kLongestInline = 60;
    const bool stands_apart = failure.run.client.size() > kLongestInline;
    if (stands_apart) failure.run.entry.reset();
    message("error", headline(failure), failure.run.span);
    if (stands_apart) section("Client", {printable(failure.run.client)});
    trace(failure.run);
  }

  void escapes() {
    std::vector<std::string> lines;
    const std::string* value = nullptr;
    for (const Escape& escape : report_.escapes) {
      if (value == nullptr || *value != escape.value) lines.push_back(printable(escape.value));
      value = &escape.value;
      lines.push_back("  " + printable(describe(escape)) +
                      (escape.span.known() ? painted(kFaint, ", from " + place(escape.span)) : ""));
    }
    section("Raises", lines);
  }

  /// Of many, only the undecided ones unless all were asked for.
  void checks() {
    constexpr std::size_t kFew = 20;
    const bool is_open = report_.since_baseline.value_or(report_.verdict) == Verdict::Unknown;
    const bool shows_all =
        style_.all || (is_open && report_.checks.size() <= kFew && !report_.since_baseline);
    std::vector<Check> shown = report_.checks;
    std::erase_if(shown, [&](const Check& each) {
      return !shows_all && (!is_open || each.status != Status::Unknown || each.is_in_baseline);
    });
    std::size_t width = std::string_view("line 1234").size();
    for (const Check& check : shown) width = std::max(width, place(check.span).size());
    section("Checks", mapped(shown, [&](const Check& check) { return status(check, width); }));
  }

  std::string status(const Check& check, std::size_t width) {
    constexpr std::size_t kLongest = 60;
    const Source* source = sources_.of(check.span);
    const std::string_view code = source != nullptr ? source->slice(check.span) : "";
    const std::size_t length = std::min(code.find_first_of("\r\n"), kLongest);
    const char* colour = check.status == Status::Proved  ? kGreen
                         : check.status == Status::Fails ? kRed
                                                         : kYellow;
    return fmt::format(
        "{} {:<{}} {:<10} {}{}{}", painted(colour, fmt::format("{:<12}", to_string(check.status))),
        place(check.span), width, check.kind, printable(code.substr(0, length)),
        length < code.size() ? " ..." : "",
        check.reason.empty() ? ""
                             : "\n" + std::string(15, ' ') +
                                   painted(kFaint, "too little is known about " + printable(check.reason)));
  }

  void table() {
    const std::vector<Tally> rows = tallies(report_);
    if (rows.empty()) return;
    const auto name = [&](const Tally& row) { return printable(report_.file_of(Span({}, row.file))); };
    std::size_t width = 4;
    for (const Tally& row : rows) width = std::max(width, name(row).size());
    constexpr const char* kRow = "{:<{}}  {:>6}  {:>5}  {:>7}  {:>7}  {}\n";
    if (!text_.empty() && !text_.ends_with("\n\n")) text_ += "\n";
    text_ += fmt::format(kRow, "File", width, "Proved", "Fails", "Unknown", "Skipped", "Verdict");
    for (const Tally& row : rows) {
      text_ +=
          fmt::format(kRow, name(row), width, row.proved, row.failing, row.unknown, row.skipped,
                      row.is_empty() ? "-" : painted(colour_of(row.verdict()), to_string(row.verdict())));
    }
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
    if (verdict == Verdict::Unknown && report_.since_baseline != Verdict::Safe)
      text_ += printable(report_.reason) + "\n";
    const std::size_t proved = report_.count(Status::Proved);
    if (verdict == Verdict::Safe && is_program && proved > 0) {
      text_ += fmt::format("Proved {}{}{}.\n", counted(proved, "check"),
                           report_.assumes.empty() ? "" : ", assuming that ",
                           fmt::join(report_.assumes, ", and that "));
    }
    if (const std::size_t dead = report_.count(Status::Unreachable);
        verdict == Verdict::Safe && dead > 0 && !style_.all) {
      text_ += fmt::format("No run reaches {}: see --all.\n", counted(dead, "assertion"));
    }
    if (const auto old = std::ranges::count(report_.checks, true, &Check::is_in_baseline); old > 0)
      text_ += fmt::format("The baseline holds {}.\n", counted(old, "failing or unknown check"));
    if (is_project_) table();
    const Verdict counting = report_.since_baseline.value_or(verdict);
    text_ += printable(report_.file) + ": " + painted(colour_of(counting), word);
    text_ += counting == verdict ? "\n"
             : counting == Verdict::Safe
                 ? ", with nothing new since the baseline\n"
                 : ", with no new failure since the baseline, but more that is unknown\n";
  }

  const Report& report_;
  Sources sources_;
  bool is_project_;
  const Style& style_;
  std::string text_;
};

}  // namespace

std::string to_text(const Report& report, const Source* source, const Style& style) {
  return TextWriter(report, source, style).run();
}

}  // namespace verify::app
