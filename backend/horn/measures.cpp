// Datatypes as numbers. Each measure is a function defined by recursion on the value, so a rule about
// values implies the same rule about their measures. A measure of what a value lacks is 0.
#include <map>

#include "backend/horn/passes.hpp"
#include "backend/vectors.hpp"

namespace verify::backend {
namespace {

struct Measure {
  enum class Kind { Tag, Head, Count, Least, Greatest, Total };
  Kind kind;
  std::string name;
  Sort owner = {};  ///< with the next two: which constructor, and which of its elements
  int constructor = 0;
  std::size_t element = 0;

  [[nodiscard]] bool is_about(const Measure& other) const {
    return owner == other.owner && constructor == other.constructor;
  }
};

using Kind = Measure::Kind;

struct Layout {
  std::vector<Sort> group;  ///< the sorts that are mutually recursive with this one; empty if it is not
  bool has_tag = false;     ///< else there is one constructor, or a count tells the two apart
  bool is_exact = true;
  bool has_counts = true;
  std::vector<Measure> measures;
};

Term zero() { return numeral(0); }

class Measurer {
 public:
  explicit Measurer(Measures wanted) : wanted_(wanted) {}

  Predicate convert(const Predicate& predicate) {
    return predicate.with_parameters(mapped(predicate.parameters, [&](Term each) { return parts(each); }));
  }

  Rule convert(Rule rule) {
    known_.clear();
    facts_.clear();
    rule.for_each_atom([&](Atom& atom) {
      atom.arguments = flattened(mapped(atom.arguments, [&](Term each) { return parts(each); }));
    });
    const Term constraint = parts(rule.constraint)[0];
    rule.constraint = constraint && all_of(facts_);
    return rule;
  }

 private:
  /// The names of the numbers that one constructor holds itself, apart from its recursive fields.
  std::vector<std::string> element_names(const Constructor& constructor, const std::vector<Sort>& group) {
    std::vector<std::string> names;
    for (std::size_t i = 0; i < constructor.fields.size(); ++i) {
      const Sort field = constructor.fields[i];
      const auto is_own = [&](Sort sort) { return !has(group, sort); };
      const std::string place =
          std::ranges::count_if(constructor.fields, is_own) > 1 ? std::to_string(i + 1) : "";
      if (field.is_integer() || field.is_boolean()) names.push_back(place);
      if (!field.is_datatype() || !is_own(field)) continue;
      for (const Measure& inner : layout(field).measures) names.push_back(place + "_" + inner.name);
    }
    if (has_difference(constructor, group)) names.emplace_back("_difference");
    return names;
  }

  [[nodiscard]] bool has_difference(const Constructor& constructor, const std::vector<Sort>& group) const {
    return wanted_.heads && !group.empty() && std::ranges::count(constructor.fields, Sort::integer()) == 2;
  }

  Terms elements(Term value, const std::vector<Sort>& group) {
    Terms numbers;
    Terms integers;
    for (const Term field : value->arguments) {
      if (has(group, field->sort)) continue;
      if (field->sort.is_integer()) integers.push_back(parts(field)[0]);
      if (field->sort.is_boolean()) numbers.push_back(ite(parts(field)[0], numeral(1), zero()));
      if (field->sort.is_integer() || field->sort.is_datatype()) append(numbers, parts(field));
    }
    if (has_difference(value->sort.constructors()[value->index], group))
      numbers.push_back(integers[0] - integers[1]);
    return numbers;
  }

  static std::size_t branching(const Constructor& constructor, const std::vector<Sort>& group) {
    return std::ranges::count_if(constructor.fields, [&](Sort field) { return has(group, field); });
  }

