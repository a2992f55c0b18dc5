#pragma once

#include <wirecall/dds/detail/type_support_for.hpp>
#include <wirecall/dds/detail/untyped.hpp>

namespace wirecall {

/// Publishes values of `T` on a topic. See also `Endpoint` and `UntypedWriter`.
template <SampleType T>
class DataWriter : public detail::UntypedWriter {
 public:
  /// A participant can stand for the publisher, and a name for the topic.
  DataWriter(const Publisher& publisher, const Topic& topic, const DataWriterQos& qos = {})
    requires(!detail::Dynamic<T>)
      : UntypedWriter{publisher, topic, qos, detail::type_support_for<T>} {}
  /// For `DynamicData` of that type.
  DataWriter(const Publisher& publisher, const Topic& topic, const DynamicType& type,
             const DataWriterQos& qos = {})
    requires detail::Dynamic<T>
      : UntypedWriter{publisher, topic, qos, *detail::type_support_of(type)} {}
  explicit DataWriter(std::nullptr_t) {}

  /// Sends on the calling thread. If a history is full it waits for `max_blocking_time`, and then throws
  /// `dds::core::TimeoutError` with nothing sent.
  dds::SampleIdentity write(const T& value) { return write_untyped(&value); }

  // For a keyed type. Each names an instance by the key members of a value, and is sent as a write is.

  /// The instance has ceased to exist, for all writers, until one writes it again.
  void dispose(const T& key) { retire(&key, dds::InstanceState::disposed); }
  /// This writer has no more to say of the instance, as closing says of all.
  void unregister_instance(const T& key) { retire(&key, dds::InstanceState::no_writers); }
};

}  // namespace wirecall
