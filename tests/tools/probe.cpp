// Runs one part of the product alone, with nothing to correct it, for the differential tests.
//   verify-probe list
//   verify-probe run|types|clauses|prove:PROVER [--timeout SECONDS] FILE...
// If a file has the comment (* target *), the question is only about the checks that start on its line.
#include <algorithm>
#include <iostream>

#include "app/jobs/process.hpp"
#include "app/json.hpp"
#include "app/platform.hpp"
#include "frontend/clauses/translate.hpp"
#include "frontend/load.hpp"
#include "frontend/summaries/summaries.hpp"
#include "hochc/prover.hpp"
#include "hochc/search/search.hpp"

namespace {

using namespace verify;
using app::Json;
using frontend::core::Core;

constexpr const char* kSummaries = "summaries";
constexpr std::array kProvers{kSummaries,
                              "specialise",
                              "specialise+constants",
                              "specialise+copies+contexts+ends",
                              "specialise+extremes+sums+heads",
                              "specialise+contexts+extremes+cell",
                              "specialise+loops+contexts+cells",
                              "refine",
                              "ghosts+extremes+cell"};

Json run(const frontend::Program& program) {
  frontend::Interpreter interpreter(program);
  const frontend::Outcome outcome = interpreter.run({});
  const auto failure = interpreter.confirm({});
  if (failure) return {{"answer", "raises"}, {"exception", failure->exception}, {"line", failure->span.line}};
  if (outcome.kind == frontend::Outcome::Kind::Returns) return {{"answer", "returns"}};
  return {{"answer", "gave-up"}, {"message", to_string(outcome.cause)}};
}

/// The values that are in no module. Of two with one name, the later is kept.
Json types(const frontend::Program& program) {
  Json values = Json::object();
  for (const frontend::Group& group : program.items) {
    for (const frontend::Binding& binding : group.bindings) {
      for (const frontend::Binder* binder : binders_of(*binding.pattern)) {
        if (!binder->is_global || binder->name.empty() || !binder->qualifier.empty()) continue;
        if (binder->type == nullptr) continue;
        values[frontend::written_name(binder->name)] = frontend::TypePrinter()(binder->type);
      }
    }
  }
  return {{"answer", "typed"}, {"values", values}};
}

/// A target that is skipped, or was never typed, gives nothing to ask about.
std::optional<std::set<int>> wanted_checks(const Core& core, std::string_view text) {
  const std::size_t marker = text.find("(* target *)");
  if (marker == std::string_view::npos) return core.checks;
  const auto line = 1 + std::count(text.begin(), text.begin() + marker, '\n');
  std::optional<std::set<int>> wanted;
  for (int id = 0; id < std::ssize(core.program.sites); ++id) {
    const frontend::Site& site = core.program.sites[id];
    if (site.span.line != line) continue;
    if (site.is_skipped) return std::nullopt;
    if (!wanted) wanted.emplace();
    if (core.checks.contains(id)) wanted->insert(id);
  }
  return wanted;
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
  return !witness ? "unproved" : hochc::is_valid(problem, *witness) ? "proved" : "fault";
}

const char* summarise(const Core& core, const std::set<int>& wanted) {
  std::set<int> claimed;
  frontend::summaries::Facts evidence;
  frontend::summaries::infer(core, wanted, {}, [&](const auto& proved, const auto& facts) {
    claimed = proved;
    evidence = facts;
  });
  if (!claimed.empty() && !std::ranges::includes(frontend::summaries::proved_by(core, evidence), claimed))
    return "fault";
  return std::ranges::includes(claimed, wanted) ? "proved" : "unproved";
}

Json answer(const std::string& mode, const hochc::Source& source) {
  using frontend::core::Model;
  const auto program = frontend::load_program(source);
  if (mode == "run") return run(*program);
  if (mode == "types") return types(*program);
  const std::string prover = mode.substr(mode.find(':') + 1);
  const auto core = frontend::core::lower(*program, prover == kSummaries ? Model::Coarse : Model::Exact);
  const auto wanted = wanted_checks(*core, source.text());
  if (!wanted) return {{"answer", "skipped"}};
  if (prover == kSummaries) return {{"answer", summarise(*core, *wanted)}};
  const hochc::Problem problem =
      frontend::translate(*core, {frontend::Question::Kind::Fails, *wanted}).problem;
  return {{"answer", mode == "clauses" ? resolve(problem) : prove(problem, prover)},
          {"exact", core->is_exact}};
}

Json probe(const std::string& mode, const std::string& path) {
  try {
    return answer(mode, hochc::Source::read(path));
  } catch (const hochc::InputError& error) {
    return {{"answer", "error"}, {"message", error.what()}, {"line", error.span.line}};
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
  return {{"answer", "unknown"}};
}

int run_probe(const std::vector<std::string>& arguments) {
  const std::string& mode = arguments.at(0);
  if (mode == "list") {
    for (const char* prover : kProvers) std::cout << prover << '\n';
    return 0;
  }
  const bool has_timeout = arguments.at(1) == "--timeout";
  const double seconds = has_timeout ? std::stod(arguments.at(2)) : 10;
  if (mode != "run" && mode != "types") app::warm_up();
  for (std::size_t i = has_timeout ? 3 : 1; i < arguments.size(); ++i) {
    Json report = probe_within(seconds, mode, arguments[i]);
    report["file"] = arguments[i];
    std::cout << app::dumped(report) << '\n' << std::flush;
  }
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  app::tune_allocator();
  return app::on_large_stack([&] { return run_probe({argv + 1, argv + argc}); });
}
