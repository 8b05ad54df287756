#include "app/report/baseline.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "app/json.hpp"

namespace verify::app {
namespace {

/// As JSON holds it, and so that `./a.ml` is `a.ml` and `src/` is `src`.
std::string normal(const std::string& path) {
  return (std::filesystem::path(hochc::to_valid_utf8(path)) / "").lexically_normal();
}

/// For reports without keys: "the third index of this file".
class Ordinals {
 public:
  Baseline::Identity next(const std::string& file, const std::string& kind) {
    return {file, fmt::format("{} {}", kind, ++counts_[{file, kind}])};
  }

 private:
  std::map<Baseline::Identity, int> counts_;
};

const Json& member(const Json& object, const char* name, Json::value_t type) {
  if (!object.contains(name) || object[name].type() != type)
    throw std::invalid_argument(fmt::format("it needs \"{}\", of type {}", name, Json(type).type_name()));
  return object[name];
}

std::string text_of(const Json& object, const char* name) {
  return member(object, name, Json::value_t::string);
}

Status status_of(const Json& check) {
  const std::string word = text_of(check, "status");
  for (const Status each : {Status::Proved, Status::Fails, Status::Unreachable, Status::Unknown}) {
    if (to_string(each) == word) return each;
  }
  throw std::invalid_argument("a check has a status that does not exist");
}

bool is_open(Status status) { return status == Status::Fails || status == Status::Unknown; }

}  // namespace

Baseline::Baseline(std::string_view reports) {
  if (reports.starts_with("\xEF\xBB\xBF")) reports.remove_prefix(3);
  for (int number = 1; !reports.empty(); ++number) {
    const std::string_view line = reports.substr(0, reports.find('\n'));
    // A formatter gives each of a report's outermost braces a line of its own.
    const std::size_t closing = line == "{" || line == "{\r" ? reports.find("\n}") : std::string_view::npos;
    const std::string_view report =
        closing == std::string_view::npos ? line : reports.substr(0, reports.find('\n', closing + 1));
    reports.remove_prefix(std::min(reports.size(), report.size() + 1));
    try {
      if (line.find_first_not_of(" \t\r") != std::string_view::npos) add(report);
      number += std::ranges::count(report, '\n');
    } catch (const std::invalid_argument& fault) {
      throw hochc::InputError({number, 0, number, static_cast<int>(line.size())},
                              fmt::format("This line is not a report from --format json: {}", fault.what()));
    }
  }
  if (reports_.empty())
    throw hochc::InputError({1, 0, 1, 0}, "This baseline is empty: write one with --all --format json");
}

void Baseline::add(std::string_view text) {
  using Type = Json::value_t;
  const Json report = parsed(text);
  if (!report.is_object()) throw std::invalid_argument("it is not one JSON object");
  if (member(report, "schema", Type::number_unsigned) != 1)
    throw std::invalid_argument("its schema is not 1");
  const std::string file = text_of(report, "file");
  const std::string verdict = text_of(report, "verdict");
  Earlier earlier{.was_open = verdict == "unsafe" || verdict == "unknown"};
  const Json& checks = member(report, "checks", Type::array);
  earlier.has_checks = !checks.empty();
  earlier.has_keys =
      std::all_of(checks.begin(), checks.end(), [](const Json& check) { return check.contains("key"); });
  Ordinals ordinals;
  for (const Json& check : checks) {
    const Json& span = member(check, "span", Type::object);
    const std::string own = normal(span.contains("file") ? text_of(span, "file") : file);
    const Identity identity =
        earlier.has_keys ? Identity{own, text_of(check, "key")} : ordinals.next(own, text_of(check, "kind"));
    const Finding finding{status_of(check), member(span, "line", Type::number_unsigned)};
    if (is_open(finding.status)) earlier.findings.emplace(identity, finding);
  }
  for (const Json& each : report.contains("skipped") ? member(report, "skipped", Type::array) : Json::array())
    earlier.skipped.insert(text_of(each, "name"));
  reports_[normal(file)] = std::move(earlier);
}

Baseline::Comparison Baseline::compare(const Report& report) const {
  Comparison result{std::vector<bool>(report.checks.size()), report.verdict};
  const auto found = reports_.find(normal(report.file));
  if (found == reports_.end() || !found->second.was_open ||
      (report.verdict != Verdict::Unsafe && report.verdict != Verdict::Unknown))
    return result;
  const Earlier& earlier = found->second;
  std::vector<Identity> identities;
  Ordinals ordinals;
  for (const Check& check : report.checks) {
    const std::string file = normal(report.file_of(check.span));
    identities.push_back(earlier.has_keys ? Identity{file, hochc::to_valid_utf8(check.key)}
                                          : ordinals.next(file, check.kind));
  }
  // Each earlier finding excuses one check. Of several with one key, those that have not moved come first.
  std::multimap<Identity, Finding> left = earlier.findings;
  const auto pair_up = [&](Status now, Status before, bool needs_line) {
    for (std::size_t i = 0; i < identities.size(); ++i) {
      if (report.checks[i].status != now || result.is_known[i]) continue;
      const auto [first, last] = left.equal_range(identities[i]);
      const auto match = std::find_if(first, last, [&](const auto& entry) {
        return entry.second.status == before &&
               (!needs_line || entry.second.line == report.checks[i].span.line);
      });
      result.is_known[i] = match != last;
      if (match != last) left.erase(match);
    }
  };
  using enum Status;
  for (const auto& [now, before] : {std::pair(Fails, Fails), {Unknown, Unknown}, {Unknown, Fails}}) {
    for (const bool needs_line : {true, false}) pair_up(now, before, needs_line);
  }

  const bool skips_more = std::ranges::any_of(report.skipped, [&](const auto& each) {
    return !earlier.skipped.contains(hochc::to_valid_utf8(each.name));
  });
  // A search that was cut short may not have come to all the checks.
  const bool is_cut_short = report.verdict == Verdict::Unknown && report.count(Unknown) == 0 &&
                            report.skipped.empty() && earlier.has_checks;
  result.verdict = skips_more || is_cut_short ? Verdict::Unknown : Verdict::Safe;
  if (report.verdict == Verdict::Unsafe && report.count(Fails) == 0) result.verdict = Verdict::Unsafe;
  for (std::size_t i = 0; i < identities.size(); ++i) {
    if (is_open(report.checks[i].status) && !result.is_known[i])
      result.verdict =
          worst(result.verdict, report.checks[i].status == Fails ? Verdict::Unsafe : Verdict::Unknown);
  }
  return result;
}

}  // namespace verify::app
