#include "app/report/report.hpp"

#include <fmt/format.h>

#include <array>

#include "backend/vectors.hpp"

namespace verify::app {

std::size_t Report::count(Status status) const { return std::ranges::count(checks, status, &Check::status); }

bool Report::is_in_baseline(const Failure& failure) const {
  bool is_old = false;
  for (const Check& check : checks) {
    if (check.status != Status::Fails || check.span != failure.run.span) continue;
    if (!check.is_in_baseline) return false;
    is_old = true;
  }
  return is_old;
}

void Report::put_in_order() {
  std::ranges::stable_sort(checks, {},
                           [](const Check& each) { return std::pair(each.kind == "input", each.span); });
  std::ranges::stable_sort(
      failures, {}, [](const Failure& each) { return std::pair(each.kind == "input", each.run.span); });
}

void Report::reject(const hochc::InputError& error) {
  verdict = Verdict::Error;
  is_unsupported = error.kind == hochc::InputError::Kind::Unsupported;
  diagnostics.insert(diagnostics.begin(), {"error", error.what(), frontend::span_of(error)});
}

void Report::fault(const std::string& message) {
  verdict = Verdict::Fault;
  diagnostics.insert(diagnostics.begin(), {"error", "Internal fault: " + message, {}});
}

Language language_of(const std::string& path) {
  std::string lower = path;
  std::ranges::transform(path, lower.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return lower.ends_with(".smt2")                               ? Language::SmtLib
         : lower.ends_with(".hochc") || lower.ends_with(".inp") ? Language::Clauses
                                                                : Language::Ocaml;
}

std::string to_string(Verdict verdict) {
  return std::array{"safe", "unsafe", "error", "unknown", "fault"}.at(static_cast<std::size_t>(verdict));
}

std::string to_string(Status status) {
  return std::array{"proved", "fails", "unreachable", "unknown"}.at(static_cast<std::size_t>(status));
}

std::string headline(const Failure& failure) {
  constexpr std::size_t kLongestCall = 300;
  constexpr std::size_t kMostChoices = 20;
  const frontend::Counterexample& run = failure.run;
  std::string text = failure.kind == "contract"          ? "This contract is broken"
                     : run.exception == "Assert_failure" ? "This assertion fails"
                     : failure.kind == "match"           ? "This match has no case"
                     : failure.kind == "division"        ? "This divides by zero"
                     : failure.kind == "index"           ? "This index is out of bounds"
                                                         : "This raises " + run.exception_value;
  if (run.entry)
    text += " for " + (run.call.size() > kLongestCall ? run.call.substr(0, kLongestCall) + "..." : run.call);
  if (!run.choices.empty()) {
    const auto shown =
        mapped(sliced(run.choices, 0, std::min(run.choices.size(), kMostChoices)), [](const auto& choice) {
          return std::visit([](auto value) { return fmt::format("{}", value); }, choice);
        });
    text += fmt::format(" with the choice{} {}{}", shown.size() == 1 ? "" : "s", fmt::join(shown, ", "),
                        run.choices.size() > kMostChoices ? ", ..." : "");
  }
  for (std::size_t i = 0; i < std::min(run.events.size(), kMostChoices); ++i) {
    const frontend::Event& event = run.events[i];
    const std::string value = event.value.substr(0, kLongestCall);
    text += fmt::format("{} {} is {}", i == 0 ? " when" : ",", event.what,
                        event.is_text ? fmt::format("{:?}", hochc::to_valid_utf8(value)) : value);
  }
  return run.reason.empty() ? text : text + ", where " + run.reason;
}

std::string describe(const frontend::Call& call) {
  return call.result ? call.text + " = " + *call.result : call.text;
}

std::string describe(const Escape& escape) {
  return fmt::format("{}{}{} ({}{})", escape.exception.empty() ? "any exception" : escape.exception,
                     escape.condition.empty() ? "" : " when ", escape.condition,
                     escape.is_documented ? "documented" : "not documented",
                     escape.is_seen ? "" : "; not ruled out");
}

Verdict worst(Verdict a, Verdict b) {
  constexpr std::array kOrder{Verdict::Fault, Verdict::Error, Verdict::Unsafe, Verdict::Unknown,
                              Verdict::Safe};
  return *std::min(std::ranges::find(kOrder, a), std::ranges::find(kOrder, b));
}

int utf16_column(const Source& source, int line, int column) {
  int units = 0;
  for (const unsigned char byte : hochc::to_valid_utf8(source.line(line).substr(0, column)))
    units += (byte & 0xC0) == 0x80 ? 0 : byte >= 0xF0 ? 2 : 1;
  return units;
}

std::string percent_encoded(std::string_view path) {
  std::string text;
  for (const unsigned char byte : path) {
    const bool is_plain =
        byte < 0x80 && (std::isalnum(byte) != 0 ||
                        std::string_view("/-._~").find(static_cast<char>(byte)) != std::string_view::npos);
    text += is_plain ? std::string(1, static_cast<char>(byte)) : fmt::format("%{:02X}", byte);
  }
  return text;
}

}  // namespace verify::app
