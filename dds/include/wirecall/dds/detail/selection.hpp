#pragma once

#include <cstdint>
#include <optional>

#include <wirecall/dds/sample_identity.hpp>

namespace wirecall::detail {

/// Which of a reader's samples are meant, and how far a pass over them has got.
struct Selection {
  enum class Access { take, read, read_unread };

  Access access = Access::take;
  std::optional<dds::SampleIdentity> related{};

  /// Samples are numbered as they arrive. A pass ends with those that were there when it began.
  std::uint64_t next = 0;
  std::optional<std::uint64_t> end{};
};

}  // namespace wirecall::detail
