// Specialisation by tabling. A shape is a tuple of constructor terms with holes. For each shape that a
// predicate is called at, the table holds shapes that cover its answers, and each pair of the two becomes
// a predicate over the answer's holes. Any choice of shapes is exact; the limits only keep them few.
#include <deque>
#include <map>
#include <set>

#include "backend/fields.hpp"
#include "backend/horn/passes.hpp"
#include "backend/horn/way_back.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

/// What earlier attempts found to have too many shapes.
struct Opaque {
  std::set<Sort> sorts;
  std::set<std::pair<int, std::size_t>> positions;
  bool everything = false;

  [[nodiscard]] std::size_t size() const { return sorts.size() + positions.size() + (everything ? 1 : 0); }
};

void collect_holes(Term shape, Term term, Terms& fillers) {
  if (shape.is(Op::Variable)) return fillers.push_back(term);
  for (std::size_t i = 0; i < shape->arguments.size(); ++i) collect_holes(shape[i], term[i], fillers);
}

/// The parts of `terms`, which have this shape, that lie at its holes.
Terms fillers_of(const Terms& shape, const Terms& terms) {
  Terms fillers;
  for (std::size_t i = 0; i < shape.size(); ++i) collect_holes(shape[i], terms[i], fillers);
  return fillers;
}

Term with_new_variables(Term shape, const std::string& name) {
  if (shape.is(Op::Variable)) return variable(name, shape->sort);
  return rebuild(shape, mapped(shape->arguments, [&](Term part) { return with_new_variables(part, name); }));
}

/// Whether the values have the shape. Adds what lies at its holes to `fillers`.
Term has_shape(const Terms& shape, const Terms& values, Terms& fillers) {
  Terms tests;
  for (std::size_t i = 0; i < shape.size(); ++i) {
    if (shape[i].is(Op::Variable)) {
      fillers.push_back(values[i]);
    } else if (shape[i].is(Op::Construct)) {
      Terms fields;
      for (int field = 0; field < std::ssize(shape[i]->arguments); ++field)
        fields.push_back(field_of(values[i], shape[i]->index, field));
      tests.push_back(is_built_by(shape[i]->index, values[i]) &&
                      has_shape(shape[i]->arguments, fields, fillers));
    } else {
      tests.push_back(equal(values[i], shape[i]));
    }
  }
  return all_of(tests);
}

class Specialiser {
 public:
  Specialiser(const System& system, int constants, Opaque& opaque)
      : system_(system), definitions_(system.definitions()), constants_(constants), opaque_(opaque) {}

  System run() {
    std::vector<int> goals;
    for (int i = 0; i < std::ssize(system_.rules); ++i) {
      if (system_.rules[i].is_goal()) goals.push_back(i);
    }
    start({-1, {}}, goals);
    for (Task& task : tasks_) append(result_.rules, task.instances);
    return result_;
  }

  /// A predicate holds where each call whose shape fits has an answer that holds.
  [[nodiscard]] WayBack::Step way_back() const {
    return [entries = entries_, general = system_.predicates, declared = System{result_.predicates, {}}](
               const Model& model, Projector& /*projector*/) {
      Model whole(general.size(), boolean(true));
      for (const Entry& entry : entries) {
        if (entry.call.predicate < 0) continue;
        const Terms& parameters = general[entry.call.predicate].parameters;
        const Terms answers = mapped(entry.answers, [&](const Atom& answer) {
          Atom special{answer.predicate, {}};
          const Term fits = has_shape(answer.arguments, parameters, special.arguments);
          return fits && instantiate(declared, model, special);
        });
        Terms unused;
        Term& meaning = whole[entry.call.predicate];
        meaning = meaning && implies(has_shape(entry.call.arguments, parameters, unused), any_of(answers));
      }
      return whole;
    };
  }

 private:
  struct Entry {
    Atom call;
    std::vector<Atom> answers;  ///< a new predicate, and the shape that it covers
    std::set<int> readers;      ///< tasks
  };
  struct Task {
    int entry;
    int rule;
    std::vector<Rule> instances;
  };

  Term hole(Sort sort) {
    auto [found, is_new] = holes_.try_emplace(sort);
    if (is_new) found->second = variable("_", sort);
    return found->second;
  }

