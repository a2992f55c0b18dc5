#pragma once

#include <wirecall/dds/detail/type_support_for.hpp>
#include <wirecall/dds/detail/untyped.hpp>

namespace wirecall {

/// Publishes values of `T` on a topic. See also `Endpoint` and `UntypedWriter`.
template <cdr::WireType T>
class DataWriter : public detail::UntypedWriter {
 public:
  /// A participant can stand for the publisher, and a name for the topic.
  DataWriter(const Publisher& publisher, const Topic& topic, const DataWriterQos& qos = {})
      : UntypedWriter{publisher, topic, qos, detail::type_support_for<T>} {}
  explicit DataWriter(std::nullptr_t) {}

  /// Sends on the calling thread. If a history is full it waits for `max_blocking_time`, and then throws
  /// `dds::core::TimeoutError` with nothing sent.
  dds::SampleIdentity write(const T& value) { return write_untyped(&value); }
};

}  // namespace wirecall
