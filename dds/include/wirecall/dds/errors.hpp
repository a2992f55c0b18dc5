#pragma once

#include <stdexcept>

// Local errors, named as in the DDS C++ PSM. `what()` gives the cause and the remedy.
namespace dds::core {

/// The base of all that wirecall throws.
struct Exception : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A failure that has no more specific class, such as a socket that cannot be opened.
struct Error : Exception {
  using Exception::Exception;
};

/// The entity, or its participant, was closed.
struct AlreadyClosedError : Exception {
  using Exception::Exception;
};

/// The entity was created disabled and has not been enabled.
struct NotEnabledError : Exception {
  using Exception::Exception;
};

/// The handle is null or was moved from.
struct NullReferenceError : Exception {
  using Exception::Exception;
};

struct InvalidArgumentError : Exception {
  using Exception::Exception;
};

/// A policy that is fixed at creation was to be changed.
struct ImmutablePolicyError : Exception {
  using Exception::Exception;
};

/// A policy does not suit the entity or its other policies.
struct InconsistentPolicyError : Exception {
  using Exception::Exception;
};

/// One of `wirecall::Limits` was reached.
struct OutOfResourcesError : Exception {
  using Exception::Exception;
};

struct PreconditionNotMetError : Exception {
  using Exception::Exception;
};

struct TimeoutError : Exception {
  using Exception::Exception;
};

/// The standard has it and wirecall does not.
struct UnsupportedError : Exception {
  using Exception::Exception;
};

}  // namespace dds::core
