#include "frontend/typing/environment.hpp"

#include <algorithm>
#include <utility>

namespace verify::frontend::typing {

void Module::add(Member member) {
  index_[static_cast<char>(member.space) + member.name].push_back(members.size());
  members.push_back(std::move(member));
}

const std::vector<std::size_t>& Module::positions(Space space, const std::string& name) const {
  static const std::vector<std::size_t> kNone;
  const auto found = index_.find(static_cast<char>(space) + name);
  return found == index_.end() ? kNone : found->second;
}

Member* Module::find(Space space, const std::string& name, std::size_t first, std::size_t limit) {
  const std::vector<std::size_t>& all = positions(space, name);
  const auto after = std::ranges::lower_bound(all, limit);
  return after == all.begin() || after[-1] < first ? nullptr : &members[after[-1]];
}

std::vector<Member> Module::visible() const {
  std::vector<Member> found;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const Member& member = members[i];
    const bool is_overloaded = member.space == Space::Field || member.space == Space::Constructor;
    if (is_overloaded || positions(member.space, member.name).back() == i) found.push_back(member);
  }
  return found;
}

void Module::remove(const std::function<bool(const Member&)>& is_unwanted) {
  index_.clear();
  for (Member& member : std::exchange(members, {})) {
    if (!is_unwanted(member)) add(std::move(member));
  }
}

}  // namespace verify::frontend::typing
