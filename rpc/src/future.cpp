#include <wirecall/rpc/promise.hpp>

namespace wirecall::detail {

FutureBase::FutureBase(std::shared_ptr<Outcome> outcome) noexcept : outcome_{std::move(outcome)} {}
FutureBase::FutureBase(const FutureBase& other) noexcept = default;
FutureBase& FutureBase::operator=(const FutureBase& other) noexcept = default;
FutureBase& FutureBase::operator=(FutureBase&& other) noexcept = default;
FutureBase::~FutureBase() = default;

void FutureBase::wait() const { wait_for(Duration::infinite()); }

std::future_status FutureBase::wait_for(Duration max_wait) const {
  return OutcomeAccess::outcome(*this)->await(max_wait) ? std::future_status::ready
                                                        : std::future_status::timeout;
}

}  // namespace wirecall::detail

dds::rpc::future<void> wirecall::ready() {
  dds::rpc::promise<void> promise;
  promise.set_value();
  return promise.get_future();
}
