#include "app/jobs/loading.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "backend/vectors.hpp"

namespace verify::app {

namespace fs = std::filesystem;
using hochc::Source;

std::shared_ptr<const Source> read_source(const std::string& path, const Options& options) {
  const auto buffer = options.buffers.find(fs::absolute(path).lexically_normal());
  return std::make_shared<Source>(buffer != options.buffers.end() ? Source(path, buffer->second)
                                                                  : Source::read(path));
}

std::vector<std::string> files_for(const std::string& path, const Options& options) {
  if (path.ends_with(".mli")) return {path.substr(0, path.size() - 1), path};
  std::error_code absent;
  if ((options.is_api || options.raises) && fs::exists(path + "i", absent)) return {path, path + "i"};
  return {path};
}

std::unique_ptr<frontend::Program> load_file(const Source& source, const Options& options,
                                             frontend::Parser* parser) {
  const std::vector<std::string> files = files_for(source.path(), options);
  const auto read = [&](int file) {
    try {
      return files[file] == source.path() ? std::make_shared<const Source>(source)
                                          : read_source(files[file], options);
    } catch (const hochc::InputError& error) {
      throw frontend::SourceError(
          {{}, 1 - file},
          fmt::format("Its {}, {}, is needed too. {}", file == 0 ? "implementation" : "interface",
                      files[file], error.what()),
          error.kind);
    }
  };
  const bool is_library = options.is_api || options.raises || files.size() > 1;
  if (is_library && options.entry)
    throw hochc::InputError(
        {}, "A library has no entry: leave out --entry, or verify the .ml file without --api");
  return frontend::load_program(*read(0), {options.entry,
                                           is_library,
                                           files.size() > 1 ? read(1) : nullptr,
                                           parser,
                                           {options.contracts || is_library, options.overflow}});
}

frontend::LoadedProject load_component(const Project& project, const Component& target,
                                       const Options& options, const Read& read) {
  const auto source = [&](const std::string& path) { return path.empty() ? nullptr : read(path); };
  const auto loadable = [&](const Component& component) {
    frontend::Component made{component.wrapper, {}, component.opens, component.main};
    for (const ProjectModule& module : component.modules) {
      frontend::Component::Module files{module.path, source(module.implementation), source(module.interface),
                                        module.is_private};
      made.modules.push_back(std::move(files));
    }
    return made;
  };
  std::vector<frontend::Component> components =
      mapped(target.dependencies, [&](int each) { return loadable(project.components[each]); });
  components.push_back(loadable(target));
  return frontend::load_project(components, {true, options.overflow});
}

}  // namespace verify::app
