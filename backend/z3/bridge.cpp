#include "backend/z3/bridge.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "backend/traversal.hpp"

namespace verify::backend {

Bridge::Bridge() {
  // Or Z3 would swallow the user's interrupt. Spacer and tactics heed only the global setting.
  z3::set_param("ctrl_c", false);
}

Bridge& Bridge::get() {
  static auto* const instance = new Bridge;  // never torn down: that would only slow the exit
  return *instance;
}

z3::sort Bridge::to_z3(Sort sort) {
  if (sort.is_boolean()) return context_.bool_sort();
  if (sort.is_integer()) return context_.int_sort();
  if (sort.is_array()) return context_.array_sort(to_z3(sort.index()), to_z3(sort.element()));
  if (!sorts_.contains(sort)) {
    if (sort.is_datatype()) {
      declare_datatypes(sort);
    } else {
      const z3::sort made = context_.uninterpreted_sort(fmt::format("s{}", sort.id()).c_str());
      sorts_.emplace(sort, made);
      our_sorts_.emplace(made.id(), sort);
    }
  }
  return sorts_.at(sort);
}

void Bridge::declare_datatypes(Sort root) {
  std::vector<Sort> group = sorts_within({root});
  std::erase_if(group,
                [&](Sort sort) { return !sort.is_datatype() || (sort != root && !contains(sort, root)); });
  const auto symbol = [&](const std::string& name) { return Z3_mk_string_symbol(context_, name.c_str()); };
  std::vector<z3::sort> alive;
  std::vector<Z3_symbol> names;
  std::vector<Z3_constructor> all;
  std::vector<Z3_constructor_list> lists;
  for (const Sort sort : group) {
    const std::size_t first = all.size();
    for (const Constructor& constructor : sort.constructors()) {
      const std::string name = fmt::format("c{}_{}", sort.id(), all.size() - first);
      std::vector<Z3_symbol> fields;
      std::vector<Z3_sort> field_sorts;
      std::vector<unsigned> references;
      for (const Sort field : constructor.fields) {
        const auto within = std::ranges::find(group, field);
        fields.push_back(symbol(fmt::format("{}_{}", name, fields.size())));
        field_sorts.push_back(within == group.end() ? Z3_sort(alive.emplace_back(to_z3(field))) : nullptr);
        references.push_back(within - group.begin());
      }
      all.push_back(Z3_mk_constructor(context_, symbol(name), symbol("is_" + name), fields.size(),
                                      fields.data(), field_sorts.data(), references.data()));
    }
    names.push_back(symbol(fmt::format("s{}", sort.id())));
    lists.push_back(Z3_mk_constructor_list(context_, all.size() - first, all.data() + first));
  }
  std::vector<Z3_sort> made(group.size());
  Z3_mk_datatypes(context_, group.size(), names.data(), made.data(), lists.data());
  context_.check_error();
  for (std::size_t i = 0; i < group.size(); ++i) {
    our_sorts_.emplace(sorts_.emplace(group[i], z3::sort(context_, made[i])).first->second.id(), group[i]);
  }
  for (Z3_constructor_list list : lists) Z3_del_constructor_list(context_, list);
  for (Z3_constructor constructor : all) Z3_del_constructor(context_, constructor);
}

Sort Bridge::from_z3(const z3::sort& sort) {
  if (sort.is_bool()) return Sort::boolean();
  if (sort.is_int()) return Sort::integer();
  if (sort.is_array() && Z3_get_array_arity(context_, sort) != 1)
    throw Inexpressible("The sort " + sort.to_string());
  if (sort.is_array()) return Sort::array(from_z3(sort.array_domain()), from_z3(sort.array_range()));
  if (const auto found = our_sorts_.find(sort.id()); found != our_sorts_.end()) return found->second;
  if (!sort.is_datatype()) throw Inexpressible("The sort " + sort.to_string());
  const Sort ours = Sort::datatype(sort.name().str());
  our_sorts_.emplace(sort.id(), ours);
  sorts_.emplace(ours, sort);
  for (unsigned i = 0; i < Z3_get_datatype_sort_num_constructors(context_, sort); ++i) {
    const z3::func_decl theirs(context_, Z3_get_datatype_sort_constructor(context_, sort, i));
    Constructor constructor{theirs.name().str(), {}};
    for (unsigned j = 0; j < theirs.arity(); ++j) constructor.fields.push_back(from_z3(theirs.domain(j)));
    ours.add_constructor(std::move(constructor));
  }
  return ours;
}

z3::func_decl Bridge::to_z3(const Function* function) {
  if (!functions_.contains(function)) {
    z3::sort_vector domain(context_);
    for (const Sort sort : function->domain) domain.push_back(to_z3(sort));
    const std::string name = fmt::format("f{}", functions_.size());
    functions_.emplace(function, context_.function(name.c_str(), domain, to_z3(function->range)));
  }
  return functions_.at(function);
}

z3::expr Bridge::to_z3(Term term) {
  if (const auto found = terms_.find(term); found != terms_.end()) return found->second;
  return terms_.emplace(term, convert(term)).first->second;
}

z3::expr_vector Bridge::to_z3(const Terms& terms) {
  z3::expr_vector converted(context_);
  for (const Term term : terms) converted.push_back(to_z3(term));
  return converted;
}

z3::expr Bridge::to_z3(const Integer& value) {
  return value.is_small() ? context_.int_val(value.small()) : context_.int_val(value.to_string().c_str());
}

z3::expr Bridge::convert_sum(Term term, const Integer& constant) {
  z3::expr_vector parts(context_);
  for (const auto& [part, coefficient] : Linear::of(term).parts) {
    parts.push_back(coefficient == 1 ? to_z3(part) : to_z3(coefficient) * to_z3(part));
  }
  if (constant != 0 || parts.empty()) parts.push_back(to_z3(constant));
  return parts.size() == 1 ? parts[0] : z3::sum(parts);
}

z3::expr Bridge::convert_comparison(Term term) {
  const z3::expr left = convert_sum(term[0], 0);
  const z3::expr right = to_z3(-Linear::of(term[0]).constant);
  return term.is(Op::IsZero) ? left == right : left <= right;
}

z3::expr Bridge::convert(Term term) {
  const auto part = [&](int position) { return to_z3(term[position]); };
  switch (term->op) {
    case Op::Variable:
      return context_.constant(context_.int_symbol(static_cast<int>(term->id)), to_z3(term->sort));
    case Op::Boolean: return context_.bool_val(term.is_true());
    case Op::Sum: return convert_sum(term, term->constant);
    case Op::Product: return part(0) * part(1);
    case Op::Quotient: return part(0) / part(1);
    case Op::Remainder: return z3::mod(part(0), part(1));
    case Op::AtMostZero:
    case Op::IsZero: return convert_comparison(term);
    case Op::Equal: return part(0) == part(1);
    case Op::Not: return !part(0);
    case Op::And: return z3::mk_and(to_z3(term->arguments));
    case Op::Or: return z3::mk_or(to_z3(term->arguments));
    case Op::Ite: return z3::ite(part(0), part(1), part(2));
    case Op::Select: return z3::select(part(0), part(1));
    case Op::Store: return z3::store(part(0), part(1), part(2));
    case Op::Fill: return z3::const_array(to_z3(term->sort.index()), part(0));
    case Op::Construct: {
      const z3::sort sort = to_z3(term->sort);
      const z3::func_decl constructor(context_,
                                      Z3_get_datatype_sort_constructor(context_, sort, term->index));
      return constructor(to_z3(term->arguments));
    }
    case Op::Is: {
      const z3::sort sort = to_z3(term[0]->sort);
      const z3::func_decl test(context_, Z3_get_datatype_sort_recognizer(context_, sort, term->index));
      return test(part(0));
    }
    case Op::Apply: return to_z3(term->function)(to_z3(term->arguments));
  }
  throw std::logic_error("unknown operator");
}

}  // namespace verify::backend
