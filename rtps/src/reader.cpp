#include <wirecall/rtps/detail/reader.hpp>

namespace wirecall::rtps {

Reader::Reader(Router& router, EntityId id, Listener& listener, std::optional<Moment> creation)
    : router_{router}, guid_{router.context().prefix, id}, listener_{listener}, creation_{creation} {}

Reader::~Reader() {
  writers_.clear();
  router_.forget_counts(guid_.entity);
}

void Reader::match(const RemoteEndpoint& writer) {
  SequenceNumber next{1};
  const auto lost = std::ranges::find(lost_writers_, writer.guid(), &SampleIdentity::writer);
  if (lost != lost_writers_.end()) {
    next = lost->sequence_number;
    lost_writers_.erase(lost);
  }
  writers_.try_emplace(writer.guid(), *this, writer, next);
}

void Reader::unmatch(const Guid& writer) {
  std::erase(blocked_, writer);
  writers_.erase(writer);
}

void Reader::remember(const Guid& writer) {
  const auto it = writers_.find(writer);
  if (it == writers_.end()) return;
  if (lost_writers_.size() >= router_.context().limits.max_lost_writers)
    lost_writers_.erase(lost_writers_.begin());
  lost_writers_.push_back({writer, it->second.next()});
}

bool Reader::is_proven(const Guid& writer) const {
  const auto it = writers_.find(writer);
  return it != writers_.end() && it->second.is_proven();
}

void Reader::resume() {
  if (blocked_.empty()) return;
  // The first in line may take all the room there is, so it goes to the back for next time.
  const std::vector<Guid> waiting = std::exchange(blocked_, {});
  for (const Guid& writer : waiting) writers_.at(writer).resume();
  if (!blocked_.empty() && blocked_.front() == waiting.front()) {
    std::rotate(blocked_.begin(), blocked_.begin() + 1, blocked_.end());
  }
}

void Reader::acknowledge_now() {
  for (auto& [guid, proxy] : writers_) proxy.acknowledge_now();
}

}  // namespace wirecall::rtps
