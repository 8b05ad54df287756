// Records, references and arrays. State is passed along each route, one group of terms for each region.
#include "backend/vectors.hpp"
#include "frontend/clauses/translator.hpp"

namespace verify::frontend {
namespace {

using core::Op;
using core::Statement;

backend::Term stored(backend::Term state, const backend::Terms& indices, std::size_t depth,
                     backend::Term value) {
  if (depth == indices.size()) return value;
  return backend::store(state, indices[depth],
                        stored(backend::select(state, indices[depth]), indices, depth + 1, value));
}

}  // namespace

/// Returns the new value's address, if it needs one.
hochc::Terms Translator::allocate(Route& route, Flow region, const Terms& contents) {
  Terms& state = routes_.state(route, core_.flows.find(region));
  if (!analysis_.is_heap(region)) {
    state = contents;
    return {};
  }
  const backend::Term address = state.back().individual();
  for (std::size_t i = 0; i < contents.size(); ++i) {
    state[i] = routes_.abbreviate(
        route, backend::store(state[i].individual(), address, contents[i].individual()), "heap");
  }
  state.back() = address + backend::numeral(1);
  return {address};
}

hochc::Terms Translator::build(const Statement& statement, Route& route) {
  const Flow flow = core_.variables[statement.target].flow;
  Terms fixed;
  Terms changing;
  for (std::size_t i = 0; i < statement.operands.size(); ++i)
    append(core_.flows[flow].is_mutable(i) ? changing : fixed, value(statement.operands[i]));
  return core_.flows[flow].shape == Shape::Cell ? joined(allocate(route, flow, changing), fixed) : fixed;
}

hochc::Terms Translator::new_array(const Statement& statement, Route& route) {
  const Flow flow = core_.variables[statement.target].flow;
  const Term length =
      statement.op == Op::AnyArray ? new_value(statement.target).back() : value(statement.operands[0])[0];
  Terms contents = variables_for(layout_.leaves(core_.flows[flow].fields()[0]), name_of(statement.target));
  for (std::size_t i = 0; i < contents.size(); ++i) {
    const backend::Term like = contents[i].individual();
    contents[i] = statement.operands.size() == 2
                      ? backend::fill(value(statement.operands[1])[i].individual())
                      : backend::variable(like->name, backend::Sort::array(like->sort));
  }
  if (statement.op == Op::AnyArray) {
    routes_.assume(route, backend::at_most(backend::numeral(0), length.individual()));
    routes_.observe(route, joined({length}, contents));
  }
  return joined(allocate(route, flow, contents), {length});
}

backend::Terms Translator::indices(const Statement& access) {
  backend::Terms found;
  if (analysis_.is_heap(access.operands[0].flow)) found.push_back(value(access.operands[0])[0].individual());
  if (access.op == Op::Load || access.op == Op::Store)
    found.push_back(value(access.operands[1])[0].individual());
  return found;
}

hochc::Terms Translator::read(const Statement& statement, Route& route) {
  const Flow region = core_.flows.find(statement.operands[0].flow);
  const std::size_t field = std::max(statement.index, 0);
  const std::size_t first = layout_.offset(region, field);
  const std::size_t last = first + layout_.leaves(core_.flows[region].fields()[field]).size();
  if (!core_.flows[region].is_mutable(field)) return sliced(value(statement.operands[0]), first, last);
  return mapped(sliced(routes_.state(route, region), first, last), [&](const Term& leaf) {
    backend::Term part = leaf.individual();
    for (const backend::Term index : indices(statement)) part = backend::select(part, index);
    return routes_.abbreviate(route, part, name_of(statement.target));
  });
}

void Translator::write(const Statement& statement, Route& route) {
  const Flow region = core_.flows.find(statement.operands[0].flow);
  auto leaf = routes_.state(route, region).begin() +
              static_cast<std::ptrdiff_t>(layout_.offset(region, std::max(statement.index, 0)));
  for (const Term& part : value(statement.operands.back())) {
    *leaf = routes_.abbreviate(route, stored(leaf->individual(), indices(statement), 0, part.individual()),
                               layout_.name_of_region(region));
    ++leaf;
  }
}

}  // namespace verify::frontend
