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
                             Timestamp timestamp) {
  // Whole even if IP must fragment it: Cyclone cannot receive SPDP as DATA_FRAG.
  builder_.begin(to, participant, MessageBuilder::overhead + data.payload.size());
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

void Outbox::flush(Instant now) {
  for (const auto& link : urgent_) {
    link->transmit(builder_, now);
    link->is_urgent_ = false;
  }
  urgent_.clear();
}

void Outbox::handle_timeout(Instant now) {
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
