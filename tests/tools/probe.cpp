// Runs one part of the product alone, with nothing to correct it, for the differential tests.
//   verify-probe list
//   verify-probe run|clauses|prove:RECIPE [--timeout SECONDS] FILE...
#include <iostream>

#include "app/jobs/process.hpp"
#include "app/platform.hpp"
#include "app/json.hpp"
#include "frontend/clauses/translate.hpp"
#include "hochc/prover.hpp"
#include "hochc/search/search.hpp"

namespace {

using namespace verify;
using app::Json;

constexpr std::array kRecipes{"specialise",
                              "specialise+constants",
                              "specialise+copies+contexts+ends",
                              "specialise+extremes+sums+heads",
                              "specialise+contexts+extremes+cell",
                              "specialise+loops+contexts+cells",
                              "refine",
                              "ghosts+extremes+cell"};

Json run(const frontend::Program& program) {
  frontend::Interpreter interpreter(program);
  const frontend::Outcome::Kind kind = interpreter.run({}).kind;
  const auto failure = interpreter.confirm({});
  if (failure) return {{"answer", "raises"}, {"exception", failure->exception}, {"line", failure->span.line}};
  return {{"answer", kind == frontend::Outcome::Kind::Returns ? "returns" : "gave-up"}};
}

/// With no bound on its rounds, the search returns only with a refutation, or when there can be none.
const char* resolve(const hochc::Problem& problem) {
  const char* answer = "satisfiable";
  hochc::search_by_unfolding(problem, [&](const hochc::Derivation& derivation) {
    answer = hochc::is_refutation(problem, {derivation}) ? "refutable" : "fault";
    return true;
  });
  return answer;
}

const char* prove(const hochc::Problem& problem, const std::string& name) {
  const auto recipe = hochc::Recipe::parse(name);
  if (!recipe) return "fault";
  const auto witness = hochc::Prover(problem).attempt({*recipe, {.cases = 4}, hochc::Spacer::Informed});
  return !witness ? "unknown" : hochc::is_valid(problem, *witness) ? "proved" : "fault";
}

Json probe(const std::string& mode, const std::string& path) {
  try {
    const auto program = frontend::load_program(hochc::Source::read(path));
    const auto core = frontend::core::lower(*program);
    if (mode == "run") return run(*program);
    const hochc::Problem problem =
        frontend::translate(*core, {frontend::Question::Kind::Fails, core->checks}).problem;
    return {
        {"answer", mode == "clauses" ? resolve(problem) : prove(problem, mode.substr(mode.find(':') + 1))}};
  } catch (const hochc::InputError& error) {
    return {{"answer", "error"}, {"message", error.what()}};
  } catch (const std::exception& error) {
    return {{"answer", "fault"}, {"message", error.what()}};
  }
}

Json probe_within(double seconds, const std::string& mode, const std::string& path) {
  app::Process process([&](const app::Send& send) { send(app::dumped(probe(mode, path))); });
  for (const double deadline = app::now() + seconds; app::now() < deadline;) {
    app::wait_for_input({process.descriptor()}, deadline - app::now());
    if (const auto message = process.receive()) return Json::parse(*message);
    if (process.has_ended()) return {{"answer", "fault"}, {"message", "crashed"}};
  }
  return {{"answer", mode == "run" ? "gave-up" : "unknown"}};
}

int run_probe(const std::vector<std::string>& arguments) {
  const std::string& mode = arguments.at(0);
  if (mode == "list") {
    for (const char* recipe : kRecipes) std::cout << recipe << '\n';
    return 0;
  }
  const bool has_timeout = arguments.at(1) == "--timeout";
  const double seconds = has_timeout ? std::stod(arguments.at(2)) : 10;
  if (mode != "run") app::warm_up();
  for (std::size_t i = has_timeout ? 3 : 1; i < arguments.size(); ++i) {
    Json answer = probe_within(seconds, mode, arguments[i]);
    answer["file"] = arguments[i];
    std::cout << app::dumped(answer) << '\n' << std::flush;
  }
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  app::tune_allocator();
  return app::on_large_stack([&] { return run_probe({argv + 1, argv + argc}); });
}
