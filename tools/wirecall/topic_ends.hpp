#pragma once

#include "session.hpp"

namespace wirecall::command {

/// The writers and the readers of a plain topic in one domain.
struct TopicEnds {
  /// If no topic has the name as it is given, it may be a name of ROS 2, whose "/chatter" is "rt/chatter".
  TopicEnds(const Session& session, const std::string& given);

  bool is_empty() const { return writers.empty() && readers.empty(); }

  struct Conflict {
    SharedEndpoint writer;
    SharedEndpoint reader;
    Mismatch mismatch;
  };
  /// The pairs that do not match. It waits for their types. Partitions are there to keep endpoints apart, so
  /// they count only if they leave one of the two with nobody.
  std::vector<Conflict> conflicts(const Session& session) const;

  /// As DDS has it.
  std::string name;
  std::vector<SharedEndpoint> writers;
  std::vector<SharedEndpoint> readers;
};

}  // namespace wirecall::command
