// `--format html`: one self-contained page for all reports, with no script.
#pragma once

#include "app/report/report.hpp"

namespace verify::app {

class HtmlPage {
 public:
  void add(const Report& report, const Source* source);
  [[nodiscard]] std::string text() const;

 private:
  int reports_ = 0;
  Verdict verdict_ = Verdict::Safe;
  std::string rows_;
  std::string sections_;
};

}  // namespace verify::app
