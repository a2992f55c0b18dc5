#include <wirecall/dds/detail/sample_filter.hpp>

namespace wirecall::detail {

const discovery::EndpointData* SampleFilter::standing_of(const Owner& owner, rtps::Instant now) const {
  const auto match = reader_.matches().find(owner.writer);
  const bool stands = match != reader_.matches().end() && now < reader_.alive_until(*match->second) &&
                      now <= rtps::after(owner.heard, qos_.deadline);
  return stands ? match->second.get() : nullptr;
}

bool SampleFilter::is_from_owner(const rtps::Change& change, rtps::Instant now) {
  if (qos_.ownership == Ownership::shared) return true;
  const rtps::Guid& writer = change.identity.writer;
  const auto known = owners_.find(change.instance);
  if (known != owners_.end() && known->second.writer != writer) {
    const discovery::EndpointData* const owner = standing_of(known->second, now);
    const std::int32_t strength = reader_.matches().at(writer)->ownership_strength;
    // Among equally strong writers every reader, of any stack, must choose the same: the lowest GUID.
    if (owner != nullptr && (owner->ownership_strength > strength ||
                             (owner->ownership_strength == strength && owner->guid < writer)))
      return false;
  }
  if (known != owners_.end()) owners_.erase(known);
  const std::size_t capacity = reader_.node().limits().max_instances;
  if (owners_.size() == capacity)
    std::erase_if(owners_, [&](const auto& it) { return standing_of(it.second, now) == nullptr; });
  if ((change.qos.status & rtps::InlineQos::unregistered) == 0 && owners_.size() < capacity)
    owners_.emplace(change.instance, Owner{writer, now});
  return true;
}

void SampleFilter::drop(std::optional<rtps::Change>& held) {
  if (held) held_bytes_ -= held->payload.size();
  held.reset();
}

bool SampleFilter::holds_back(rtps::Change& change) {
  const auto waiting = waiting_.find(change.instance);
  if (waiting == waiting_.end() || change.qos.status != 0) return false;
  drop(waiting->second);
  if (qos_.reliability == Reliability::reliable &&
      held_bytes_ + change.payload.size() <= reader_.node().limits().max_history_bytes) {
    held_bytes_ += change.payload.size();
    waiting->second = std::move(change);
  }
  return true;
}

void SampleFilter::note_delivery(const rtps::KeyHash& instance, std::uint8_t status, rtps::Instant now) {
  if (qos_.minimum_separation == Duration::zero()) return;
  if (const auto waiting = waiting_.find(instance); waiting != waiting_.end()) {
    drop(waiting->second);  // it would bring an instance that has ended back to life
  } else if (status == 0 && waiting_.size() < reader_.node().limits().max_instances) {
    waiting_[instance];
    separations_.emplace_back(rtps::after(now, qos_.minimum_separation), instance);
  }
}

std::optional<rtps::Change> SampleFilter::release() {
  auto entry = waiting_.extract(separations_.front().second);
  separations_.pop_front();
  if (entry.mapped()) held_bytes_ -= entry.mapped()->payload.size();
  return std::move(entry.mapped());
}

}  // namespace wirecall::detail
