// The table of terms, and the constructors for arrays, datatypes and uninterpreted functions.
#include "backend/term.hpp"

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <deque>
#include <map>
#include <stdexcept>
#include <unordered_set>

namespace verify::backend {
namespace {

struct NodeHash {
  std::size_t operator()(const TermNode* node) const {
    auto hash = static_cast<std::size_t>(node->op);
    boost::hash_combine(hash, node->sort.id());
    boost::hash_combine(hash, node->index);
    boost::hash_combine(hash, node->function);
    boost::hash_combine(hash, node->constant.small());
    for (const Term argument : node->arguments) boost::hash_combine(hash, argument->id);
    for (const Integer& coefficient : node->coefficients) boost::hash_combine(hash, coefficient.small());
    return hash;
  }
};

struct NodeEqual {
  bool operator()(const TermNode* a, const TermNode* b) const {
    return a->op == b->op && a->sort == b->sort && a->index == b->index && a->function == b->function &&
           a->arguments == b->arguments && a->constant == b->constant && a->coefficients == b->coefficients;
  }
};

struct Table {
  std::deque<TermNode> nodes;
  std::unordered_set<const TermNode*, NodeHash, NodeEqual> shared;
  std::deque<Function> functions;

  const TermNode* keep(TermNode node) {
    node.id = static_cast<std::uint32_t>(nodes.size());
    return &nodes.emplace_back(std::move(node));
  }
};

Table& table() {
  static auto* const instance = new Table;  // never torn down: that would only slow the exit
  return *instance;
}

}  // namespace

const Function* declare_function(Function function) {
  return &table().functions.emplace_back(std::move(function));
}

bool TermOrder::operator()(Term a, Term b) const {
  while (a != b) {
    if (a->op != b->op) return a->op < b->op;
    if (a.is(Op::Variable)) return a->id < b->id;
    if (a->function != b->function && a->function->name != b->function->name) {
      return a->function->name < b->function->name;
    }
    if (a->arguments.size() != b->arguments.size()) return a->arguments.size() < b->arguments.size();
    const auto [first, second] = std::ranges::mismatch(a->arguments, b->arguments);
    if (first == a->arguments.end()) {
      return std::tie(a->index, a->coefficients, a->constant, a->sort, a->id) <
             std::tie(b->index, b->coefficients, b->constant, b->sort, b->id);
    }
    a = *first;
    b = *second;
  }
  return false;
}

Term intern(TermNode node) {
  Table& terms = table();
  if (const auto found = terms.shared.find(&node); found != terms.shared.end()) return Term(*found);
  constexpr std::uint32_t kSaturated = 1U << 30;
  for (const Term argument : node.arguments) {
    node.size = std::min(kSaturated, node.size + argument->size);
    node.has_variables = node.has_variables || argument->has_variables;
  }
  return Term(*terms.shared.insert(terms.keep(std::move(node))).first);
}

Term variable(std::string name, Sort sort) {
  return Term(table().keep({.sort = sort, .name = std::move(name), .has_variables = true}));
}

Term renamed(Term original) { return variable(original->name, original->sort); }

Term default_value(Sort sort) {
  switch (sort.kind()) {
    case Sort::Kind::Boolean: return boolean(false);
    case Sort::Kind::Integer: return numeral(0);
    case Sort::Kind::Array: return fill(sort.index(), default_value(sort.element()));
    default: break;
  }
  static std::map<Sort, Term> known;
  if (const auto found = known.find(sort); found != known.end()) return found->second;
  for (const auto& [each, base] : base_constructors({sort})) {
    Terms fields;
    for (const Sort field : each.constructors()[base].fields) fields.push_back(default_value(field));
    known.emplace(each, construct(each, base, std::move(fields)));
  }
  if (!known.contains(sort)) throw std::logic_error("no value of sort " + sort.name());
  return known.at(sort);
}

Term select(Term array, Term index) {
  while (array.is(Op::Store)) {
    const Term same = equal(array[1], index);
    if (same.is_true()) return array[2];
    if (!same.is_false()) break;
    array = array[0];
  }
  if (array.is(Op::Fill)) return array[0];
  return intern({.op = Op::Select, .sort = array->sort.element(), .arguments = {array, index}});
}

Term store(Term array, Term index, Term value) {
  if (array.is(Op::Store) && array[1] == index) array = array[0];
  return intern({.op = Op::Store, .sort = array->sort, .arguments = {array, index, value}});
}

Term fill(Term value) { return fill(Sort::integer(), value); }

Term fill(Sort index, Term value) {
  return intern({.op = Op::Fill, .sort = Sort::array(index, value->sort), .arguments = {value}});
}

Term construct(Sort sort, int constructor, Terms fields) {
  return intern({.op = Op::Construct, .sort = sort, .arguments = std::move(fields), .index = constructor});
}

Term is_built_by(int constructor, Term value) {
  if (value.is(Op::Construct)) return boolean(value->index == constructor);
  const auto& constructors = value->sort.constructors();
  if (constructors.size() == 1) return boolean(true);
  return intern({.op = Op::Is, .arguments = {value}, .index = constructor});
}

Term apply(const Function* function, Terms arguments) {
  return intern(
      {.op = Op::Apply, .sort = function->range, .arguments = std::move(arguments), .function = function});
}

Term rebuild(Term term, Terms arguments) {
  if (arguments == term->arguments) return term;
  switch (term->op) {
    case Op::Sum: {
      Linear sum{{}, term->constant};
      for (std::size_t i = 0; i < arguments.size(); ++i) sum.add(arguments[i], term->coefficients[i]);
      return sum.term();
    }
    case Op::Product: return arguments[0] * arguments[1];
    case Op::Quotient: return quotient(arguments[0], arguments[1]);
    case Op::Remainder: return remainder(arguments[0], arguments[1]);
    case Op::AtMostZero: return at_most(arguments[0], numeral(0));
    case Op::IsZero: return equal(arguments[0], numeral(0));
    case Op::Equal: return equal(arguments[0], arguments[1]);
    case Op::Not: return !arguments[0];
    case Op::And: return all_of(arguments);
    case Op::Or: return any_of(arguments);
    case Op::Ite: return ite(arguments[0], arguments[1], arguments[2]);
    case Op::Select: return select(arguments[0], arguments[1]);
    case Op::Store: return store(arguments[0], arguments[1], arguments[2]);
    case Op::Fill: return fill(term->sort.index(), arguments[0]);
    case Op::Construct: return construct(term->sort, term->index, std::move(arguments));
    case Op::Is: return is_built_by(term->index, arguments[0]);
    case Op::Apply: return backend::apply(term->function, std::move(arguments));
    default: return term;
  }
}

}  // namespace verify::backend
