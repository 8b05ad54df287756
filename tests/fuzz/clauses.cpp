// Any bytes are a located error, or clauses whose printed form reads back.
#include "hochc/text/format.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace verify::hochc;
  Problem problem;
  try {
    problem = read_clauses(Source("fuzz.hochc", {data, size}));
  } catch (const InputError& error) {
    if (!error.span.known()) throw;
  }
  read_clauses(Source("printed.hochc", write_clauses(problem)));
  return 0;
}
