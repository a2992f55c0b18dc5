#pragma once

#include <string>
#include <vector>

#include <wirecall/dds/detail/handle.hpp>
#include <wirecall/dds/sample.hpp>
#include <wirecall/rpc/call_options.hpp>
#include <wirecall/rpc/future.hpp>

namespace wirecall::discovery {
struct EndpointData;
}

namespace wirecall::detail {
class EntityCore;

/// What one handle of a requester or a client adds to its calls.
struct CallSettings {
  CallOptions options;
  /// The request reader of the only instance to go to.
  std::optional<dds::GUID_t> target;
  bool is_feed = false;
  /// Is shown the request reader and the reply writer of the service that the call is about to go to, under
  /// the lock. What it returns ends the call instead.
  using Vet =
      std::function<std::exception_ptr(const discovery::EndpointData&, const discovery::EndpointData&)>;
  std::shared_ptr<const Vet> vet{};
};

struct ProxyAccess {
  template <class Proxy>
  static auto& settings(Proxy& proxy) {
    return proxy.call_settings_;
  }
};

}  // namespace wirecall::detail

namespace dds::rpc {

/// What requesters and repliers have in common (DDS-RPC 7.11.1.4.2). It is a reference type: a copy refers to
/// the same entity, which closes with its last handle. Any thread may call it. It also has `is_null` and
/// `==`.
class RPCEntity : public wirecall::detail::Handle<wirecall::detail::EntityCore> {
 public:
  /// Deletes the writer and the reader, after waiting for a running listener and, up to `Limits::max_linger`,
  /// for what was sent to be acknowledged. Waiting threads and futures get `dds::core::AlreadyClosedError`.
  void close();

  /// Creates the writer and the reader of an entity that is disabled or closed. Throws
  /// `dds::core::PreconditionNotMetError` if its group is not enabled.
  void enable();
  bool is_enabled() const;

  const std::string& get_service_name() const;

 protected:
  using Handle::Handle;
  RPCEntity() = default;
};

/// The part of a requester that finds its service (DDS-RPC 7.11.1.4.4). A service counts once a request can
/// reach it and its reply can come back. No call needs to wait for that: a request is queued until then.
class ServiceProxy : public RPCEntity {
 public:
  /// Later requests go to this instance only. Unbound, each goes to one instance, as the params' `balancing`
  /// says.
  void bind(const std::string& instance_name);
  void unbind();
  bool is_bound() const;
  std::string get_bound_instance_name() const;

  /// One name for each service; "" for one that has none.
  std::vector<std::string> get_discovered_service_instances() const;

  // Without a name, any instance will do, or the bound one if there is one. When the time is up these throw
  // `dds::core::TimeoutError`, which says what stands in the way.

  void wait_for_service(Duration max_wait = Duration::infinite());
  void wait_for_service(const std::string& instance_name);
  void wait_for_service(Duration max_wait, const std::string& instance_name);
  void wait_for_services(std::size_t count);
  void wait_for_services(Duration max_wait, std::size_t count);
  void wait_for_services(const std::vector<std::string>& instance_names);
  void wait_for_services(Duration max_wait, const std::vector<std::string>& instance_names);

  future<void> wait_for_service_async();
  future<void> wait_for_service_async(const std::string& instance_name);
  future<void> wait_for_services_async(std::size_t count);
  future<void> wait_for_services_async(const std::vector<std::string>& instance_names);

 protected:
  using RPCEntity::RPCEntity;
  ServiceProxy() = default;

 private:
  friend struct wirecall::detail::ProxyAccess;
  wirecall::detail::CallSettings call_settings_;
};

}  // namespace dds::rpc

namespace wirecall::detail {

/// The names and request readers of the instances that a call could go to, once there is one.
std::vector<std::pair<std::string, dds::GUID_t>> find_instances(const dds::rpc::ServiceProxy& proxy);

}  // namespace wirecall::detail
