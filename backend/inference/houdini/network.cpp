#include "backend/inference/houdini/network.hpp"

#include <array>
#include <set>

#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend::houdini {
namespace {

/// The weight of a clause's premises, and how many of them may be asides: those that describe other
/// variables, and only might constrain the ones that matter.
struct Allowance {
  int weight;
  int asides;
};
constexpr std::array<Allowance, 4> kForWidths{{{20, 0}, {120, 1}, {400, 5}, {4000, 5}}};
constexpr Allowance kForAmbient{40, 1};

}  // namespace

bool Network::is_ambient(const Relation& relation, Term variable) const {
  const auto found = scopes.find(variable);
  if (found == scopes.end()) return false;
  if (relation.horizon.exists()) return variable->id < relation.horizon->id;
  int scope = relation.scope;
  while (scope > found->second) scope = outer_scopes[scope];
  return scope == found->second;
}

Terms Network::ambient_in(int relation, const Terms& terms) const {
  Terms variables = variables_of(terms);
  std::erase_if(variables, [&](Term each) { return has(relations[relation].parameters, each); });
  return variables;
}

Terms Network::instantiate(const Atom& atom, const Terms& terms) const {
  Rewriter rewriter;
  rewriter.bind(relations[atom.predicate].parameters, atom.arguments);
  return rewriter(terms);
}

Slicer::Slicer(const Network& network)
    : network(network),
      entered_(network.premises.size()),
      left_(network.premises.size(), INT32_MAX),
      variables_(network.premises.size()),
      duties_(network.relations.size()) {
  for (int i = 0; i < std::ssize(network.duties); ++i) duties_[network.duties[i].head.predicate].push_back(i);
  std::vector<std::vector<int>> children(network.premises.size());
  for (int i = std::ssize(children) - 1; i > 0; --i) children[network.premises[i].parent].push_back(i);
  int time = 0;
  for (std::vector<int> pending{0}; !pending.empty();) {
    const int next = pending.back();
    pending.pop_back();
    if (next < 0) {
      left_[~next] = time;
      continue;
    }
    entered_[next] = time++;
    pending.push_back(~next);
    append(pending, children[next]);
    const Premise& premise = network.premises[next];
    Terms terms{premise.formula};
    for (const Use& use : premise.uses) append(terms, use.atom.arguments);
    for (const Term variable : variables_of(terms)) {
      if (!network.scopes.contains(variable)) continue;
      variables_[next].push_back(variable);
      std::vector<Mention>& mentions = mentions_[variable];
      mentions.push_back({next, nearest(mentions, next)});
    }
    for (const Term output : premise.outputs) sources_.emplace(output, next);
  }
}

bool Slicer::is_above(int premise, int other) const {
  return entered_[premise] <= entered_[other] && entered_[other] < left_[premise];
}

int Slicer::nearest(const std::vector<Mention>& mentions, int premise) const {
  const auto later = std::partition_point(mentions.begin(), mentions.end(), [&](const Mention& each) {
    return entered_[each.premise] <= entered_[premise];
  });
  int position = later - mentions.begin() - 1;
  while (position >= 0 && !is_above(mentions[position].premise, premise))
    position = mentions[position].previous;
  return position;
}

struct Slicer::Growth {
  int tip;
  Allowance left;
  Terms variables;  ///< in the order that they were met
  std::unordered_set<Term> met;
  std::set<int> taken;
  std::set<std::pair<int, int>> asides;  ///< with the time of each, so that the nearest is last

  void meet(const Terms& more) {
    for (const Term each : more) {
      if (met.insert(each).second) variables.push_back(each);
    }
  }
};

void Slicer::take(Growth& growth, int premise) const {
  if (growth.left.weight <= 0 || !growth.taken.insert(premise).second) return;
  growth.left.weight -= network.premises[premise].weight;
  growth.meet(variables_[premise]);
}

void Slicer::follow(Growth& growth, Term variable) const {
  const auto found = mentions_.find(variable);
  if (found == mentions_.end()) return;
  const auto source = sources_.find(variable);
  if (source != sources_.end() && is_above(source->second, growth.tip)) take(growth, source->second);
  const std::vector<Mention>& mentions = found->second;
  int position = nearest(mentions, growth.tip);
  for (int count = 0; position >= 0 && count < tuning::houdini::kMostMentions;
       ++count, position = mentions[position].previous) {
    const int index = mentions[position].premise;
    const Premise& premise = network.premises[index];
    if (premise.is_condition || (premise.uses.empty() && premise.outputs.empty())) {
      take(growth, index);
    } else if (premise.constrains) {
      growth.asides.emplace(entered_[index], index);
    }
  }
  // What was first said of a variable is most often its bounds.
  for (std::size_t i = 0; position >= 0 && i < 3; ++i) {
    if (is_above(mentions[i].premise, growth.tip) && network.premises[mentions[i].premise].uses.empty())
      take(growth, mentions[i].premise);
  }
}

void Slicer::grow(Growth& growth) const {
  for (std::size_t done = 0; growth.left.weight > 0;) {
    if (done < growth.variables.size()) {
      follow(growth, growth.variables[done++]);
      continue;
    }
    if (growth.asides.empty()) return;
    const int aside = growth.asides.extract(std::prev(growth.asides.end())).value().second;
    if (growth.taken.contains(aside)) continue;
    if (growth.left.asides-- == 0) return;
    take(growth, aside);
  }
}

Clause Slicer::clause(int duty, Width width, const Ambient& ambient) const {
  const Duty& asked = network.duties[duty];
  Growth main{asked.premise, kForWidths.at(static_cast<std::size_t>(width))};
  main.meet(variables_of(asked.head.arguments));
  for (const int anchor : asked.anchors) {
    if (is_above(anchor, asked.premise)) take(main, anchor);
  }
  grow(main);
  for (int above = asked.premise; width == Width::Whole && above > 0 && main.left.weight > 0;
       above = network.premises[above].parent)
    take(main, above);

  std::set<int> taken = main.taken;
  Terms variables = main.variables;
  std::set<int> relations;
  for (int layer = 0; ambient && layer < tuning::houdini::kAmbientLayers; ++layer) {
    Terms seeds = relations.insert(asked.head.predicate).second ? ambient(asked.head.predicate) : Terms();
    for (const int premise : taken) {
      for (const Use& use : network.premises[premise].uses) {
        if (relations.insert(use.atom.predicate).second) append(seeds, ambient(use.atom.predicate));
      }
    }
    for (const Term seed : seeds) {
      if (!main.met.insert(seed).second) continue;
      Growth more{asked.premise, kForAmbient};
      more.meet({seed});
      grow(more);
      taken.merge(more.taken);
      append(variables, more.variables);
    }
  }

  Clause made{asked.head};
  Terms parts;
  for (const Term variable : variables) {
    const auto range = network.ranges.find(variable);
    if (range == network.ranges.end()) continue;
    parts.push_back(at_most(numeral(range->second.least), variable));
    if (range->second.greatest) parts.push_back(at_most(variable, numeral(*range->second.greatest)));
  }
  for (const int premise : taken) {
    parts.push_back(network.premises[premise].formula);
    append(made.uses, network.premises[premise].uses);
  }
  made.constraint = all_of(parts);
  return made;
}

}  // namespace verify::backend::houdini
