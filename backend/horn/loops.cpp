// Tail recursion as loops. A summary must relate every state to the last, where a loop invariant need only
// describe the states that are reached, beside what the caller knew on the way in.
#include <map>

#include "backend/horn/passes.hpp"
#include "backend/horn/way_back.hpp"
#include "backend/vectors.hpp"

namespace verify::backend {
namespace {

/// The rule's constraint in two parts: what is settled once the variables `known` are, and what is tied to
/// the atoms from `position` on or to the head.
std::pair<Term, Term> split_at_call(const Rule& rule, std::size_t position, const Terms& known) {
  const auto unknowns_of = [&](const Terms& terms) {
    Terms found = variables_of(terms);
    std::erase_if(found, [&](Term each) { return has(known, each); });
    return found;
  };
  const Terms all = conjuncts(rule.constraint);
  const Terms later = unknowns_of(Rule{rule.head, sliced(rule.body, position, rule.body.size())}.terms());
  const std::vector<bool> is_later =
      linked_to(later, mapped(all, [&](Term each) { return unknowns_of({each}); }));
  const std::vector<bool> is_relevant =
      linked_to(known, mapped(all, [](Term each) { return variables_of({each}); }));
  Terms before;
  Terms after;
  for (std::size_t i = 0; i < all.size(); ++i)
    (is_relevant[i] && !is_later[i] ? before : after).push_back(all[i]);
  return {all_of(before), all_of(after)};
}

/// A call that was replaced by a loop. `rest` is what the caller goes on to do, from a state of the loop in
/// which the called predicate has the arguments of `call`.
struct Replaced {
  Atom call;
  Rule rest;
};

/// A predicate holds of the states and results from which no caller can break its rule.
WayBack::Step way_back(const System& result, std::size_t originals, std::vector<Replaced> replaced) {
  return [declared = System{result.predicates, {}}, originals, replaced = std::move(replaced)](
             Model model, Projector& projector) {
    for (auto each = replaced.rbegin(); each != replaced.rend(); ++each) {
      const int called = each->call.predicate;
      const Term breaks =
          premise(declared, model, each->rest) && !instantiate(declared, model, each->rest.head);
      model[called] = model[called] &&
                      !image(breaks, each->call.arguments, declared.predicates[called].parameters, projector);
    }
    model.resize(originals);
    return model;
  };
}

class Looper {
 public:
  explicit Looper(const System& system) : system_(system), definitions_(system.definitions()) {
    const std::vector<int> components = system.components();
    for (int predicate = 0; predicate < std::ssize(components); ++predicate) {
      const auto calls_itself = [&](int rule) {
        return has(mapped(system.rules[rule].body, std::mem_fn(&Atom::predicate)), predicate);
      };
      const auto fits = [&](int rule) { return !calls_itself(rule) || is_tail_call(system.rules[rule]); };
      is_loop_.push_back(std::ranges::count(components, components[predicate]) == 1 &&
                         std::ranges::any_of(definitions_[predicate], calls_itself) &&
                         std::ranges::all_of(definitions_[predicate], fits));
    }
  }

  System run(WayBack* back) && {
    result_.predicates = system_.predicates;
    pending_ = system_.rules;
    const std::size_t budget = 200 + 8 * system_.rules.size();
    for (std::size_t next = 0; next != pending_.size();) {
      Rule rule = pending_[next++];
      const auto call =
          std::ranges::find_if(rule.body, [&](const Atom& atom) { return is_loop(atom.predicate); });
      if (call == rule.body.end() || is_loop(rule.head.predicate) || pending_.size() > budget) {
        result_.rules.push_back(std::move(rule));
      } else {
        replace(rule, call - rule.body.begin());
      }
    }
    if (back != nullptr) back->add(way_back(result_, system_.predicates.size(), std::move(replaced_)));
    return prune(std::move(result_), back);
  }

 private:
  [[nodiscard]] bool is_loop(int predicate) const {
    return predicate >= 0 && predicate < std::ssize(is_loop_) && is_loop_[predicate];
  }
  [[nodiscard]] Terms inputs(const Atom& atom) const {
    return atom.predicate < 0 ? Terms()
                              : sliced(atom.arguments, 0, result_.predicates[atom.predicate].inputs());
  }

