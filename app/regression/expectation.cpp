#include "app/regression/expectation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <regex>

#include "frontend/syntax/comments.hpp"

namespace verify::app {
namespace {

struct Place {
  std::size_t begin;
  std::size_t end;
};

/// Where the text of each comment starts, after its mark.
std::vector<std::size_t> comment_starts(const Source& source) {
  const Language language = language_of(source.path());
  if (language == Language::Ocaml) return frontend::comment_starts(source);
  std::vector<std::size_t> starts;
  for (int number = 1; number <= source.line_count(); ++number) {
    const std::size_t mark = source.line(number).find(language == Language::SmtLib ? ';' : '#');
    if (mark != std::string_view::npos) starts.push_back(source.offset(number, static_cast<int>(mark) + 1));
  }
  return starts;
}

/// What follows `expect:`, up to the end of its comment or line.
std::optional<Place> find_expectation(const Source& source) {
  const std::string& text = source.text();
  if (std::filesystem::path(source.path()).filename() == kExpectFile) {
    const std::size_t begin = std::min(text.find_first_not_of(" \t\r\n"), text.size());
    return Place{begin, std::min(text.find_first_of("\r\n", begin), text.size())};
  }
  for (const std::size_t start : comment_starts(source)) {
    const std::size_t word =
        text.find_first_not_of(language_of(source.path()) == Language::Ocaml ? "* \t\r\n" : "#; \t", start);
    if (word == std::string::npos || text.compare(word, 7, "expect:") != 0) continue;
    const std::size_t begin = std::min(text.find_first_not_of(" \t", word + 7), text.size());
    std::size_t end = std::min({text.find("*)", begin), text.find('\n', begin), text.size()});
    while (end > begin && std::isspace(static_cast<unsigned char>(text[end - 1])) != 0) --end;
    return Place{begin, end};
  }
  return std::nullopt;
}

/// Also says how long it is, since a remark may follow.
std::optional<std::pair<Expectation, std::size_t>> parse(const Source& source, Place place) {
  static const std::regex kForm(
      R"((safe|unsafe|error|unknown)(?: +at +(?:(\S.*?) +)??line +([1-9]\d{0,8}))?(?! *at\b|\w))");
  const std::string words =
      source.text().substr(place.begin, std::min<std::size_t>(place.end - place.begin, 400));
  std::smatch match;
  if (!std::regex_search(words, match, kForm, std::regex_constants::match_continuous)) return std::nullopt;
  Expectation found{Verdict::Safe, match[3].matched ? std::stoi(match[3]) : 0, match[2]};
  for (const Verdict verdict : {Verdict::Unsafe, Verdict::Error, Verdict::Unknown})
    found.verdict = match[1] == to_string(verdict) ? verdict : found.verdict;
  if (found.line != 0 && found.verdict != Verdict::Unsafe && found.verdict != Verdict::Error)
    return std::nullopt;
  return std::pair(found, match.length());
}

std::vector<Span> places_at_fault(const Report& report) {
  std::vector<Span> spans;
  if (report.verdict == Verdict::Error) return {report.diagnostics[0].span};
  for (const Failure& failure : report.failures) spans.push_back(failure.run.span);
  for (const Check& check : report.checks) {
    if (check.status == Status::Fails) spans.push_back(check.span);
  }
  return spans;
}

}  // namespace

std::string Expectation::text() const {
  return to_string(verdict) +
         (line == 0 ? "" : fmt::format(" at {}{}line {}", file, file.empty() ? "" : " ", line));
}

Expectation read_expectation(const Source& source) {
  const std::optional<Place> place = find_expectation(source);
  if (!place) return {};
  if (const auto parsed = parse(source, *place)) return parsed->first;
  throw hochc::InputError(source.span(place->begin, place->end),
                          "An expectation is `safe`, `unsafe`, `error` or `unknown`; the middle two may add "
                          "`at line N` or `at FILE line N`");
}

bool meets(const Report& report, const Expectation& expectation) {
  const auto is_there = [&](Span span) {
    return span.line == expectation.line &&
           (expectation.file.empty() || ("/" + report.file_of(span)).ends_with("/" + expectation.file));
  };
  return report.verdict == expectation.verdict &&
         (expectation.line == 0 || std::ranges::any_of(places_at_fault(report), is_there));
}

Expectation expectation_for(const Report& report) {
  namespace fs = std::filesystem;
  const std::vector<Span> spans = places_at_fault(report);
  if (spans.empty() || (report.verdict == Verdict::Unsafe && report.language != Language::Ocaml))
    return {report.verdict};
  const fs::path file = fs::absolute(report.file_of(spans[0])).lexically_normal();
  const fs::path own = fs::absolute(report.file).lexically_normal();
  return {report.verdict, spans[0].line,
          file == own ? "" : file.lexically_relative(fs::is_directory(own) ? own : own.parent_path())};
}

std::string with_expectation(const std::string& bytes, const Source& source, const Expectation& expectation) {
  const std::string& text = source.text();
  const Language language = language_of(source.path());
  std::string words = expectation.text();
  Place place{text.size(), text.size()};
  if (const std::optional<Place> found = find_expectation(source)) {
    const auto parsed = parse(source, *found);
    place = {found->begin, parsed ? found->begin + parsed->second : found->end};
  } else if (language == Language::Ocaml && expectation.verdict == Verdict::Error) {
    // At the end, it could fall inside a comment or string that is never closed.
    place.begin = place.end = text.starts_with("#!") ? source.offset(2, 0) : 0;
    words = "(* expect: " + words + " *) ";
  } else {
    const char* newline = text.find("\r\n") != std::string::npos ? "\r\n" : "\n";
    words = language == Language::Ocaml
                ? "(* expect: " + words + " *)"
                : (language == Language::SmtLib ? "; expect: " : "# expect: ") + words;
    words = (text.empty() || text.ends_with('\n') ? "" : newline) + words + newline;
  }
  return source.edited(bytes, place.begin, place.end, words);
}

}  // namespace verify::app
