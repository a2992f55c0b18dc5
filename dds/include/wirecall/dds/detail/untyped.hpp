#pragma once

#include <functional>

#include <wirecall/dds/detail/selection.hpp>
#include <wirecall/dds/detail/type_support.hpp>
#include <wirecall/dds/endpoint.hpp>
#include <wirecall/dds/loaned_samples.hpp>

// The members of DataWriter and DataReader that do not depend on the type.
namespace wirecall::detail {

class UntypedWriter : public Endpoint {
 public:
  DataWriterQos qos() const;
  /// Throws `dds::core::ImmutablePolicyError`, naming the policy, if one that is fixed differs.
  void set_qos(const DataWriterQos& qos);

  /// Waits until every reliable reader has all that was written for it.
  bool wait_for_acknowledgments(Duration max_wait);

  /// Shows that the writer and its participant are alive, as a write does. It matters for manual liveliness.
  void assert_liveliness();

 protected:
  UntypedWriter() = default;
  UntypedWriter(const Publisher& publisher, const Topic& topic, const DataWriterQos& qos,
                const TypeSupport& type);

  dds::SampleIdentity write_untyped(const void* value);
  void retire(const void* key, dds::InstanceState state);
};

class UntypedReader : public Endpoint {
 public:
  DataReaderQos qos() const;
  /// Throws `dds::core::ImmutablePolicyError`, naming the policy, if one that is fixed differs.
  void set_qos(const DataReaderQos& qos);

  /// Waits for a sample that has not been read.
  bool wait_for_data(Duration max_wait);

  /// Whether it arrives as a sample without data that an instance was disposed, or has lost its last writer.
  /// Off at first. Returns the earlier setting.
  bool receive_nondata_samples(bool enable);

  /// Has `listener` called on the participant's listener thread when samples arrive, or are there already.
  /// Once this returns, an earlier listener is not running and is not called again. An empty one only removes
  /// it.
  void on_data_available(std::function<void()> listener);

 protected:
  UntypedReader() = default;
  UntypedReader(const Subscriber& subscriber, const Topic& topic, const DataReaderQos& qos,
                const TypeSupport& type);

  bool fetch(Selection& selection, void* value, dds::SampleInfo& info);
};

/// Gathers what `fetch(value, info)` yields.
template <class T, class Fetch>
dds::LoanedSamples<T> collect(std::size_t max_count, Fetch&& fetch) {
  std::vector<dds::Sample<T>> samples;
  while (samples.size() < max_count) {
    dds::Sample<T>& sample = samples.emplace_back();
    if (fetch(&sample.data(), sample.info())) continue;
    samples.pop_back();
    break;
  }
  return dds::LoanedSamples<T>{std::move(samples)};
}

}  // namespace wirecall::detail
