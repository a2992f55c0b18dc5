#include <algorithm>

#include <wirecall/rtps/detail/reader_proxy.hpp>
#include <wirecall/rtps/detail/writer_proxy.hpp>

namespace wirecall::rtps {
namespace {

template <class Proxy>
void add_once(std::vector<Proxy*>& proxies, Proxy& proxy) {
  if (std::find(proxies.begin(), proxies.end(), &proxy) == proxies.end()) proxies.push_back(&proxy);
}

/// Forgets the proxies with no timer, and returns the earliest of the others.
template <class Proxy>
Instant prune(std::vector<Proxy*>& proxies) {
  Instant earliest = never;
  std::erase_if(proxies, [&](const Proxy* proxy) {
    const Instant deadline = proxy->deadline();
    earliest = std::min(earliest, deadline);
    return deadline == never;
  });
  return earliest;
}

}  // namespace

void Peer::move(const Locator& from, const Locator& to) {
  for (const auto& weak : links) {
    const auto link = weak.lock();
    if (link == nullptr || link->locator_.address != from.address) continue;
    link->locator_.address = to.address;
    link->control_.restart();
  }
  for (const auto& [pair, reader] : readers) reader->solicit();
}

Link::Link(Outbox& outbox, std::shared_ptr<Peer> peer, const Locator& locator, Traffic traffic,
           std::size_t max_datagram_size)
    : outbox_{outbox},
      peer_{std::move(peer)},
      locator_{locator},
      traffic_{traffic},
      max_datagram_size_{max_datagram_size},
      control_{{max_datagram_size, peer_->room_in_socket(), peer_->quirks.answer_delay}} {}

bool Link::may_send_reliably(MessageBuilder& out, Instant now) {
  const Instant departure = control_.next_departure(now);
  if (departure <= now) return has_room_in_socket(out, Load::moderate, now);
  resume_at_ = std::min(resume_at_, departure);
  return false;
}

// To look again after a moment costs little, and spares each transport a way to wait for room.
bool Link::has_room_in_socket(MessageBuilder& out, Load load, Instant now) {
  constexpr std::chrono::milliseconds next_look{1};
  if (!socket_room_ || load > room_is_for_ || *socket_room_ == 0) {
    // What has used up the room must be in the socket before the socket is asked again.
    if (socket_room_) out.flush();
    socket_room_ = outbox_.sink_.room_for(locator_, load);
    room_is_for_ = load;
  }
  if (*socket_room_ == 0) resume_at_ = std::min(resume_at_, now + next_look);
  return *socket_room_ != 0;
}

void Link::send_now(ReaderProxy& proxy) {
  add_once(readers_, proxy);
  outbox_.mark_urgent(*this);
}

void Link::send_now(WriterProxy& proxy) {
  add_once(writers_, proxy);
  outbox_.mark_urgent(*this);
}

void Link::send_soon(ReaderProxy& proxy, Instant now) {
  add_once(readers_, proxy);
  outbox_.mark_held(*this, now);
}

void Link::send_by(WriterProxy& proxy, Instant deadline) {
  add_once(writers_, proxy);
  outbox_.mark_timed(*this, std::min(deadline, deadline_));
}

void Link::forget(ReaderProxy& proxy) { std::erase(readers_, &proxy); }
void Link::forget(WriterProxy& proxy) { std::erase(writers_, &proxy); }

void Link::send_data(MessageBuilder& out, Instant now) {
  socket_room_.reset();
  resume_at_ = never;
  for (ReaderProxy* reader : readers_) reader->begin_turn(out, now);
  if (traffic_ == Traffic::builtin) {
    // Discovery's topics have an order of precedence.
    for (ReaderProxy* reader : readers_) {
      while (reader->send_next(out, now)) {
      }
    }
    return;
  }
  // The writers take turns, with one piece each, so that a small sample does not wait for a large one.
  for (std::size_t passed = 0; passed < readers_.size(); ++next_reader_) {
    if (next_reader_ >= readers_.size()) next_reader_ = 0;
    passed = readers_[next_reader_]->send_next(out, now) ? 0 : passed + 1;
  }
}

void Link::transmit(MessageBuilder& out, Instant now) {
  constexpr std::size_t heartbeat_and_acknack_size = 60;

  out.begin(locator_, peer_->prefix, max_datagram_size_);
  send_data(out, now);
  bool sending = out.has_content();

  const bool carries_ack =
      peer_->quirks.is_wirecall && std::ranges::any_of(writers_, &WriterProxy::owes_requested_ack);
  if (carries_ack) out.reserve(heartbeat_and_acknack_size);
  for (ReaderProxy* reader : readers_) reader->send_heartbeat(out, now, carries_ack);

  sending = sending || out.has_content() || std::ranges::any_of(writers_, [&](const WriterProxy* writer) {
              return writer->deadline() <= now;
            });
  if (sending) {
    for (ReaderProxy* reader : readers_) reader->remind(out);
    // Last, because Fast DDS drops whatever follows an ACKNACK for a writer that it has just deleted.
    for (WriterProxy* writer : writers_) writer->send_acknack(out, now);
  }
  out.flush();

  deadline_ = std::min({prune(readers_), prune(writers_), resume_at_});
  if (deadline_ != never) outbox_.mark_timed(*this, deadline_);
}

}  // namespace wirecall::rtps
