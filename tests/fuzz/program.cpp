// The whole front end: any bytes are a located error, or give well-sorted clauses.
#include "frontend/clauses/translate.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace verify::frontend;
  Translation translation;
  try {
    const auto program = load_program(Source("fuzz.ml", {data, size}));
    const auto core = core::lower(*program);
    Interpreter(*program).run({}, {.fuel = 2000});
    translation = translate(*core, {Question::Kind::Fails, core->checks});
  } catch (const InputError& error) {
    if (!error.span.known()) throw;
  }
  for (const verify::hochc::Clause& clause : translation.problem.clauses)
    check_sorts(translation.problem, clause);
  return 0;
}
