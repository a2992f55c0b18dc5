#pragma once

#include <cstddef>
#include <memory>

#include <wirecall/transport/detail/fork.hpp>

namespace wirecall::detail {

[[noreturn]] void throw_null_reference();
[[noreturn]] void throw_inherited();

/// The base of every reference type: copies refer to the same entity.
template <class Core>
class Handle {
 public:
  bool is_null() const { return core_ == nullptr; }
  friend bool operator==(const Handle& a, const Handle& b) { return a.core_ == b.core_; }

 protected:
  Handle() = default;
  explicit Handle(std::shared_ptr<Core> core) : core_{std::move(core)} {}

  Core& core() const { return *checked(); }

 private:
  friend struct Access;
  const std::shared_ptr<Core>& checked() const {
    if (is_null()) throw_null_reference();
    if (birthplace_.is_inherited()) throw_inherited();
    return core_;
  }

  std::shared_ptr<Core> core_;
  transport::Birthplace birthplace_;
};

/// How the library gets from a handle to its entity and back.
struct Access {
  template <class Core>
  static const std::shared_ptr<Core>& core(const Handle<Core>& handle) {
    return handle.checked();
  }

  template <class Public, class Core>
  static Public handle(std::shared_ptr<Core> core) {
    Public result{nullptr};
    result.core_ = std::move(core);
    return result;
  }
};

/// A pointer whose last copy calls `close`. Other pointers to the entity, such as the one that a listener is
/// given, keep only its memory. A child of fork() leaves the entity as it is.
template <class Core>
std::shared_ptr<Core> keep_open(std::shared_ptr<Core> core, void (Core::*close)() = &Core::close) {
  Core* entity = core.get();
  return {entity,
          [core = std::move(core), close, birthplace = transport::Birthplace{}](Core* closing) mutable {
            if (birthplace.is_inherited()) return transport::keep_for_good(std::move(core));
            (closing->*close)();
            core.reset();  // now, rather than with the last weak pointer
          }};
}

}  // namespace wirecall::detail
