#include "fate.hpp"

namespace wirecall {
namespace detail {
namespace {

template <class... Errors>
void throw_if_among(const std::exception& error) {
  ((dynamic_cast<const Errors*>(&error) != nullptr ? throw CallError<Errors>{Fate::never_sent, error.what()}
                                                   : void()),
   ...);
}

}  // namespace

void rethrow_as_never_sent() {
  using namespace dds::core;
  try {
    throw;
  } catch (const Exception& error) {
    throw_if_among<AlreadyClosedError, InvalidArgumentError, NotEnabledError, OutOfResourcesError,
                   TimeoutError>(error);
    throw;
  }
}

const char* in_words(Fate fate) {
  return fate == Fate::may_have_run ? "the request was sent and may have run"
         : fate == Fate::refused    ? "the request did not run"
                                    : "the request was never sent";
}

}  // namespace detail

Fate fate_of(const std::exception& error) {
  const auto* known = dynamic_cast<const detail::HasFate*>(&error);
  return known != nullptr ? known->fate : Fate::may_have_run;
}

}  // namespace wirecall
