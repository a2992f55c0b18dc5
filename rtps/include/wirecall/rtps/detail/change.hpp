#pragma once

#include <functional>
#include <memory>
#include <optional>

#include <wirecall/rtps/detail/wire.hpp>

namespace wirecall::rtps {

using KeyHash = std::array<std::uint8_t, 16>;

/// What travels beside a sample's payload.
struct InlineQos {
  static constexpr std::uint8_t disposed = 1;
  static constexpr std::uint8_t unregistered = 2;

  std::optional<KeyHash> key_hash;
  std::optional<SampleIdentity> related_identity;
  /// The RemoteExceptionCode_t of a reply whose type has no place for it. Ours only.
  std::uint32_t remote_exception = 0;
  /// Zero for data. Otherwise the payload, if there is one, is only a key.
  std::uint8_t status = 0;

  bool empty() const { return !key_hash && !related_identity && remote_exception == 0 && status == 0; }
  friend bool operator==(const InlineQos&, const InlineQos&) = default;
};

/// One sample in a history: RTPS's CacheChange.
struct Change {
  SampleIdentity identity;
  Timestamp timestamp{};
  InlineQos qos;
  /// Which instance this is a value of, for keep-last histories. All zeros for a keyless type.
  KeyHash instance{};
  /// From then on it is not sent, and a reader that asks for it gets a GAP.
  Instant expiry = never;
  /// The encapsulation header and the data.
  Buffer payload;

  SequenceNumber sequence_number() const { return identity.sequence_number; }
};

/// A written change is serialized once and shared by every reader it is for.
using SharedChange = std::shared_ptr<const Change>;

/// The element of `history` that `change` replaces under keep-last `depth`: the oldest value of its instance.
/// The end if there is none. `project` gives a pointer to an element's change.
template <class History, class Project = std::identity>
auto displaced_by_keep_last(History& history, const Change& change, std::optional<std::size_t> depth,
                            Project project = {}) {
  if (!depth || history.size() < *depth) return history.end();
  auto oldest = history.end();
  std::size_t kept = 0;
  for (auto it = history.begin(); it != history.end(); ++it) {
    if (std::invoke(project, *it)->instance != change.instance) continue;
    if (kept == 0) oldest = it;
    if (++kept == *depth) return oldest;
  }
  return history.end();
}

}  // namespace wirecall::rtps
