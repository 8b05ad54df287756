// One report from those of a project's components and parts.
#pragma once

#include "app/report/report.hpp"

namespace verify::app {

/// The span in that file of the report, which gains the file if it is new.
Span in_file(Report& report, const std::string& path, hochc::Span span);
/// Errors come first, and nothing is said twice.
void add_diagnostic(Report& report, const Diagnostic& added);
Report merged(Report whole, Report part);

}  // namespace verify::app
