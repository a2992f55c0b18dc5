#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

namespace wirecall::detail {

class EntityCore;

/// What a ServiceGroup is. Its members may be of several participants, so it has a lock of its own, which is
/// never held while one of them is called.
class GroupCore {
 public:
  GroupCore(std::string group_name, bool enabled) : name{std::move(group_name)}, is_enabled{enabled} {}

  void add(std::weak_ptr<EntityCore> member);
  std::vector<std::shared_ptr<EntityCore>> members();

  const std::string name;
  std::atomic<bool> is_enabled;

 private:
  std::mutex mutex_;
  std::vector<std::weak_ptr<EntityCore>> members_;
};

}  // namespace wirecall::detail
