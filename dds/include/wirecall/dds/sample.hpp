#pragma once

#include <chrono>
#include <utility>

#include <wirecall/cdr/key_hash.hpp>
#include <wirecall/dds/sample_identity.hpp>
#include <wirecall/rtps/duration.hpp>

// The sample types of DDS-RPC 7.11.1.4.15 to 7.11.1.4.18.
namespace dds {

using Duration = wirecall::Duration;

enum class InstanceState { alive, disposed, no_writers };

struct SampleInfo {
  /// False for a reply that reports a remote exception, and for a notice of `instance_state`. The data then
  /// has its defaults, but for a notice's key members.
  bool valid_data = false;
  /// Whether an earlier `read` has returned this sample.
  bool was_read = false;
  InstanceState instance_state = InstanceState::alive;
  /// The key hash, which is the same for all samples of one instance. Zeros for a type without a key.
  wirecall::cdr::KeyHash instance{};
  /// For a request, what `send_reply` takes.
  SampleIdentity identity;
  /// For a reply, its request's identity.
  SampleIdentity related_identity;
  rpc::RemoteExceptionCode_t remote_exception = rpc::REMOTE_EX_OK;
  /// By the writer's clock. The epoch if it sent none.
  std::chrono::system_clock::time_point source_timestamp;
};

/// A received value and what is known about it.
template <class T>
class Sample {
 public:
  Sample() = default;
  Sample(const T& data, const SampleInfo& info) : data_(data), info_{info} {}
  Sample(T&& data, const SampleInfo& info) : data_{std::move(data)}, info_{info} {}

  T& data() { return data_; }
  const T& data() const { return data_; }
  SampleInfo& info() { return info_; }
  const SampleInfo& info() const { return info_; }
  const SampleIdentity& identity() const { return info_.identity; }
  const SampleIdentity& related_identity() const { return info_.related_identity; }

 private:
  T data_{};
  SampleInfo info_;
};

/// Refers to a value and an info that are kept elsewhere. A `Sample` converts to it, so a function that fills
/// a `SampleRef` fills either.
template <class T>
class SampleRef {
 public:
  SampleRef(T& data, SampleInfo& info) : data_{&data}, info_{&info} {}
  SampleRef(Sample<T>& sample) : SampleRef{sample.data(), sample.info()} {}

  T& data() const { return *data_; }
  SampleInfo& info() const { return *info_; }
  const SampleIdentity& identity() const { return info_->identity; }
  const SampleIdentity& related_identity() const { return info_->related_identity; }

  /// A copy that outlives what this refers to.
  operator Sample<T>() const { return {*data_, *info_}; }

 private:
  T* data_;
  SampleInfo* info_;
};

/// A value to send, and once sent its identity.
template <class T>
class WriteSample {
 public:
  WriteSample() = default;
  explicit WriteSample(const T& data) : data_(data) {}
  explicit WriteSample(T&& data) : data_{std::move(data)} {}

  T& data() { return data_; }
  const T& data() const { return data_; }
  const SampleIdentity& identity() const { return identity_; }
  void identity(const SampleIdentity& value) { identity_ = value; }

 private:
  T data_{};
  SampleIdentity identity_;
};

/// A `WriteSample` whose value is kept elsewhere.
template <class T>
class WriteSampleRef {
 public:
  explicit WriteSampleRef(T& data) : data_{&data} {}

  T& data() const { return *data_; }
  const SampleIdentity& identity() const { return identity_; }
  void identity(const SampleIdentity& value) { identity_ = value; }

 private:
  T* data_;
  SampleIdentity identity_;
};

}  // namespace dds
