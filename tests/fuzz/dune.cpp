// Any bytes in a dune file give located problems, and components that refer only to each other.
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "app/project/project.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  namespace fs = std::filesystem;
  const fs::path folder = fs::temp_directory_path() / ("verify-fuzz-dune-" + std::to_string(::getpid()));
  fs::create_directories(folder / "sub");
  for (const char* name : {"a.ml", "a.mli", "b.mli", "main.ml", "sub/c.ml"})
    std::ofstream(folder / name) << "";
  std::ofstream(folder / "dune") << std::string_view(data, size);
  const verify::app::Project project = verify::app::read_project(folder);
  fs::remove_all(folder);
  for (const verify::app::ProjectProblem& problem : project.problems) {
    if (problem.file == folder / "dune" && !problem.span.known()) std::abort();
  }
  for (const verify::app::Component& component : project.components) {
    for (const int used : component.dependencies) {
      if (&project.components.at(used) == &component) std::abort();
    }
  }
  return 0;
}
