// The whole front end: any bytes are a located error, or run, and give well-sorted clauses.
#include "frontend/clauses/translate.hpp"
#include "frontend/load.hpp"

namespace {

using namespace verify::frontend;

void load_and_translate(std::string_view text, bool is_library) {
  Translation translation;
  try {
    const auto program =
        load_program(Source("fuzz.ml", text), {.is_library = is_library, .reading = {true, is_library}});
    Interpreter(*program).run({}, {.fuel = 2000});
    core::lower(*program, core::Model::Coarse);
    const auto core = core::lower(*program);
    translation = translate(*core, {Question::Kind::Fails, core->checks});
  } catch (const InputError& error) {
    if (!error.span.known()) throw;
  }
  for (const verify::hochc::Clause& clause : translation.problem.clauses)
    check_sorts(translation.problem, clause);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  for (const bool is_library : {false, true}) load_and_translate({data, size}, is_library);
  return 0;
}