  /// Measures of the whole value. All sorts of a group have the same, and have them first.
  void add_aggregates(Layout& layout) {
    bool is_chain = true;
    bool has_end = false;
    std::size_t counted = 0;
    for (const Sort owner : layout.group) {
      for (const Constructor& each : owner.constructors()) {
        is_chain = is_chain && branching(each, layout.group) <= 1;
        counted += each.fields.empty() ? 0 : 1;
        has_end = has_end || (!each.fields.empty() && branching(each, layout.group) == 0);
      }
    }
    layout.has_counts = !(wanted_.ends && is_chain && (has_end || counted > 1));
    for (const Sort owner : layout.group) {
      for (int index = 0; index < std::ssize(owner.constructors()); ++index) {
        const Constructor& constructor = owner.constructors()[index];
        if (constructor.fields.empty()) continue;
        const std::string of = counted > 1 ? "_" + constructor.name : "";
        if (layout.has_counts)
          layout.measures.push_back(
              {Kind::Count, (is_chain && counted == 1 ? "length" : "count") + of, owner, index});
        const bool is_single = is_chain && branching(constructor, layout.group) == 0;
        const std::vector<std::string> names = element_names(constructor, layout.group);
        for (std::size_t i = 0; i < names.size(); ++i) {
          if (!layout.has_counts && !is_single) break;
          if (wanted_.sums || is_single)
            layout.measures.push_back({Kind::Total, "sum" + of + names[i], owner, index, i});
          if (!wanted_.extremes || is_single) continue;
          layout.measures.push_back({Kind::Least, "min" + of + names[i], owner, index, i});
          layout.measures.push_back({Kind::Greatest, "max" + of + names[i], owner, index, i});
        }
      }
    }
  }

  const Layout& layout(Sort sort) {
    if (const auto found = layouts_.find(sort); found != layouts_.end()) return found->second;
    Layout made;
    for (const Sort inner : sorts_within({sort})) {
      if (contains(inner, sort)) made.group.push_back(inner);
      if (inner.is_array() || contains(inner, inner)) made.is_exact = false;
    }
    if (!contains(sort, sort)) made.group.clear();
    std::ranges::sort(made.group);
    add_aggregates(made);
    const auto& constructors = sort.constructors();
    const bool is_listlike = made.group.size() == 1 && constructors.size() == 2 &&
                             constructors[0].fields.empty() != constructors[1].fields.empty();
    made.has_tag = constructors.size() > 1 && !(is_listlike && made.has_counts);
    if (made.has_tag) made.measures.push_back({Kind::Tag, "constructor"});
    for (int index = 0; index < std::ssize(constructors) && (made.group.empty() || wanted_.heads); ++index) {
      const std::vector<std::string> names = element_names(constructors[index], made.group);
      for (std::size_t i = 0; i < names.size(); ++i) {
        made.measures.push_back(
            {Kind::Head, (is_listlike ? "head" : constructors[index].name) + names[i], sort, index, i});
      }
    }
    return layouts_.emplace(sort, std::move(made)).first->second;
  }

  static std::size_t position(const Layout& layout, Kind kind, const Measure& like) {
    const auto found = std::ranges::find_if(layout.measures, [&](const Measure& each) {
      if (each.kind != kind) return false;
      return kind == Kind::Tag ||
             (each.is_about(like) && (kind == Kind::Count || each.element == like.element));
    });
    return found - layout.measures.begin();
  }

  Term built_by(int constructor, Sort sort, const Terms& values) {
    const Layout& shape = layout(sort);
    if (shape.has_tag) return equal(values[position(shape, Kind::Tag, {})], numeral(constructor));
    if (sort.constructors().size() == 1) return boolean(true);
    return sort.constructors()[constructor].fields.empty() ? at_most(values[0], zero())
                                                           : less(zero(), values[0]);
  }

  /// What is true of the measures of every value.
  void state_facts(Sort sort, const Terms& values) {
    const Layout& shape = layout(sort);
    const auto& constructors = sort.constructors();
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Measure& measure = shape.measures[i];
      const Term value = values[i];
      if (measure.kind == Kind::Tag) {
        facts_.push_back(at_most(zero(), value) && less(value, numeral(std::ssize(constructors))));
        continue;
      }
      if (!shape.has_counts) continue;
      const Term is_outermost =
          measure.owner == sort ? built_by(measure.constructor, sort, values) : boolean(false);
      const std::size_t count = position(shape, Kind::Count, measure);
      const std::size_t least = position(shape, Kind::Least, measure);
      if (measure.kind == Kind::Count) {
        facts_.push_back(at_most(zero(), value));
        if (shape.has_tag || constructors.size() == 1)
          facts_.push_back(implies(is_outermost, less(zero(), value)));
        for (int leaf = 0; shape.has_tag && leaf < std::ssize(constructors); ++leaf) {
          if (branching(constructors[leaf], shape.group) != 0) continue;
          const bool is_same = measure.owner == sort && measure.constructor == leaf;
          facts_.push_back(implies(built_by(leaf, sort, values), equal(value, numeral(is_same ? 1 : 0))));
        }
        continue;
      }
      facts_.push_back((measure.kind == Kind::Head ? is_outermost : less(zero(), values[count])) ||
                       equal(value, zero()));
      if (least == values.size() || least == i) continue;
      const Term in_range = at_most(values[least], value) && at_most(value, values[least + 1]);
      if (measure.kind == Kind::Greatest) facts_.push_back(in_range);
      if (measure.kind == Kind::Head) facts_.push_back(implies(is_outermost, in_range));
    }
  }

