// Any bytes are a located error, or a baseline that excuses nothing in a file that it cannot have named.
#include "app/report/baseline.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace verify::app;
  try {
    const Report report{.file = std::string(size + 1, 'x'), .verdict = Verdict::Unknown};
    if (Baseline({data, size}).compare(report).verdict != Verdict::Unknown) std::abort();
  } catch (const verify::hochc::InputError& error) {
    if (!error.span.known()) throw;
  }
  return 0;
}
