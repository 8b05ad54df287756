// Definitions that follow from the shape of each recursive datatype. A lemma often needs a notion that the
// problem never names, as quicksort's needs "all elements are at most the pivot".
#include <map>

#include "backend/vectors.hpp"
#include "hochc/induction/definitions.hpp"

namespace verify::hochc::induction {
namespace {

using backend::Rule;
using backend::Sort;
using backend::Term;
using backend::Terms;

Terms fields_of(Sort sort, int constructor) {
  return mapped(sort.constructors()[constructor].fields,
                [](Sort each) { return backend::variable("x", each); });
}

/// The constructor that adds to a list, or -1 if the sort is none.
int link_of(Sort sort) {
  const auto& constructors = sort.constructors();
  if (constructors.size() != 2) return -1;
  const int link = constructors[0].fields.empty() ? 1 : 0;
  const auto& fields = constructors[link].fields;
  return constructors[1 - link].fields.empty() && std::ranges::count(fields, sort) == 1 ? link : -1;
}

class Definer {
 public:
  explicit Definer(backend::System& system)
      : system_(system), own_(static_cast<int>(system.predicates.size())), roles_(own_, Auxiliary::None) {}

  std::vector<Auxiliary> run() && {
    std::vector<Sort> sorts;
    for (const backend::Predicate& each : system_.predicates)
      append(sorts, backend::sorts_of(each.parameters));
    sorts = backend::sorts_within(sorts);
    std::erase_if(sorts, [](Sort sort) { return !sort.is_datatype() || !backend::contains(sort, sort); });
    for (const Sort sort : sorts) structures_[sort] = declare("finite", {sort}, 0, Auxiliary::Structure);
    for (const Sort sort : sorts) {
      define_structure(sort);
      define_bounds(sort);
      if (const int link = link_of(sort); link >= 0) {
        define_append(sort, link);
        define_fold(declare("length", {sort, Sort::integer()}, 1, Auxiliary::Library), sort, {},
                    backend::numeral(0),
                    [&](int i, const Terms&, Rule&) { return backend::numeral(i == link ? 1 : 0); });
        for (int measure = 0; measure < own_; ++measure) define_lifted(sort, link, measure);
      }
    }
    return std::move(roles_);
  }

 private:
  int declare(const std::string& name, const std::vector<Sort>& sorts, int outputs, Auxiliary role) {
    roles_.push_back(role);
    return system_.add(
        {name, mapped(sorts, [](Sort sort) { return backend::variable("x", sort); }), outputs});
  }

  void define_structure(Sort sort) {
    const int self = structures_.at(sort);
    for (int i = 0; i < std::ssize(sort.constructors()); ++i) {
      const Terms fields = fields_of(sort, i);
      Rule rule{{self, {backend::construct(sort, i, fields)}}};
      for (const Term field : fields) {
        if (backend::contains(field->sort, sort)) rule.body.push_back({structures_.at(field->sort), {field}});
      }
      system_.rules.push_back(rule);
    }
  }

  /// Adds the rules of `self`, which combines its results on the parts with what `local` says of a node.
  void define_fold(int self, Sort sort, const Terms& extras, Term unit,
                   const std::function<Term(int, const Terms&, Rule&)>& local) {
    for (int i = 0; i < std::ssize(sort.constructors()); ++i) {
      const Terms fields = fields_of(sort, i);
      Rule rule;
      Term result = local(i, fields, rule);
      if (!result.exists()) result = unit;
      for (const Term field : fields) {
        if (field->sort != sort) continue;
        const Term part = backend::variable("r", unit->sort);
        rule.body.push_back({self, joined(extras, {field, part})});
        result = unit->sort.is_boolean() ? result && part : result + part;
      }
      rule.head = {self, joined(extras, {backend::construct(sort, i, fields), result})};
      system_.rules.push_back(rule);
    }
  }

