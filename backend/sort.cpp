#include "backend/sort.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <set>

namespace verify::backend {
namespace {

struct SortData {
  Sort::Kind kind;
  std::string name;
  Sort element;
  std::vector<Constructor> constructors;
  Sort index = Sort::integer();
};

std::deque<SortData>& table() {
  static std::deque<SortData> sorts{{Sort::Kind::Boolean, "bool", {}, {}},
                                    {Sort::Kind::Integer, "int", {}, {}}};
  return sorts;
}

int add(SortData data) {
  table().push_back(std::move(data));
  return static_cast<int>(table().size()) - 1;
}

std::vector<Sort> parts(Sort sort) {
  if (sort.is_array() && sort.index().is_integer()) return {sort.element()};
  if (sort.is_array()) return {sort.element(), sort.index()};
  std::vector<Sort> fields;
  for (const Constructor& constructor : sort.constructors()) {
    fields.insert(fields.end(), constructor.fields.begin(), constructor.fields.end());
  }
  return fields;
}

}  // namespace

Sort Sort::array(Sort element) { return array(integer(), element); }

Sort Sort::array(Sort index, Sort element) {
  static std::map<std::pair<Sort, Sort>, int> known;
  auto [found, is_new] = known.try_emplace({index, element});
  if (is_new) found->second = add({Kind::Array, "array", element, {}, index});
  return Sort(found->second);
}

Sort Sort::datatype(std::string name) { return Sort(add({Kind::Datatype, std::move(name), {}, {}})); }
Sort Sort::uninterpreted(std::string name) {
  return Sort(add({Kind::Uninterpreted, std::move(name), {}, {}}));
}

int Sort::add_constructor(Constructor constructor) const {
  table()[id_].constructors.push_back(std::move(constructor));
  return static_cast<int>(constructors().size()) - 1;
}

Sort::Kind Sort::kind() const { return table()[id_].kind; }
const std::string& Sort::name() const { return table()[id_].name; }
Sort Sort::index() const { return table()[id_].index; }
Sort Sort::element() const { return table()[id_].element; }
const std::vector<Constructor>& Sort::constructors() const { return table()[id_].constructors; }

std::vector<Sort> sorts_within(const std::vector<Sort>& roots) {
  std::vector<Sort> found;
  std::set<Sort> seen;
  const auto note = [&](const std::vector<Sort>& sorts) {
    std::ranges::copy_if(sorts, std::back_inserter(found),
                         [&](Sort sort) { return seen.insert(sort).second; });
  };
  note(roots);
  for (std::size_t next = 0; next != found.size();) note(parts(found[next++]));
  return found;
}

bool contains(Sort outer, Sort inner) { return std::ranges::count(sorts_within(parts(outer)), inner) != 0; }

std::vector<std::pair<Sort, int>> base_constructors(const std::vector<Sort>& roots) {
  const std::vector<Sort> sorts = sorts_within(roots);
  std::vector<std::pair<Sort, int>> bases;
  std::set<Sort> inhabited;
  const auto has_value = [&](Sort sort) {
    while (sort.is_array()) sort = sort.element();
    return !sort.is_datatype() || inhabited.contains(sort);
  };
  do {
    for (const auto& base : bases) inhabited.insert(base.first);
    for (const Sort sort : sorts) {
      if (!sort.is_datatype() || inhabited.contains(sort)) continue;
      const auto& all = sort.constructors();
      const auto base = std::ranges::find_if(
          all, [&](const Constructor& each) { return std::ranges::all_of(each.fields, has_value); });
      if (base != all.end()) bases.emplace_back(sort, base - all.begin());
    }
  } while (bases.size() != inhabited.size());
  return bases;
}

void make_inhabited(const std::vector<Sort>& datatypes) {
  std::set<Sort> inhabited;
  for (const auto& base : base_constructors(datatypes)) inhabited.insert(base.first);
  for (const Sort sort : datatypes) {
    if (inhabited.insert(sort).second) sort.add_constructor({"Absent", {}});
  }
}

}  // namespace verify::backend
