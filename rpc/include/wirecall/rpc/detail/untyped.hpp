#pragma once

#include <exception>

#include <wirecall/dds/data_reader.hpp>
#include <wirecall/dds/data_writer.hpp>
#include <wirecall/rpc/entity.hpp>
#include <wirecall/rpc/errors.hpp>
#include <wirecall/rpc/params.hpp>

// The parts of Requester and Replier that do not depend on their types.
namespace wirecall::detail {

struct ServiceTypes;
using EntityPointer = std::shared_ptr<EntityCore>;

/// Calls an entity's listener, and returns whether to be called again. Its pointer does not keep the entity
/// open.
using Dispatch = std::function<bool(EntityPointer)>;

[[noreturn]] void throw_listener_mismatch();

/// Throws the exception that stands for the code, unless that is REMOTE_EX_OK. Without a message it has its
/// own.
void throw_remote_exception(dds::rpc::RemoteExceptionCode_t code, std::string_view message = {});

/// Decodes the reply of a known outcome, or throws its error.
void extract_reply(Outcome& outcome, void* reply, dds::SampleInfo& info);

/// Makes a feed's next result the one that `extract_reply` decodes. False at its end. Throws its error.
bool advance_feed(Outcome& outcome);

/// The listener as the type that the entity needs, or null if there is none.
template <class Listener>
Listener* listener_as(dds::rpc::ListenerBase* listener) {
  auto* typed = dynamic_cast<Listener*>(listener);
  if (listener != nullptr && typed == nullptr) throw_listener_mismatch();
  return typed;
}

/// The samples that have arrived for a requester or a replier.
class Inbox {
 public:
  using Access = Selection::Access;

  explicit Inbox(EntityCore& entity) : entity_{entity} {}

  /// One sample. A remote exception is thrown rather than returned.
  template <class T>
  bool one(Selection selection, Duration max_wait, dds::SampleRef<T> sample) const {
    if (!fetch(selection, max_wait, &sample.data(), sample.info())) return false;
    throw_remote_exception(sample.info().remote_exception);
    return true;
  }

  template <class T>
  dds::LoanedSamples<T> many(Selection selection, std::size_t max_count) const {
    return collect<T>(max_count,
                      [&](void* value, dds::SampleInfo& info) { return fetch(selection, {}, value, info); });
  }

  /// Takes what there is once there are `min_count`, or when the time is up.
  template <class T>
  dds::LoanedSamples<T> receive(std::size_t min_count, std::size_t max_count, Duration max_wait) const {
    wait({Access::take}, std::min(min_count, max_count), max_wait);
    return many<T>({Access::take}, max_count);
  }

  bool wait(const Selection& selection, std::size_t min_count, Duration max_wait) const;
  bool fetch(Selection& selection, Duration max_wait, void* value, dds::SampleInfo& info) const;
  bool receive_nondata_samples(bool enable) const;

 private:
  EntityCore& entity_;
};

/// Null for `DynamicData`, which stands for whichever type the entity has.
template <class T>
constexpr const TypeSupport* compiled_type() {
  if constexpr (Dynamic<T>) {
    return nullptr;
  } else {
    return &type_support_for<T>;
  }
}

/// The entity's endpoint of that type: null unless the entity is enabled. Throws if it has none.
std::shared_ptr<EndpointCore> writer_of(EntityCore& entity, const TypeSupport* type);
std::shared_ptr<EndpointCore> reader_of(EntityCore& entity, const TypeSupport* type);

template <class T>
DataWriter<T> writer_as(EntityCore& entity) {
  return Access::handle<DataWriter<T>>(writer_of(entity, compiled_type<T>()));
}

template <class T>
DataReader<T> reader_as(EntityCore& entity) {
  return Access::handle<DataReader<T>>(reader_of(entity, compiled_type<T>()));
}

class UntypedRequester : public dds::rpc::ServiceProxy {
 public:
  /// As given, with the defaults filled in and the QoS as it is now.
  dds::rpc::RequesterParams get_requester_params() const;

 protected:
  UntypedRequester() = default;
  UntypedRequester(const dds::rpc::RequesterParams& params, const ServiceTypes& types, Dispatch dispatch);

  Duration timeout() const;
  dds::SampleIdentity send(const void* request);
  void send_oneway(const void* request);
  std::shared_ptr<Outcome> call(const void* request, const CallOptions& options);
  std::shared_ptr<Outcome> call_with(const void* request, const CallSettings& settings);
};

class UntypedReplier : public dds::rpc::RPCEntity {
 public:
  /// As given, with the defaults filled in and the QoS as it is now.
  dds::rpc::ReplierParams get_replier_params() const;

  /// Ends a request with a remote exception, which the caller throws. In the Enhanced mapping only wirecall
  /// callers can be told; others get no reply.
  void send_error(dds::rpc::RemoteExceptionCode_t code, const dds::SampleIdentity& related_id);

 protected:
  UntypedReplier() = default;
  UntypedReplier(const dds::rpc::ReplierParams& params, const ServiceTypes& types, Dispatch dispatch);

  /// Returns the identity of the reply, which is unknown if its caller has gone.
  dds::SampleIdentity send(const void* reply, const dds::SampleIdentity& related_id);
};

}  // namespace wirecall::detail