  void define_bounds(Sort sort) {
    const Term bound = backend::variable("bound", Sort::integer());
    for (int owner = 0; owner < std::ssize(sort.constructors()); ++owner) {
      const std::vector<Sort> sorts = sort.constructors()[owner].fields;
      for (std::size_t field = 0; field < sorts.size(); ++field) {
        if (!sorts[field].is_integer() || !has(sorts, sort)) continue;
        const bool is_alone = std::ranges::count(sorts, Sort::integer()) == 1;
        const std::string suffix = is_alone ? "" : "_" + std::to_string(field + 1);
        for (const bool is_upper : {true, false}) {
          const int self = declare((is_upper ? "all_at_most" : "all_at_least") + suffix,
                                   {Sort::integer(), sort, Sort::boolean()}, 1, Auxiliary::Observer);
          define_fold(self, sort, {bound}, backend::boolean(true), [&](int i, const Terms& fields, Rule&) {
            if (i != owner) return Term();
            return is_upper ? backend::at_most(fields[field], bound) : backend::at_most(bound, fields[field]);
          });
          for (std::size_t key = 0; key < sorts.size() && std::ranges::count(sorts, Sort::integer()) <= 2;
               ++key) {
            if (sorts[key].is_integer()) define_order(sort, owner, key, self);
          }
        }
      }
    }
  }

  void define_order(Sort sort, int owner, std::size_t key, int bound) {
    const std::string name = system_.predicates[bound].name + "_own_field_" + std::to_string(key + 1);
    const int self = declare(name, {sort, Sort::boolean()}, 1, Auxiliary::Order);
    define_fold(self, sort, {}, backend::boolean(true), [&](int i, const Terms& fields, Rule& rule) {
      if (i != owner) return Term();
      const Term result = backend::variable("r", Sort::boolean());
      rule.body.push_back({bound, {fields[key], backend::construct(sort, i, fields), result}});
      return result;
    });
  }

  void define_lifted(Sort sort, int link, int measure) {
    const backend::Predicate inner = system_.predicates[measure];
    if (inner.parameters.size() != 2 || inner.outputs != 1) return;
    const Sort element = inner.parameters[0]->sort;
    const Sort range = inner.parameters[1]->sort;
    const auto& sorts = sort.constructors()[link].fields;
    const auto position = std::ranges::find(sorts, element) - sorts.begin();
    if (position == std::ssize(sorts) || element == sort || !element.is_datatype()) return;
    if (!range.is_boolean() && !range.is_integer()) return;
    const int self =
        declare((range.is_boolean() ? "all_" : "sum_") + inner.name, {sort, range}, 1, Auxiliary::Observer);
    const Term unit = range.is_boolean() ? backend::boolean(true) : backend::numeral(0);
    define_fold(self, sort, {}, unit, [&](int i, const Terms& fields, Rule& rule) {
      if (i != link) return Term();
      const Term result = backend::variable("r", range);
      rule.body.push_back({measure, {fields[position], result}});
      return result;
    });
  }

  void define_append(Sort sort, int link) {
    const int self = declare("append", {sort, sort, sort}, 1, Auxiliary::Library);
    const Term back = backend::variable("back", sort);
    const Term rest = backend::variable("r", sort);
    system_.rules.push_back({{self, {backend::construct(sort, 1 - link, {}), back, back}}});
    Terms fields = fields_of(sort, link);
    const Term front = backend::construct(sort, link, fields);
    const Term tail =
        std::exchange(*std::ranges::find(fields, sort, [](Term each) { return each->sort; }), rest);
    system_.rules.push_back(
        {{self, {front, back, backend::construct(sort, link, fields)}}, {{self, {tail, back, rest}}}});
  }

  backend::System& system_;
  int own_;
  std::vector<Auxiliary> roles_;
  std::map<Sort, int> structures_;
};

}  // namespace

std::vector<Auxiliary> add_auxiliaries(backend::System& system) { return Definer(system).run(); }

}  // namespace verify::hochc::induction