  Term aggregate(const Layout& shape, std::size_t index, Term own, const std::vector<Terms>& children) {
    const Measure& measure = shape.measures[index];
    if (measure.kind == Kind::Count || measure.kind == Kind::Total) {
      Term total = own.exists() ? own : zero();
      for (const Terms& child : children) total = total + child[index];
      return total;
    }
    Term is_present = boolean(own.exists());
    Term best = own.exists() ? own : zero();
    for (const Terms& child : children) {
      const Term child_has = less(zero(), child[position(shape, Kind::Count, measure)]);
      const Term is_better =
          measure.kind == Kind::Least ? less(child[index], best) : less(best, child[index]);
      best = is_present.is_false() ? child[index]
                                   : ite(child_has && (!is_present || is_better), child[index], best);
      is_present = is_present || child_has;
    }
    return best;
  }

  Terms measure_construction(Term value) {
    const Layout& shape = layout(value->sort);
    const Terms own = elements(value, shape.group);
    std::vector<Terms> children;
    for (const Term field : value->arguments) {
      if (field->sort.is_datatype() && has(shape.group, field->sort)) children.push_back(parts(field));
    }
    Terms values;
    for (const Measure& measure : shape.measures) {
      const bool is_own = measure.owner == value->sort && measure.constructor == value->index;
      const Term here = !is_own ? Term() : measure.kind == Kind::Count ? numeral(1) : own[measure.element];
      if (measure.kind == Kind::Tag) {
        values.push_back(numeral(value->index));
      } else if (measure.kind == Kind::Head) {
        values.push_back(here.exists() ? here : zero());
      } else {
        values.push_back(aggregate(shape, values.size(), here, children));
      }
    }
    return values;
  }

  Terms measure(Term value) {
    if (value.is(Op::Construct)) return measure_construction(value);
    Terms values;
    if (value.is(Op::Ite)) {
      const Term condition = parts(value[0])[0];
      const Terms then = parts(value[1]);
      for (const Term otherwise : parts(value[2]))
        values.push_back(ite(condition, then[values.size()], otherwise));
      return values;
    }
    for (const Measure& each : layout(value->sort).measures)
      values.push_back(variable(each.name + " " + value->name, Sort::integer()));
    state_facts(value->sort, values);
    return values;
  }

  Term convert_scalar(Term term) {
    if (term.is(Op::Is)) return built_by(term->index, term[0]->sort, parts(term[0]));
    if (term.is(Op::Equal) && term[0]->sort.is_datatype()) {
      const Terms left = parts(term[0]);
      const Term agree = all_equal(left, parts(term[1]));
      if (layout(term[0]->sort).is_exact) return agree;
      const Term same = variable("same", Sort::boolean());  // unequal values may have equal measures
      facts_.push_back(implies(same, agree));
      return same;
    }
    if (std::ranges::any_of(term->arguments, [](Term part) { return part->sort.is_datatype(); }))
      return variable("any", term->sort);
    return rebuild(term, mapped(term->arguments, [&](Term part) { return parts(part)[0]; }));
  }

  Terms parts(Term term) {
    if (const auto found = known_.find(term); found != known_.end()) return found->second;
    Terms values = term->sort.is_datatype() ? measure(term) : Terms{convert_scalar(term)};
    return known_.emplace(term, std::move(values)).first->second;
  }

  Measures wanted_;
  std::map<Sort, Layout> layouts_;
  std::unordered_map<Term, Terms> known_;
  Terms facts_;
};

}  // namespace

Abstraction measure_datatypes(const System& system, Measures measures) {
  Measurer measurer(measures);
  const auto convert = [&](const auto& each) { return measurer.convert(each); };
  return {{mapped(system.predicates, convert), mapped(system.rules, convert)}};
}

}  // namespace verify::backend
