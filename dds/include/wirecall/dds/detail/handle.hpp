#pragma once

#include <cstddef>
#include <memory>

namespace wirecall::detail {

[[noreturn]] void throw_null_reference();

/// The base of every reference type: copies refer to the same entity.
template <class Core>
class Handle {
 public:
  bool is_null() const { return core_ == nullptr; }
  friend bool operator==(const Handle&, const Handle&) = default;

 protected:
  Handle() = default;
  explicit Handle(std::shared_ptr<Core> core) : core_{std::move(core)} {}

  Core& core() const {
    if (is_null()) throw_null_reference();
    return *core_;
  }

 private:
  friend struct Access;
  std::shared_ptr<Core> core_;
};

/// How the library gets from a handle to its entity and back.
struct Access {
  template <class Core>
  static const std::shared_ptr<Core>& core(const Handle<Core>& handle) {
    if (handle.is_null()) throw_null_reference();
    return handle.core_;
  }

  template <class Public, class Core>
  static Public handle(std::shared_ptr<Core> core) {
    Public result{nullptr};
    result.core_ = std::move(core);
    return result;
  }
};

/// A pointer whose last copy calls `close`. Other pointers to the entity, such as the one that a listener is
/// given, keep only its memory.
template <class Core>
std::shared_ptr<Core> keep_open(std::shared_ptr<Core> core, void (Core::*close)() = &Core::close) {
  Core* entity = core.get();
  return {entity, [core = std::move(core), close](Core* closing) mutable {
            (closing->*close)();
            core.reset();  // now, rather than with the last weak pointer
          }};
}

}  // namespace wirecall::detail
