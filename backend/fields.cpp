#include "backend/fields.hpp"

#include <map>
#include <tuple>

#include "backend/traversal.hpp"
#include "backend/vectors.hpp"

namespace verify::backend {
namespace {

struct Declared {
  std::map<std::tuple<Sort, int, int>, const Function*> functions;
  std::map<const Function*, std::pair<int, int>> places;  ///< the constructor and the field
};

Declared& declared() {
  static Declared all;
  return all;
}

}  // namespace

Term field_of(Term value, int constructor, int field) {
  if (value.is(Op::Construct) && value->index == constructor) return value[field];
  const Function*& function = declared().functions[{value->sort, constructor, field}];
  if (function == nullptr) {
    function =
        declare_function({"field", {value->sort}, value->sort.constructors()[constructor].fields[field]});
    declared().places[function] = {constructor, field};
  }
  return backend::apply(function, {value});
}

Term with_fields_defined(Term formula) {
  if (declared().places.empty()) return formula;
  Terms definitions;
  Rewriter define([&](Term term) {
    const auto place = declared().places.find(term->function);
    if (place == declared().places.end()) return term;
    const auto [constructor, field] = place->second;
    const Term value = term[0];
    Terms fields;
    for (int i = 0; i < std::ssize(value->sort.constructors()[constructor].fields); ++i)
      fields.push_back(field_of(value, constructor, i));
    definitions.push_back(
        implies(is_built_by(constructor, value), equal(value, construct(value->sort, constructor, fields))));
    return fields[field];
  });
  const Term simpler = define(formula);
  return simpler && all_of(definitions);
}

}  // namespace verify::backend
