#pragma once

#include <optional>
#include <string_view>

#include <wirecall/xtypes/mapping.hpp>

namespace wirecall {
struct QosProfile;
}

// What generated code says of an interface. It sets members by name, so more can be added.
namespace wirecall::generated {

/// From @DDSRequestTopic and @DDSReplyTopic. Empty where there is none.
struct Topics {
  std::string_view request{};
  std::string_view reply{};
};

struct Interface {
  /// With underscores between its modules. Empty for a pair of types.
  std::string_view name{};
  std::string_view scoped_name{};
  /// Only where the types do not show it.
  std::optional<Mapping> mapping{};
  /// Its own operations that are feeds, each followed by a space.
  std::string_view feeds{};
  /// The same for those that are idempotent.
  std::string_view idempotent{};
  Topics topics{};
  /// From @Qos. The loader is named only then, so that other programs do not link it.
  std::string_view request_profile{};
  std::string_view reply_profile{};
  QosProfile (*load_profile)(std::string_view url, std::string_view topic_name) = nullptr;
};

struct Operation {
  /// From @idempotent.
  bool idempotent = false;
};

/// The support classes of all an interface's ancestors.
template <class... Supports>
struct Bases {};

}  // namespace wirecall::generated
