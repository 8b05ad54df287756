#include "frontend/parts.hpp"

#include <map>
#include <set>

#include "backend/graph.hpp"
#include "backend/union_find.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::frontend {
namespace {

/// Whether evaluating it does nothing, and gives nothing that can change.
bool is_inert(const Expr& value) {
  const auto* data = value.as<expr::Data>();
  if (data == nullptr)
    return value.as<expr::Fun>() != nullptr || value.as<Constant>() != nullptr ||
           value.as<expr::Variable>() != nullptr || value.as<expr::NewExtension>() != nullptr;
  return (data->constructor == nullptr || !data->constructor->has_mutable_field()) &&
         std::ranges::all_of(children(value), [](const Expr* part) { return is_inert(*part); });
}

bool is_active(const Group& group) {
  return std::ranges::any_of(group.bindings, [](const Binding& each) {
    return !is_inert(*each.value) || !std::holds_alternative<pattern::Bind>(each.pattern->node);
  });
}

class Splitter {
 public:
  explicit Splitter(const Program& program)
      : program_(program), all_(joined(program.library, program.items)), homes_(program.binders.size(), -1) {
    for (int i = 0; i < std::ssize(all_); ++i) {
      classes_.add();
      for (const Binding& binding : all_[i].bindings) {
        for (const Binder* binder : binders_of(*binding.pattern)) homes_[binder->id] = i;
      }
    }
    needs_.resize(all_.size());
    has_state_ = mapped(all_, is_active);
    for (std::size_t i = program.library.size(); i < all_.size(); ++i) link(static_cast<int>(i));
  }

  std::vector<Part> run() && {
    const std::vector<int> nodes = mapped(program_.entries, [&](const Entry& entry) {
      const int node = classes_.add();
      std::set<const Domain*> seen;
      link(node, *entry.domain, seen);
      if (const int home = homes_[entry.binder->id]; home >= 0 && has_state_[home])
        classes_.unite(node, home);
      return node;
    });
    std::map<int, std::vector<std::size_t>> members;
    for (std::size_t i = 0; i < nodes.size(); ++i) members[classes_.find(nodes[i])].push_back(i);
    std::vector<Part> parts(1);
    std::map<int, std::size_t> places;
    for (const auto& [root, entries] : members) {
      if (parts.back().entries.size() >= tuning::schedule::kFewestEntries) parts.emplace_back();
      places[root] = parts.size() - 1;
      for (const std::size_t i : entries) parts.back().entries.push_back(program_.entries[i]);
    }
    std::vector<std::vector<int>> roots(parts.size());
    for (auto i = std::ssize(program_.library); i < std::ssize(all_); ++i) {
      if (is_active(all_[i]))
        roots[places[classes_.find(static_cast<int>(i))]].push_back(static_cast<int>(i));
    }
    for (std::size_t i = 0; i < parts.size(); ++i) collect_items(parts[i], roots[i]);
    return parts;
  }

 private:
  void link(int group) {
    for (const Binding& binding : all_[group].bindings) {
      const Expr whole{expr::Let{{{false, {binding}}}, &nothing_}};
      for (const Binder* used : mentioned_in(whole)) {
        const int home = homes_[used->id];
        if (home < 0) continue;
        needs_[group].push_back(home);
        if (!has_state_[home]) continue;
        has_state_[group] = true;
        classes_.unite(group, home);
      }
    }
  }

  void link(int entry, const Domain& domain, std::set<const Domain*>& seen) {
    if (!seen.insert(&domain).second) return;
    if (domain.kind == Domain::Kind::Abstract)
      classes_.unite(entry, users_.try_emplace(&domain, entry).first->second);
    for (const Domain* part : domain.parts) link(entry, *part, seen);
    for (const Domain::Choice& choice : domain.choices) {
      for (const Domain* field : choice.fields) link(entry, *field, seen);
    }
    if (domain.sampler != nullptr && homes_[domain.sampler->id] >= 0)
      samplers_.insert(homes_[domain.sampler->id]);
  }

  void collect_items(Part& part, std::vector<int> roots) const {
    roots.insert(roots.end(), samplers_.begin(), samplers_.end());
    for (const Entry& entry : part.entries) {
      if (homes_[entry.binder->id] >= 0) roots.push_back(homes_[entry.binder->id]);
    }
    const std::vector<bool> is_needed = backend::reachable(needs_, roots);
    for (std::size_t i = program_.library.size(); i < all_.size(); ++i) {
      if (is_needed[i]) part.items.push_back(all_[i]);
    }
  }

  const Program& program_;
  const Expr nothing_{Constant()};
  std::vector<Group> all_;
  std::vector<int> homes_;  ///< for each binder, the group that binds it
  backend::Graph needs_;
  std::vector<bool> has_state_;
  UnionFind classes_;
  std::map<const Domain*, int> users_;
  std::set<int> samplers_;
};

}  // namespace

std::vector<Part> independent_parts(const Program& library) { return Splitter(library).run(); }

}  // namespace verify::frontend