  Term shape_of(Term term, std::vector<std::pair<Sort, int>>& around) {
    if (!term.is(Op::Construct) || opaque_.sorts.contains(term->sort)) return hole(term->sort);
    const std::pair constructor(term->sort, term->index);
    if (std::ranges::count(around, constructor) == tuning::passes::kDeepestRepeat ||
        term->size > tuning::passes::kLargestShape) {
      opaque_.sorts.insert(term->sort);
      return hole(term->sort);
    }
    around.push_back(constructor);
    const Term shape =
        rebuild(term, mapped(term->arguments, [&](Term part) { return shape_of(part, around); }));
    around.pop_back();
    return shape;
  }

  /// An answer keeps only the booleans of its call: splitting on the others would multiply the rules.
  Terms shape_of(const Atom& atom, const Terms* call) {
    Terms shape;
    for (std::size_t i = 0; i < atom.arguments.size(); ++i) {
      const Term argument = atom.arguments[i];
      const std::pair position(atom.predicate, i);
      std::vector<std::pair<Sort, int>> around;
      if (opaque_.everything || opaque_.positions.contains(position)) {
        shape.push_back(hole(argument->sort));
      } else if (argument.is(Op::Boolean) && (call == nullptr || (*call)[i] == argument)) {
        shape.push_back(argument);
      } else if (argument.is_numeral() && constants_ > 0) {
        add_once(numerals_[position], argument);
        if (std::ssize(numerals_[position]) > constants_) opaque_.positions.insert(position);
        shape.push_back(argument);
      } else {
        shape.push_back(shape_of(argument, around));
      }
    }
    return shape;
  }

  /// Gives up the first position at which two of the shapes differ.
  void coarsen(int predicate, const std::vector<Atom>& shapes) {
    for (std::size_t i = 0; i < shapes[0].arguments.size(); ++i) {
      const Term first = shapes[0].arguments[i];
      if (std::ranges::all_of(shapes, [&](const Atom& other) { return other.arguments[i] == first; }))
        continue;
      const Sort sort = first->sort;
      if (contains(sort, sort) ? opaque_.sorts.insert(sort).second
                               : opaque_.positions.emplace(predicate, i).second)
        return;
    }
  }

  int entry_for(const Atom& call) {
    const auto ids = mapped(call.arguments, [](Term term) { return term->id; });
    const auto [found, is_new] = known_.try_emplace({call.predicate, ids}, entries_.size());
    if (!is_new) return found->second;
    if (entries_.size() > 2000 + 40 * system_.rules.size()) opaque_.everything = true;
    const auto datatype_ids =
        mapped(call.arguments, [](Term term) { return term->sort.is_datatype() ? term->id : 0; });
    std::vector<Atom>& siblings = scalar_variants_[{call.predicate, datatype_ids}];
    siblings.push_back(call);
    if (siblings.size() > tuning::passes::kMostFlagShapes + 2 * constants_) coarsen(call.predicate, siblings);
    start(call, definitions_[call.predicate]);
    return found->second;
  }

  /// Finishes the new entry before its caller goes on, so that only recursion makes a task run twice.
  void start(const Atom& call, const std::vector<int>& rules) {
    const int first = static_cast<int>(tasks_.size());
    for (const int rule : rules) {
      pending_.insert(static_cast<int>(tasks_.size()));
      tasks_.push_back({static_cast<int>(entries_.size()), rule, {}});
    }
    entries_.push_back({call, {}, {}});
    for (auto next = pending_.lower_bound(first); next != pending_.end();
         next = pending_.lower_bound(first)) {
      const int task = *next;
      pending_.erase(next);
      perform(task);
    }
  }

  /// Makes the atom's arguments take the shape. Returns them as constructor terms.
  static Terms impose(const Terms& shape, const Terms& arguments, Rule& rule) {
    Terms shaped = arguments;
    for (std::size_t i = 0; i < shape.size(); ++i) {
      if (shape[i].is(Op::Variable)) continue;
      shaped[i] = with_new_variables(shape[i], arguments[i].is(Op::Variable) ? arguments[i]->name : "x");
      rule.constraint = rule.constraint && equal(arguments[i], shaped[i]);
    }
    return shaped;
  }

  void perform(int task) {
    tasks_[task].instances.clear();
    Rule rule = system_.rules[tasks_[task].rule];
    rule.head.arguments = impose(entries_[tasks_[task].entry].call.arguments, rule.head.arguments, rule);
    if (is_live(rule)) expand(task, std::move(rule), 0);
  }

