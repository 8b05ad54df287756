// What names mean at a point of the program.
#pragma once

#include <map>

#include "frontend/program.hpp"

namespace verify::frontend {

enum class Namespace : std::uint8_t { Value, Type, Constructor, Label, Module };

struct Module;

/// The member for its namespace is set. A label means its record's constructor.
struct Meaning {
  Binder* binder = nullptr;
  const TypeDefinition* type = nullptr;
  const Constructor* constructor = nullptr;
  const Module* module = nullptr;
};

using Key = std::pair<Namespace, std::string>;

struct Module {
  std::string library_name;  ///< empty for the user's modules
  std::vector<std::pair<Key, Meaning>> members;
};

class Scope {
 public:
  void add(const Key& key, Meaning meaning);
  /// Leaves out what is private to the library unless `with_private`.
  void open(const Module& module, bool with_private);
  /// All that the name has meant, the latest last.
  [[nodiscard]] std::vector<Meaning> find(const Key& key) const;
  [[nodiscard]] std::vector<std::string> names(Namespace space) const;

  [[nodiscard]] std::size_t mark() const { return added_.size(); }
  /// Forgets what was added after the mark.
  void restore(std::size_t mark);

 private:
  std::map<Key, std::vector<Meaning>> meanings_;
  std::vector<std::vector<Meaning>*> added_;
};

/// The error for a name that `candidates` lack: unsupported if the real standard library has it, and else
/// unbound, with a suggestion. `library_modules` are those in which it was sought.
InputError unbound(Namespace space, const Path& path, const std::vector<std::string>& candidates,
                   const std::vector<std::string>& library_modules);

}  // namespace verify::frontend
