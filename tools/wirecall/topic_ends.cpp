#include "topic_ends.hpp"

#include <set>

#include <wirecall/discovery/detail/matching.hpp>

namespace wirecall::command {

TopicEnds::TopicEnds(const Session& session, const std::string& given) {
  const std::vector<SharedEndpoint> endpoints = session.endpoints();
  const std::string relative = given.substr(given.starts_with('/') ? 1 : 0);
  for (const std::string& candidate : {given, "rt/" + relative, relative}) {
    name = candidate;
    for (const SharedEndpoint& it : endpoints) {
      if (share_topic(*it, {.topic_name = name})) (it->is_writer() ? writers : readers).push_back(it);
    }
    if (!is_empty()) return;
  }
}

std::vector<TopicEnds::Conflict> TopicEnds::conflicts(const Session& session) const {
  std::vector<Conflict> found;
  std::set<rtps::Guid> matched;
  session.listen(std::chrono::seconds{2}, [&](detail::Node& node) {
    found.clear();
    matched.clear();
    bool is_pending = false;
    for (const SharedEndpoint& writer : writers) {
      for (const SharedEndpoint& reader : readers) {
        if (!share_topic(*writer, *reader)) continue;
        const discovery::Verdict verdict = judge(*writer, *reader, node.discovery().types());
        is_pending = is_pending || verdict.is_pending;
        verdict.mismatch ? found.push_back({writer, reader, *verdict.mismatch})
                         : matched.insert({writer->guid, reader->guid});
      }
    }
    return !is_pending;
  });
  std::erase_if(found, [&](const Conflict& it) {
    return it.mismatch.policy == "PARTITION" && matched.contains(it.writer->guid) &&
           matched.contains(it.reader->guid);
  });
  return found;
}

}  // namespace wirecall::command
