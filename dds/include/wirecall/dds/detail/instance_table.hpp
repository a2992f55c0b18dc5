#pragma once

#include <map>

#include <wirecall/rtps/detail/change.hpp>

namespace wirecall::detail {

/// Which writers a reader knows of for each instance, so that it can tell when the last is gone
/// (DDS 2.2.2.5.1.3). An instance is forgotten with its last writer.
class InstanceTable {
 public:
  struct Instance {
    /// In the flat form. Empty if only its hash is known.
    rtps::Buffer key;
    std::vector<rtps::Guid> writers;
    bool is_disposed = false;
  };

  explicit InstanceTable(std::size_t capacity) : capacity_{capacity} {}

  const Instance* find(const rtps::KeyHash& hash) const;

  /// If so, further instances are not noted.
  bool is_full() const { return instances_.size() >= capacity_; }

  /// Whether a dispose or an unregister changes the state of its instance.
  bool is_news(const rtps::Change& notice) const;
  /// Notes a value, a dispose or an unregister.
  void record(const rtps::KeyHash& hash, const rtps::Guid& writer, std::uint8_t status, rtps::Buffer key);

  /// Notes a writer of a known instance whose samples are not read, which keeps it alive all the same.
  void enlist(const rtps::KeyHash& hash, const rtps::Guid& writer, std::uint8_t status);

  /// Returns a notice for each live instance that had no other writer.
  std::vector<rtps::Change> lose(const rtps::Guid& writer);
  void clear() { instances_.clear(); }

 private:
  std::size_t capacity_;
  std::map<rtps::KeyHash, Instance> instances_;
};

}  // namespace wirecall::detail
