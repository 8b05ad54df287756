#include "frontend/load.hpp"

#include "frontend/contracts/weave.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend {

namespace {

LoadedProject load(Reading reading, const std::function<std::vector<SourceError>(typing::Typer&)>& type) {
  const auto once = [&](const contracts::Weaving* weaving) {
    auto program = std::make_unique<Program>();
    program->wraps = program->depends_on_width = reading.overflow;
    typing::Typer typer(*program, weaving);
    std::vector<SourceError> errors = type(typer);
    return LoadedProject{std::move(program), std::move(errors)};
  };
  return reading.contracts ? contracts::load_with_contracts(once) : once(nullptr);
}

}  // namespace

std::unique_ptr<Program> load_program(const Source& source, const LoadRequest& request) {
  const auto own = std::make_shared<const Source>(source);
  LoadedProject loaded = load(request.reading, [&](typing::Typer& typer) {
    try {
      typer.lone_file(own, request);
    } catch (const typing::Obstacle& obstacle) {
      throw InputError({}, "This file as a whole uses " + obstacle.reason, InputError::Kind::Unsupported);
    }
    return std::vector<SourceError>();
  });
  if (!loaded.errors.empty()) throw SourceError(loaded.errors[0]);
  return std::move(loaded.program);
}

LoadedProject load_project(const std::vector<Component>& components, Reading reading) {
  return load(reading, [&](typing::Typer& typer) { return typer.project(components); });
}

std::vector<std::string> faults_in_library() {
  Program program;
  return typing::Typer(program).whole_library();
}

}  // namespace verify::frontend
