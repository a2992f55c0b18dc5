#pragma once

#include <wirecall/dds/detail/type_support_for.hpp>
#include <wirecall/dds/detail/untyped.hpp>

namespace wirecall {

/// Receives values of `T` from a topic, each writer's in order. See also `Endpoint` and `UntypedReader`.
template <SampleType T>
class DataReader : public detail::UntypedReader {
 public:
  /// A participant can stand for the subscriber, and a name for the topic.
  DataReader(const Subscriber& subscriber, const Topic& topic, const DataReaderQos& qos = {})
    requires(!detail::Dynamic<T>)
      : UntypedReader{subscriber, topic, qos, detail::type_support_for<T>} {}
  /// For `DynamicData` of that type.
  DataReader(const Subscriber& subscriber, const Topic& topic, const DynamicType& type,
             const DataReaderQos& qos = {})
    requires detail::Dynamic<T>
      : UntypedReader{subscriber, topic, qos, *detail::type_support_of(type)} {}
  explicit DataReader(std::nullptr_t) {}

  /// Removes the oldest samples and returns them.
  dds::LoanedSamples<T> take(std::size_t max_count = dds::LENGTH_UNLIMITED) {
    return collect({detail::Selection::Access::take}, max_count);
  }

  /// Returns the oldest samples, read before or not, and leaves them in the history.
  dds::LoanedSamples<T> read(std::size_t max_count = dds::LENGTH_UNLIMITED) {
    return collect({detail::Selection::Access::read}, max_count);
  }

 private:
  dds::LoanedSamples<T> collect(detail::Selection selection, std::size_t max_count) {
    return detail::collect<T>(
        max_count, [&](void* value, dds::SampleInfo& info) { return fetch(selection, value, info); });
  }
};

}  // namespace wirecall
