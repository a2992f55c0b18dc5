#include <wirecall/dds/detail/instance_table.hpp>

namespace wirecall::detail {

const InstanceTable::Instance* InstanceTable::find(const rtps::KeyHash& hash) const {
  const auto found = instances_.find(hash);
  return found == instances_.end() ? nullptr : &found->second;
}

bool InstanceTable::is_news(const rtps::Change& notice) const {
  const Instance* const instance = find(notice.instance);
  if (instance == nullptr) return true;
  if (instance->is_disposed) return false;
  return (notice.qos.status & rtps::InlineQos::disposed) != 0 ||
         instance->writers == std::vector{notice.identity.writer};
}

void InstanceTable::record(const rtps::KeyHash& hash, const rtps::Guid& writer, std::uint8_t status,
                           rtps::Buffer key) {
  if (instances_.size() >= capacity_ && !instances_.contains(hash)) return;
  Instance& instance = instances_[hash];
  if (instance.key.empty()) instance.key = std::move(key);
  if (status != rtps::InlineQos::unregistered) instance.is_disposed = status != 0;
  std::erase(instance.writers, writer);
  if ((status & rtps::InlineQos::unregistered) == 0) instance.writers.push_back(writer);
  if (instance.writers.empty()) instances_.erase(hash);
}

void InstanceTable::enlist(const rtps::KeyHash& hash, const rtps::Guid& writer, std::uint8_t status) {
  const auto known = instances_.find(hash);
  if (known == instances_.end()) return;
  std::erase(known->second.writers, writer);
  if ((status & rtps::InlineQos::unregistered) == 0) known->second.writers.push_back(writer);
}

std::vector<rtps::Change> InstanceTable::lose(const rtps::Guid& writer) {
  std::vector<rtps::Change> notices;
  for (auto it = instances_.begin(); it != instances_.end();) {
    auto& [hash, instance] = *it;
    std::erase(instance.writers, writer);
    if (instance.writers.empty() && !instance.is_disposed) {
      notices.push_back({.identity = {writer},
                         .qos = {.status = rtps::InlineQos::unregistered},
                         .instance = hash,
                         .payload = std::move(instance.key)});
    }
    it = instance.writers.empty() ? instances_.erase(it) : std::next(it);
  }
  return notices;
}

}  // namespace wirecall::detail
