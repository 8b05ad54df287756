#include "frontend/load.hpp"

#include "frontend/typing/typer.hpp"

namespace verify::frontend {

std::unique_ptr<Program> load_program(const Source& source, const LoadRequest& request) {
  auto program = std::make_unique<Program>();
  Parser own;
  program->files.push_back(
      {std::make_shared<Source>(source), (request.parser != nullptr ? *request.parser : own).parse(source)});
  if (request.interface)
    program->files.push_back({request.interface, own.parse(*request.interface, Parser::Unit::Interface, 1)});
  try {
    typing::Typer(*program).lone_file(request);
  } catch (const typing::Obstacle& obstacle) {
    throw InputError({}, "This file as a whole uses " + obstacle.reason, InputError::Kind::Unsupported);
  }
  return program;
}

LoadedProject load_project(const std::vector<Component>& components) {
  auto program = std::make_unique<Program>();
  std::vector<SourceError> errors = typing::Typer(*program).project(components);
  return {std::move(program), std::move(errors)};
}

std::vector<std::string> faults_in_library() {
  Program program;
  return typing::Typer(program).whole_library();
}

}  // namespace verify::frontend
