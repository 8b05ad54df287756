// Which leaves the values of each flow have.
#include "backend/vectors.hpp"
#include "frontend/summaries/values.hpp"
#include "tuning.hpp"

namespace verify::frontend::summaries {

bool Layouts::is_open(Flow variant) const {
  if (flows_.find(variant) == flows_.find(plan_.core.exception)) return true;
  const FlowNode& node = flows_[variant];
  const auto is_tag = [](const Constructor* each) {
    return each == nullptr || each->kind != Constructor::Kind::Variant;
  };
  return node.parts.empty() ||
         (plan_.is_arbitrary(variant) && std::ranges::any_of(node.constructors, is_tag));
}

bool Layouts::is_list(Flow variant) const {
  const auto is_cons = [](const Constructor* each) { return each != nullptr && each->name == "::"; };
  const FlowNode& node = flows_[variant];
  return node.parts.size() == 2 && std::ranges::any_of(node.constructors, is_cons);
}

std::vector<std::size_t> Layouts::counted_fields(Flow variant, int constructor) const {
  const std::vector<Flow>& fields = flows_[variant].parts[constructor];
  std::vector<std::size_t> counted;
  for (std::size_t i = is_list(variant) ? 1 : 0; i < fields.size(); ++i) {
    if (flows_.find(fields[i]) == flows_.find(variant)) counted.push_back(i);
  }
  return counted;
}

Layout::Tag Layouts::tag_of(Flow flow) const {
  using enum Layout::Tag;
  const FlowNode& node = flows_[flow];
  switch (node.shape) {
    case Shape::Integer: return flows_.find(flow) == flows_.find(Flows::kFloat) ? None : Integer;
    case Shape::Boolean: return Boolean;
    case Shape::Array: return Length;
    case Shape::Variant: break;
    default: return None;
  }
  if (is_open(flow) || node.parts.size() > 2) return Position;
  if (node.parts.size() == 1) return None;
  const int inner = node.parts[0].empty() ? 1 : 0;
  return node.parts[1 - inner].empty() && !counted_fields(flow, inner).empty() ? Size : Second;
}

const Layout& Layouts::shallow(Flow flow) {
  const auto [found, is_new] = shallow_.try_emplace(flows_.find(flow));
  if (is_new) {
    const Layout::Tag tag = tag_of(flow);
    found->second = {.flow = found->first, .tag = tag, .width = tag == Layout::Tag::None ? 0U : 1U};
  }
  return found->second;
}

void Layouts::add_parts(Layout& layout, int constructor, const std::vector<Flow>& fields) {
  std::vector<const Layout*> parts(fields.size());
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (fields[i] < 0 || layout.width >= 2 * tuning::summaries::kWidestRecord) continue;
    parts[i] = &shallow(fields[i]);
    layout.width += parts[i]->width;
  }
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (parts[i] == nullptr) continue;
    const Layout& whole = of(fields[i]);
    if (layout.width + whole.width - parts[i]->width > tuning::summaries::kWidestRecord) continue;
    layout.width += whole.width - parts[i]->width;
    parts[i] = &whole;
  }
  layout.parts[constructor] = std::move(parts);
}

void Layouts::add_constructors(Layout& layout) {
  const FlowNode& node = flows_[layout.flow];
  const auto has_fields = [](const std::vector<Flow>& fields) { return !fields.empty(); };
  if (is_list(layout.flow) || is_open(layout.flow) ||
      std::ranges::count_if(node.parts, has_fields) >
          std::ptrdiff_t{tuning::summaries::kMostConstructorsWithParts})
    return;
  Layout whole = layout;
  for (int i = 0; i < std::ssize(node.parts); ++i) {
    std::vector<Flow> fields = node.parts[i];
    if (layout.tag != Layout::Tag::Size && !counted_fields(layout.flow, i).empty()) return;
    // A tree keeps the numbers of its root, such as a height.
    for (Flow& field : fields) {
      if (layout.tag == Layout::Tag::Size && flows_[field].shape != Shape::Integer) field = -1;
    }
    if (!fields.empty()) add_parts(whole, i, fields);
  }
  if (whole.width <= tuning::summaries::kWidestVariant || node.parts.size() == 1) layout = std::move(whole);
}

const Layout& Layouts::of(Flow flow) {
  flow = flows_.find(flow);
  if (const auto found = full_.find(flow); found != full_.end()) return found->second;
  if (open_.size() == tuning::summaries::kDeepestLayout || !open_.insert(flow).second) return shallow(flow);
  Layout layout = shallow(flow);
  const FlowNode& node = flows_[flow];
  switch (node.shape) {
    case Shape::Tuple:
    case Shape::Cell: {
      std::vector<Flow> fields = node.fields();
      for (std::size_t i = 0; i < fields.size(); ++i) fields[i] = node.is_mutable(i) ? -1 : fields[i];
      add_parts(layout, 0, fields);
      break;
    }
    case Shape::Array:
      layout.has_rows = flows_[node.fields()[0]].shape == Shape::Array;
      layout.width += layout.has_rows ? 1 : 0;
      break;
    case Shape::Function:
      if (plan_.members(flow).size() != 1 || plan_.is_escaped(flow)) break;
      add_parts(layout, 0, mapped(plan_.held_by(plan_.members(flow)[0]), [&](int variable) {
                  return plan_.core.variables[variable].flow;
                }));
      break;
    case Shape::Variant: add_constructors(layout); break;
    default: break;
  }
  open_.erase(flow);
  return full_[flow] = std::move(layout);
}

const Layout& Layouts::of_record(std::map<Flow, Layout>& known, Flow cell, bool has_all) {
  cell = flows_.find(cell);
  if (const auto found = known.find(cell); found != known.end()) return found->second;
  std::vector<Flow> fields = flows_[cell].fields();
  for (std::size_t i = 0; i < fields.size(); ++i)
    fields[i] = has_all || flows_[cell].is_mutable(i) ? fields[i] : -1;
  Layout layout{cell};
  add_parts(layout, 0, fields);
  return known[cell] = std::move(layout);
}

}  // namespace verify::frontend::summaries
