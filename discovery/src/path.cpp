#include <wirecall/discovery/detail/path.hpp>

namespace wirecall::discovery {

using rtps::Locator;

std::optional<Locator> choose_locator(const std::vector<Locator>& announced, const Locator& heard_from) {
  const auto best = std::ranges::min_element(announced, {}, [&](const Locator& locator) {
    if (locator.kind != heard_from.kind) return 3;
    if (locator.address == heard_from.address) return 0;
    return locator.is_loopback() ? 2 : 1;
  });
  if (best == announced.end() || best->kind != heard_from.kind) return std::nullopt;
  return *best;
}

bool Path::update(const std::vector<Locator>& announced, const Locator& heard_from) {
  const auto best = choose_locator(announced, heard_from);
  if (!best) return false;
  const bool is_listed = std::ranges::count(announced, current_) != 0;
  if (!is_listed) {
    if (current_.kind != Locator::Kind::invalid) doubt();
    current_ = *best;
  }
  candidates_.clear();
  add(announced);
  return true;
}

void Path::add(const std::vector<Locator>& announced) {
  constexpr std::size_t most_candidates = 32;
  for (const Locator& locator : announced) {
    const bool is_of_use = locator == current_ || (locator.kind == current_.kind &&
                                                   locator.port == current_.port && !locator.is_loopback());
    if (is_of_use && candidates_.size() < most_candidates && std::ranges::count(candidates_, locator) == 0)
      candidates_.push_back(locator);
  }
}

// Both ends may be searching at once. Each mostly answers where it hears the other, so that they meet; now
// and then it does not, since a network may pass datagrams one way only.
void Path::try_another(const std::optional<Locator>& heard_from) {
  doubt();
  const auto is_heard = [&](const Locator& it) { return heard_from && it.address == heard_from->address; };
  const auto heard = std::ranges::find_if(candidates_, is_heard);
  if (++failures_ % 4 != 0 && heard != candidates_.end()) {
    current_ = *heard;
    return;
  }
  for (std::size_t tried = 0; tried < candidates_.size(); ++tried) {
    const Locator& next = candidates_[cursor_++ % candidates_.size()];
    if (next == current_ || is_heard(next)) continue;
    current_ = next;
    return;
  }
}

void Path::confirm() {
  failures_ = 0;
  if (confirmations_owed_ != 0) --confirmations_owed_;
}

}  // namespace wirecall::discovery
