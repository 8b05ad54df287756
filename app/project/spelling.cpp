#include "app/project/spelling.hpp"

#include <fmt/core.h>

#include "backend/vectors.hpp"

namespace verify::app::dune {
namespace {

/// `others` are dune's own names that are close to those in `read`.
void check_name(const Sexp& list, const char* what, const std::vector<std::string>& read,
                const std::vector<std::string>& others) {
  const std::string& name = list.items[0].text;
  if (has(read, name) || has(others, name)) return;
  if (const std::string meant = hochc::closest_name(name, read); !meant.empty())
    throw list.items[0].problem(fmt::format("Unknown {} {}. Did you mean {}?", what, name, meant));
}

}  // namespace

void check_stanza_name(const Sexp& stanza) {
  check_name(stanza, "stanza",
             {"library", "executable", "executables", "include_subdirs", "data_only_dirs", "vendored_dirs",
              "ocamllex", "ocamlyacc", "menhir"},
             {"ignored_subdirs"});
}

void check_fields(const Sexp& stanza) {
  static const std::vector<std::string> kRead{"name",
                                              "names",
                                              "public_name",
                                              "public_names",
                                              "modules",
                                              "libraries",
                                              "flags",
                                              "wrapped",
                                              "preprocess",
                                              "private_modules",
                                              "modules_without_implementation"};
  for (std::size_t i = 1; i < stanza.items.size(); ++i) {
    const Sexp& field = stanza.items[i];
    if (field.head().empty()) throw field.problem("A field such as (name ...) was expected here");
    if (stanza.field(field.head()) != &field && has(kRead, field.head()))
      throw field.problem(fmt::format("The field {} is given twice", field.head()));
    check_name(field, "field", kRead,
               {"modes", "c_names", "cxx_names", "c_flags", "cxx_flags", "public_headers",
                "preprocessor_deps", "library_flags", "virtual_modules"});
  }
}

}  // namespace verify::app::dune
