// Z3's terms as ours.
#include <numeric>

#include "backend/z3/bridge.hpp"

namespace verify::backend {
namespace {

template <typename Relation>
Term chain(const Terms& operands, Relation related) {
  Terms links;
  for (std::size_t i = 1; i < operands.size(); ++i) links.push_back(related(operands[i - 1], operands[i]));
  return all_of(links);
}

template <typename Operation>
Term fold(const Terms& operands, Operation operation) {
  return std::accumulate(operands.begin() + 1, operands.end(), operands.at(0), operation);
}

Term distinct(const Terms& operands) {
  Terms pairs;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) pairs.push_back(!equal(operands[j], operands[i]));
  }
  return all_of(pairs);
}

z3::func_decl tested_by(const z3::func_decl& tester) {
  return {tester.ctx(), Z3_get_decl_func_decl_parameter(tester.ctx(), tester, 0)};
}

int position_of(const z3::func_decl& declaration, const z3::sort& sort) {
  z3::context& context = sort.ctx();
  for (unsigned i = 0; i < Z3_get_datatype_sort_num_constructors(context, sort); ++i) {
    const z3::func_decl each(context, Z3_get_datatype_sort_constructor(context, sort, i));
    if (z3::eq(each, declaration)) return static_cast<int>(i);
  }
  throw Inexpressible("The symbol " + declaration.name().str());
}

/// The constructor and the field.
std::pair<int, int> place_of(const z3::func_decl& selector) {
  z3::context& context = selector.ctx();
  const z3::sort sort = selector.domain(0);
  for (unsigned i = 0; i < Z3_get_datatype_sort_num_constructors(context, sort); ++i) {
    const z3::func_decl constructor(context, Z3_get_datatype_sort_constructor(context, sort, i));
    for (unsigned j = 0; j < constructor.arity(); ++j) {
      const z3::func_decl each(context, Z3_get_datatype_sort_constructor_accessor(context, sort, i, j));
      if (z3::eq(each, selector)) return {i, j};
    }
  }
  throw Inexpressible("The symbol " + selector.name().str());
}

}  // namespace

Term Importer::operator()(const z3::expr& expression) {
  if (const auto found = done_.find(expression.id()); found != done_.end()) return found->second.second;
  const Term term = convert(expression);
  done_.emplace(expression.id(), std::pair(expression, term));
  return term;
}

Term Importer::uninterpreted(const z3::expr& expression, const Terms& /*arguments*/) {
  throw Inexpressible("The symbol " + expression.decl().name().str());
}

Term Importer::selected(const std::string& selector, Term /*value*/, int /*constructor*/, int /*field*/) {
  throw Inexpressible("The selector " + selector);
}

Term Importer::convert(const z3::expr& expression) {
  if (expression.is_var()) {
    const unsigned index = Z3_get_index_value(expression.ctx(), expression);
    if (index >= bound_.size()) throw Inexpressible("An unbound variable");
    return bound_[index];
  }
  if (!expression.is_app()) throw Inexpressible("A quantifier inside a constraint");
  const Sort sort = Bridge::get().from_z3(expression.get_sort());
  if (expression.is_numeral())
    return numeral(Integer::parse(Z3_get_numeral_string(expression.ctx(), expression)));
  Terms parts;
  for (unsigned i = 0; i < expression.num_args(); ++i) parts.push_back((*this)(expression.arg(i)));
  const z3::func_decl declaration = expression.decl();
  switch (declaration.decl_kind()) {
    case Z3_OP_TRUE: return boolean(true);
    case Z3_OP_FALSE: return boolean(false);
    case Z3_OP_NOT: return !parts[0];
    case Z3_OP_AND: return all_of(parts);
    case Z3_OP_OR: return any_of(parts);
    case Z3_OP_IMPLIES:
      return std::accumulate(parts.rbegin() + 1, parts.rend(), parts.back(),
                             [](Term conclusion, Term premise) { return implies(premise, conclusion); });
    case Z3_OP_XOR: return fold(parts, [](Term a, Term b) { return !equal(a, b); });
    case Z3_OP_IFF:
    case Z3_OP_EQ: return chain(parts, equal);
    case Z3_OP_DISTINCT: return distinct(parts);
    case Z3_OP_ITE: return ite(parts[0], parts[1], parts[2]);
    case Z3_OP_LE: return chain(parts, at_most);
    case Z3_OP_LT: return chain(parts, less);
    case Z3_OP_GE: return chain({parts.rbegin(), parts.rend()}, at_most);
    case Z3_OP_GT: return chain({parts.rbegin(), parts.rend()}, less);
    case Z3_OP_ADD: return fold(parts, std::plus());
    case Z3_OP_SUB: return parts.size() == 1 ? -parts[0] : fold(parts, std::minus());
    case Z3_OP_UMINUS: return -parts[0];
    case Z3_OP_MUL: return fold(parts, std::multiplies());
    case Z3_OP_IDIV: return fold(parts, quotient);
    case Z3_OP_MOD: return remainder(parts[0], parts[1]);
    case Z3_OP_SELECT:
      if (parts.size() == 2) return select(parts[0], parts[1]);
      break;
    case Z3_OP_STORE:
      if (parts.size() == 3) return store(parts[0], parts[1], parts[2]);
      break;
    case Z3_OP_CONST_ARRAY: return fill(sort.index(), parts[0]);
    case Z3_OP_DT_CONSTRUCTOR: return construct(sort, position_of(declaration, expression.get_sort()), parts);
    case Z3_OP_DT_IS:
    case Z3_OP_DT_RECOGNISER:
      return is_built_by(position_of(tested_by(declaration), declaration.domain(0)), parts[0]);
    case Z3_OP_DT_ACCESSOR: {
      const auto [constructor, field] = place_of(declaration);
      return selected(declaration.name().str(), parts[0], constructor, field);
    }
    case Z3_OP_UNINTERPRETED: return uninterpreted(expression, parts);
    default: break;
  }
  // The C interface has no kind for abs.
  if (declaration.name().str() == "abs") {
    return ite(at_most(numeral(0), parts[0]), parts[0], -parts[0]);
  }
  throw Inexpressible("The operator " + declaration.name().str());
}

}  // namespace verify::backend
