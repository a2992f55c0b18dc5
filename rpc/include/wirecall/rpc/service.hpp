#pragma once

#include <wirecall/dds/data_reader.hpp>
#include <wirecall/dds/data_writer.hpp>
#include <wirecall/rpc/detail/untyped.hpp>

namespace wirecall::detail {
class ServerCore;
}

namespace dds::rpc {

/// See `EntityParams`. The topics are the interface's name, the service name, and `Request` or `Reply`.
class ServiceParams : public wirecall::detail::EntityParams<ServiceParams> {
 public:
  /// In the Enhanced mapping, serves each base interface on endpoints of its own rather than through topic
  /// aliases, which other stacks ignore. The Basic mapping always does.
  ServiceParams& base_endpoints(bool value) { return set(settings_.base_endpoints, value); }
  bool base_endpoints() const { return settings_.base_endpoints; }
};

class ServerParams {
 public:
  /// For the services that are given none.
  ServerParams& default_service_params(ServiceParams value) {
    default_service_params_ = std::move(value);
    return *this;
  }
  const ServiceParams& default_service_params() const { return default_service_params_; }

  /// The server starts so many threads, which serve until it closes. `run` then adds its own. Default: none.
  ServerParams& pool(std::size_t threads, wirecall::ThreadSettings settings = {}) {
    pool_ = threads;
    pool_settings_ = std::move(settings);
    return *this;
  }
  std::size_t pool() const { return pool_; }
  const wirecall::ThreadSettings& pool_settings() const { return pool_settings_; }

 private:
  ServiceParams default_service_params_;
  std::size_t pool_ = 0;
  wirecall::ThreadSettings pool_settings_;
};

/// Runs the operations of its services (DDS-RPC 7.11.1.5.3). It is a reference type that any thread may call,
/// though no signal handler. It closes with its last handle.
class Server : public wirecall::detail::Handle<wirecall::detail::ServerCore> {
 public:
  Server() : Server{ServerParams{}} {}
  explicit Server(const ServerParams& params);
  explicit Server(std::nullptr_t) {}

  /// Serves on this thread until `stop`, `close` or the end of `max_wait`; with zero, only a request or so
  /// that is already there. If several threads run, operations run in parallel.
  void run(Duration max_wait = Duration::infinite());

  /// Makes `run` return once its operation has, or the next `run` if there is none now. The services stay
  /// open.
  void stop();

  /// As `ServiceEndpoint::drain`, for all its services at once, and then closes.
  bool drain(Duration max_wait);

  /// Closes the services, and makes every `run` return.
  void close();
};

enum class ServiceStatus { CLOSED, PAUSED, RUNNING };
using enum ServiceStatus;

/// What every generated Service is (DDS-RPC 7.11.1.5.2). See also `RPCEntity`; closing cancels running
/// operations and waits for them.
class ServiceEndpoint : public RPCEntity {
 public:
  /// No operation starts until `resume`. Requests wait meanwhile.
  void pause();
  void resume();
  ServiceStatus status() const;

  /// Has its callers turn to other instances, ends the calls that it has, and closes, when done or after
  /// `max_wait`. Returns whether it was done. If no thread runs its server, this one does. No operation may
  /// call it.
  bool drain(Duration max_wait);
  /// The same without waiting, for an event loop. It does not close: do that when the future is ready.
  future<bool> drain_async(Duration max_wait);

  /// As given, with the defaults filled in and the QoS as it is now.
  ServiceParams get_service_params() const;

  /// `TReq` and `TRep` are the interface's types, or those of a base that has endpoints of its own.
  /// Null while the service is not enabled.
  template <class TReq>
  wirecall::DataReader<TReq> get_request_datareader() const {
    return wirecall::detail::reader_as<TReq>(core());
  }
  template <class TRep>
  wirecall::DataWriter<TRep> get_reply_datawriter() const {
    return wirecall::detail::writer_as<TRep>(core());
  }

 protected:
  explicit ServiceEndpoint(wirecall::detail::EntityPointer entity) : RPCEntity{std::move(entity)} {}
};

}  // namespace dds::rpc
