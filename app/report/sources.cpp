#include "app/report/sources.hpp"

#include <filesystem>

#include "backend/vectors.hpp"

namespace verify::app {

const Source* Sources::of(Span span) {
  const std::string& path = report_.file_of(span);
  if (known_ != nullptr && known_->path() == path) return known_;
  const auto [found, is_new] = read_.try_emplace(path);
  std::optional<Source>& source = found->second;
  try {
    if (std::error_code absent; is_new && std::filesystem::is_regular_file(path, absent))
      source = Source::read(path);
  } catch (const hochc::InputError&) {
    return nullptr;
  }
  return source ? &*source : nullptr;
}

Verdict Tally::verdict() const {
  return has_error               ? Verdict::Error
         : failing > 0           ? Verdict::Unsafe
         : unknown + skipped > 0 ? Verdict::Unknown
                                 : Verdict::Safe;
}

std::vector<Tally> tallies(const Report& report) {
  std::map<std::string, Tally> all;
  const auto of = [&](Span span) -> Tally& {
    return all.try_emplace(report.file_of(span), Tally{span.file}).first->second;
  };
  for (int file = 0; file < std::ssize(report.files); ++file) {
    if (report.files[file].ends_with(".ml")) of(Span({}, file));
  }
  for (const Check& check : report.checks) {
    Tally& tally = of(check.span);
    ++(check.status == Status::Fails     ? tally.failing
       : check.status == Status::Unknown ? tally.unknown
                                         : tally.proved);
  }
  for (const auto& each : report.skipped) ++of(each.span).skipped;
  for (const Diagnostic& each : report.diagnostics) {
    if (each.severity == "error") of(each.span).has_error = true;
  }
  return mapped(all, [](const auto& entry) { return entry.second; });
}

}  // namespace verify::app