  /// Tidies a rule whose atoms mix old and new predicates, which must not be compared.
  static bool is_live(Rule& rule) {
    Rule arguments{{0, rule.head.arguments}, rule.body, rule.constraint};
    for (std::size_t i = 0; i < rule.body.size(); ++i) arguments.body[i].predicate = static_cast<int>(i) + 1;
    if (!tidy(arguments)) return false;
    rule.head.arguments = arguments.head.arguments;
    rule.constraint = arguments.constraint;
    for (std::size_t i = 0; i < rule.body.size(); ++i) rule.body[i].arguments = arguments.body[i].arguments;
    return true;
  }

  void expand(int task, Rule rule, std::size_t position) {
    if (position == rule.body.size()) return finish(task, std::move(rule));
    const Atom atom = rule.body[position];
    const Atom call{atom.predicate, shape_of(atom, nullptr)};
    Entry& entry = entries_[entry_for(call)];
    entry.readers.insert(task);
    const std::vector<Atom> answers = entry.answers;
    for (const Atom& answer : answers) {
      if (tasks_[task].instances.size() > tuning::passes::kMostInstances + 2 * constants_ &&
          answers.size() > 1) {
        const std::size_t before = opaque_.size();
        coarsen(atom.predicate, answers);
        abandoned_ = abandoned_ || opaque_.size() != before;
        if (abandoned_) return;
      }
      Rule instance = rule;
      const bool is_same = answer.arguments == call.arguments;
      const Terms shaped = is_same ? atom.arguments : impose(answer.arguments, atom.arguments, instance);
      instance.body[position] = {answer.predicate, fillers_of(answer.arguments, shaped)};
      if (is_same || is_live(instance)) expand(task, std::move(instance), position + 1);
    }
  }

  void finish(int task, Rule rule) {
    if (!rule.is_goal()) {
      Entry& entry = entries_[tasks_[task].entry];
      const Terms shape = shape_of(rule.head, &entry.call.arguments);
      auto answer = std::ranges::find(entry.answers, shape, &Atom::arguments);
      if (answer == entry.answers.end()) {
        entry.answers.push_back({declare(rule.head.predicate, shape), shape});
        answer = entry.answers.end() - 1;
        pending_.insert(entry.readers.begin(), entry.readers.end());
        if (entry.answers.size() > tuning::passes::kMostAnswers + constants_)
          coarsen(rule.head.predicate, entry.answers);
      }
      rule.head = {answer->predicate, fillers_of(shape, rule.head.arguments)};
    }
    tasks_[task].instances.push_back(std::move(rule));
  }

  int declare(int original, const Terms& shape) {
    const Predicate& general = system_.predicates[original];
    std::vector<Terms> parameters;
    Rewriter substitution;
    for (std::size_t i = 0; i < shape.size(); ++i) {
      const Term value = with_new_variables(shape[i], general.parameters[i]->name);
      substitution.bind(general.parameters[i], value);
      parameters.push_back(fillers_of({shape[i]}, {value}));
    }
    Predicate special = general.with_parameters(parameters);
    special.reading.arguments = substitution(special.reading.arguments);
    return result_.add(std::move(special));
  }

  using Key = std::pair<int, std::vector<std::uint32_t>>;

  const System& system_;
  std::vector<std::vector<int>> definitions_;
  int constants_;
  Opaque& opaque_;
  /// Set only once opaque_ has grown, so that the result, which then lacks rules, is never used.
  bool abandoned_ = false;
  std::map<Sort, Term> holes_;
  std::map<Key, int> known_;
  std::map<Key, std::vector<Atom>> scalar_variants_;
  std::map<std::pair<int, std::size_t>, Terms> numerals_;
  std::deque<Entry> entries_;
  std::deque<Task> tasks_;
  std::set<int> pending_;
  System result_;
};

}  // namespace

System specialise(const System& system, int constants, WayBack* back) {
  for (Opaque opaque; !opaque.everything;) {
    const std::size_t before = opaque.size();
    Specialiser specialiser(system, constants, opaque);
    System result = specialiser.run();
    if (opaque.size() != before) continue;
    if (back != nullptr) back->add(specialiser.way_back());
    return prune(std::move(result), back);
  }
  return system;
}

}  // namespace verify::backend
