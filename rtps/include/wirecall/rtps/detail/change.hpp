#pragma once

#include <functional>
#include <memory>
#include <optional>

#include <wirecall/cdr/detail/recycler.hpp>
#include <wirecall/rtps/detail/wire.hpp>

namespace wirecall::rtps {

using KeyHash = std::array<std::uint8_t, 16>;

/// What a sample is to the call that it belongs to. Ours only.
struct CallNote {
  enum class Kind : std::uint32_t {
    /// A request whose caller awaits one answer, or with a `count` that many results of a feed at first.
    request = 1,
    /// The result of a feed that follows `count` others.
    result,
    // The rest are control samples, whose payload means nothing. The related identity names the call.
    cancel,
    /// The caller has room for `count` results in all.
    credit,
    /// The feed has ended after `count` results.
    end,
    /// The request has not run and will not.
    busy,
    /// The same, and the service takes no more. It need name no call.
    leaving,
  };

  Kind kind{};
  std::uint32_t count = 0;
  /// Until the caller gives up. It is worked out anew each time the sample is sent.
  Duration time_left = Duration::infinite();

  bool is_control() const { return kind != Kind::request && kind != Kind::result; }
  friend bool operator==(const CallNote&, const CallNote&) = default;
};

/// What travels beside a sample's payload.
struct InlineQos {
  static constexpr std::uint8_t disposed = 1;
  static constexpr std::uint8_t unregistered = 2;

  std::optional<KeyHash> key_hash;
  std::optional<SampleIdentity> related_identity;
  /// The RemoteExceptionCode_t of a reply whose type has no place for it. Ours only.
  std::uint32_t remote_exception = 0;
  /// Zero for data. Otherwise the payload, if there is one, is only a key, unless `status_has_value` is set.
  std::uint8_t status = 0;
  /// The payload is a whole value, which was written together with the status. Cyclone can do that.
  bool status_has_value = false;

  std::optional<CallNote> call;

  bool is_key_only() const { return status != 0 && !status_has_value; }
  bool empty() const {
    return !call && !related_identity && !key_hash && remote_exception == 0 && status == 0;
  }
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
  /// When its call's time is up, by this participant's clock.
  Instant deadline = never;

  SequenceNumber sequence_number() const { return identity.sequence_number; }
};

/// A written change is serialized once and shared by every reader it is for.
using SharedChange = std::shared_ptr<const Change>;

/// The same change with another payload.
inline SharedChange with_payload(const Change& change, Buffer payload) {
  return recycled::make_shared<Change>(Change{change.identity, change.timestamp, change.qos, change.instance,
                                              change.expiry, std::move(payload), change.deadline});
}

struct NoneIsExempt {
  constexpr bool operator()(const auto& /*element*/) const { return false; }
};

/// The element of `history` that `change` replaces under keep-last `depth`: the oldest value of its instance.
/// The end if there is none. `project` gives a pointer to an element's change. Elements that `is_exempt`
/// selects are neither counted nor replaced.
template <class History, class Project = std::identity, class IsExempt = NoneIsExempt>
auto displaced_by_keep_last(History& history, const Change& change, std::optional<std::size_t> depth,
                            Project project = {}, IsExempt is_exempt = {}) {
  if (!depth || history.size() < *depth) return history.end();
  auto oldest = history.end();
  std::size_t kept = 0;
  for (auto it = history.begin(); it != history.end(); ++it) {
    if (std::invoke(project, *it)->instance != change.instance || is_exempt(*it)) continue;
    if (kept == 0) oldest = it;
    if (++kept == *depth) return oldest;
  }
  return history.end();
}

}  // namespace wirecall::rtps
