#pragma once

#include <wirecall/dds/errors.hpp>
#include <wirecall/dds/sample_identity.hpp>

namespace dds::rpc {

/// The service reported that a request failed (DDS-RPC 7.11.1.3). A `SimpleReplierListener` that throws one
/// of the five below has it thrown at the caller; only the code travels.
class RemoteException : public core::Exception {
 public:
  RemoteExceptionCode_t code() const { return code_; }

 protected:
  RemoteException(RemoteExceptionCode_t code, const std::string& what) : Exception{what}, code_{code} {}

 private:
  RemoteExceptionCode_t code_;
};

struct RemoteUnsupportedError : RemoteException {
  explicit RemoteUnsupportedError(const std::string& what = "the service does not support the operation")
      : RemoteException{REMOTE_EX_UNSUPPORTED, what} {}
};

struct RemoteInvalidArgumentError : RemoteException {
  explicit RemoteInvalidArgumentError(
      const std::string& what = "the service found the request invalid, or not of its type")
      : RemoteException{REMOTE_EX_INVALID_ARGUMENT, what} {}
};

struct RemoteOutOfResourcesError : RemoteException {
  explicit RemoteOutOfResourcesError(const std::string& what = "the service ran out of resources")
      : RemoteException{REMOTE_EX_OUT_OF_RESOURCES, what} {}
};

struct RemoteUnknownOperationError : RemoteException {
  explicit RemoteUnknownOperationError(const std::string& what = "the service does not know the operation")
      : RemoteException{REMOTE_EX_UNKNOWN_OPERATION, what} {}
};

struct RemoteUnknownExceptionError : RemoteException {
  explicit RemoteUnknownExceptionError(
      const std::string& what = "the service's handler failed; its log says why")
      : RemoteException{REMOTE_EX_UNKNOWN_EXCEPTION, what} {}
};

}  // namespace dds::rpc

namespace wirecall {

/// The call's stop token was stopped.
struct CancelledError : dds::core::Exception {
  using Exception::Exception;
};

/// How far a call that failed had got. After any but the last it is safe to call again.
enum class Fate {
  /// No service was found. The error names the nearest mismatch.
  no_service,
  /// The request did not leave, for another reason.
  never_sent,
  /// Every instance was busy, and none ran it.
  refused,
  may_have_run,
};

/// For what a call threw. Of any other error it says `may_have_run`.
Fate fate_of(const std::exception& error);

}  // namespace wirecall