  /// Whether the rule's one call to itself comes last, and hands its results on untouched.
  [[nodiscard]] bool is_tail_call(Rule rule) const {
    const std::size_t count = system_.predicates[rule.head.predicate].inputs();
    if (std::ranges::count(rule.body, rule.head.predicate, &Atom::predicate) != 1 ||
        rule.body.back().predicate != rule.head.predicate)
      return false;
    const Terms results = sliced(rule.head.arguments, count, rule.head.arguments.size());
    if (results != sliced(rule.body.back().arguments, count, count + results.size()) ||
        variables_of(results) != results)
      return false;
    rule.head.arguments.resize(count);
    rule.body.back().arguments.resize(count);
    return std::ranges::none_of(variables_of(rule.terms()), [&](Term each) { return has(results, each); });
  }

  /// The loop that `entry` starts. Its body is what the caller has done, and its head the loop's inputs.
  /// The new predicate takes the inputs of the caller, then `known`, then the loop's state.
  int loop_for(Rule entry, const Terms& given, const Terms& known, int predicate) {
    const Terms start = entry.head.arguments;
    entry.head = {predicate, flattened<Term>({given, known, start})};
    const Rule standard = standardise_(entry);
    for (const auto& [other, loop] : loops_[predicate]) {
      if (other.head == standard.head && other.body == standard.body &&
          other.constraint == standard.constraint)
        return loop;
    }
    const Predicate& original = system_.predicates[predicate];
    const Terms ghosts = mapped(joined(given, known), [](Term each) {
      return variable(each.is(Op::Variable) ? each->name + "0" : "x", each->sort);
    });
    Reading reading = original.reading;
    if (reading.role == Reading::Role::Summary) reading.role = Reading::Role::Context;
    const int loop =
        result_.add({original.name + "_loop", joined(ghosts, sliced(original.parameters, 0, start.size())),
                     static_cast<int>(known.size() + start.size()), reading});
    loops_[predicate].emplace_back(standard, loop);
    entry.head.predicate = loop;
    pending_.push_back(entry);
    for (const int position : definitions_[predicate]) {
      Rule step = system_.rules[position];
      if (step.body.empty() || step.body.back().predicate != predicate) continue;
      const Atom before{loop, joined(ghosts, inputs(step.head))};
      step.head = {loop, joined(ghosts, inputs(step.body.back()))};
      step.body.pop_back();
      step.body.insert(step.body.begin(), before);
      pending_.push_back(std::move(step));
    }
    return loop;
  }

  void replace(const Rule& rule, std::size_t position) {
    const Atom& call = rule.body[position];
    const bool is_step = !rule.body.empty() && rule.body[0].predicate == rule.head.predicate;
    // A head's inputs are where a context will come in, so the loop keeps them as its own.
    const Terms given = inputs(is_step ? rule.body[0] : rule.head);
    Rule entry{{-1, joined(given, inputs(call))}, sliced(rule.body, 0, position), boolean(true), rule.origin};
    Terms known = variables_of(entry.terms());
    const auto [before, after] = split_at_call(rule, position, known);
    std::erase_if(known, [&](Term each) { return has(given, each); });
    entry.head.arguments = inputs(call);
    entry.constraint = before;
    const int loop = loop_for(entry, given, known, call.predicate);
    const std::size_t count = entry.head.arguments.size();
    const Terms state = mapped(sliced(system_.predicates[call.predicate].parameters, 0, count), renamed);
    const Atom reached{loop, flattened<Term>({given, known, state})};
    replaced_.push_back(
        {{call.predicate, joined(state, sliced(call.arguments, count, call.arguments.size()))},
         {rule.head, joined({reached}, sliced(rule.body, position + 1, rule.body.size())), after}});
    for (const int definition : definitions_[call.predicate]) {
      Rule exit = system_.rules[definition];
      if (!exit.body.empty() && exit.body.back().predicate == call.predicate) continue;
      Rewriter renaming = Rewriter::renaming();
      exit.rewrite(renaming);
      const Term results = all_equal(sliced(exit.head.arguments, count, call.arguments.size()),
                                     sliced(call.arguments, count, call.arguments.size()));
      const Atom last{loop, flattened<Term>({given, known, inputs(exit.head)})};
      Rule rest{rule.head,
                flattened<Atom>({{last}, exit.body, sliced(rule.body, position + 1, rule.body.size())}),
                all_of({exit.constraint, results, after}), rule.origin};
      if (tidy(rest)) pending_.push_back(std::move(rest));
    }
  }

  const System& system_;
  std::vector<std::vector<int>> definitions_;
  std::vector<bool> is_loop_;
  Standardiser standardise_;
  std::map<int, std::vector<std::pair<Rule, int>>> loops_;  ///< by predicate: entries, with their loops
  std::vector<Rule> pending_;
  std::vector<Replaced> replaced_;
  System result_;
};

}  // namespace

System make_loops(const System& system, WayBack* back) { return Looper(system).run(back); }

}  // namespace verify::backend
