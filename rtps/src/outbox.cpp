#include <limits>

#include <wirecall/rtps/detail/outbox.hpp>

namespace wirecall::rtps {

Outbox::Outbox(const Context& context, DatagramSink& sink)
    : sink_{sink}, builder_{sink, context.prefix, context.vendor} {}

std::shared_ptr<Link> Outbox::link_to(const std::shared_ptr<Peer>& peer, const Locator& locator,
                                      Link::Traffic traffic) {
  std::erase_if(peer->links, [](const auto& link) { return link.expired(); });
  for (const auto& known : peer->links) {
    auto link = known.lock();
    if (link->locator() == locator && link->traffic() == traffic) return link;
  }
  auto link = std::make_shared<Link>(*this, peer, locator, traffic, sink_.max_datagram_size(locator));
  peer->links.push_back(link);
  return link;
}

void Outbox::send_unreliably(const Locator& to, const GuidPrefix& participant, const Data& data,
                             Timestamp timestamp, unsigned interface) {
  // Whole even if IP must fragment it: Cyclone cannot receive SPDP as DATA_FRAG.
  builder_.begin(to, participant, std::numeric_limits<std::size_t>::max(), interface);
  builder_.add(data, timestamp);
  builder_.flush();
}

void Outbox::mark_urgent(Link& link) {
  if (!std::exchange(link.is_urgent_, true)) urgent_.push_back(link.shared_from_this());
}

void Outbox::mark_timed(Link& link, Instant deadline) {
  link.deadline_ = deadline;
  next_timeout_ = std::min(next_timeout_, deadline);
  if (!std::exchange(link.is_timed_, true)) timed_.push_back(link.shared_from_this());
}

void Outbox::mark_held(Link& link, Instant now) {
  constexpr std::chrono::microseconds longest_hold{500};
  next_timeout_ = std::min(next_timeout_, now + longest_hold);
  if (!std::exchange(link.is_held_, true)) held_.push_back(link.shared_from_this());
}

void Outbox::release_held() {
  for (const auto& link : held_) {
    link->is_held_ = false;
    mark_urgent(*link);
  }
  held_.clear();
}

void Outbox::flush(Instant now) {
  if (urgent_.empty()) return;
  for (const auto& link : urgent_) {
    link->transmit(builder_, now);
    link->is_urgent_ = false;
  }
  urgent_.clear();
  // Among a few links it costs less to look than to be woken for nothing.
  if (timed_.size() > 4 || !held_.empty()) return;
  next_timeout_ = never;
  for (const auto& link : timed_) next_timeout_ = std::min(next_timeout_, link->deadline_);
}

void Outbox::handle_timeout(Instant now) {
  release_held();
  next_timeout_ = never;
  std::erase_if(timed_, [&](const std::shared_ptr<Link>& link) {
    if (link->deadline_ <= now) {
      mark_urgent(*link);
    } else if (link->deadline_ != never) {
      next_timeout_ = std::min(next_timeout_, link->deadline_);
      return false;
    }
    link->is_timed_ = false;
    return true;
  });
}

}  // namespace wirecall::rtps
