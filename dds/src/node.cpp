#include <fmt/core.h>

#include <wirecall/dds/detail/reader_core.hpp>
#include <wirecall/dds/detail/writer_core.hpp>
#include <wirecall/dds/errors.hpp>

namespace wirecall::detail {
namespace {

// Random rather than made of host and process id, so that a restarted or cloned node is never taken for
// another.
rtps::GuidPrefix new_prefix(transport::Transport& transport, rtps::VendorId vendor) {
  rtps::GuidPrefix prefix;
  transport.fill_random(prefix.octets);
  std::ranges::copy(vendor, prefix.octets.begin());
  return prefix;
}

discovery::MakeTypeService type_service_for(const ParticipantSettings& settings) {
#ifdef WIRECALL_NO_TYPE_DISCOVERY
  if (!settings.type_discovery.value_or(false)) return nullptr;
  throw dds::core::UnsupportedError{
      "ParticipantSettings::type_discovery: this build has none; turn on WIRECALL_TYPE_DISCOVERY in CMake"};
#else
  return settings.type_discovery.value_or(true) ? &discovery::make_type_service : nullptr;
#endif
}

}  // namespace

Node::Node(const ParticipantSettings& settings, std::unique_ptr<transport::Transport> transport)
    : transport_{std::move(transport)},
      logger_{settings},
      domain_{settings.domain.value_or(0)},
      discovers_{settings.discovers},
      now_{transport_->now()},
      context_{new_prefix(*transport_, settings.vendor_id), settings.vendor_id, settings.limits},
      router_{context_, *this},
      discovery_{router_,
                 {.prefix = context_.prefix,
                  .vendor = context_.vendor,
                  .domain = domain_,
                  // Participants ignore those that have another tag.
                  .domain_tag = settings.discovers ? "" : to_string(context_.prefix),
                  .name = settings.name,
                  .lease = settings.lease,
                  .metatraffic_unicast = transport_->addresses().metatraffic,
                  .default_unicast = transport_->addresses().user,
                  .receive_buffer = transport_->addresses().receive_buffer},
                 {audience(), transport_->addresses().index},
                 now_,
                 type_service_for(settings)} {
  discovery_.set_calendar(now_, timestamp());
  if (settings.capture_file && !settings.capture_file->empty())
    capture_.emplace(*settings.capture_file, context_);
}

DomainParticipant Node::start(const ParticipantSettings& settings,
                              std::unique_ptr<transport::Transport> transport) {
  const auto node = keep_open(std::make_shared<Node>(settings, std::move(transport)));
  const Turn turn{*node};
  node->log_addresses();
  node->transport_->start(*node);
  return Access::handle<DomainParticipant>(node);
}

transport::Lock Node::lock() {
  if (is_inherited()) throw_inherited();
  return transport::Lock{transport_->mutex()};
}

void Node::note_pause(rtps::Nanoseconds length) {
  overdue_at_ = rtps::never;
  if (!closed_) discovery_.note_pause(length, now_);
}

std::vector<rtps::Locator> Node::audience() const {
  return discovers_ ? addresses().audience : std::vector<rtps::Locator>{};
}

void Node::log_addresses() {
  for (const rtps::Locator& locator : transport_->addresses().metatraffic) {
    context_.log.info(fmt::format("participant {} of domain {} is at {}", to_string(context_.prefix), domain_,
                                  to_string(locator)));
  }
  for (const std::string& problem : addresses().problems) {
    if (std::ranges::count(logged_problems_, problem) == 0) context_.log.warning(problem);
  }
  logged_problems_ = addresses().problems;
}

rtps::Locator Node::address_for(const rtps::Locator& other) const {
  const std::vector<rtps::Locator>& own = addresses().metatraffic;
  if (own.empty()) return own_locator();
  const auto shared_octets = [&](const rtps::Locator& it) {
    return std::ranges::mismatch(it.address, other.address).in1 - it.address.begin();
  };
  return *std::ranges::max_element(own, {}, shared_octets);
}

void Node::close() {
  {
    Turn turn{*this};
    if (std::exchange(closing_, true)) return;
    for (WriterCore* writer : writers) writer->protocol().solicit_acknowledgements();
    turn.wait(turn.deadline_after(limits().max_linger),
              [&] { return std::ranges::all_of(writers, &WriterCore::is_drained); });
    turn.flush();
    discovery_.say_goodbye(now_);
    closed_ = true;
    for (const auto& [guid, reader] : readers) {
      if (EndpointOwner* owner = reader->owner()) owner->on_participant_closed();
    }
  }
  transport::Lock held = lock();
  transport_->stop(held);
}

void Node::require_open() const {
  if (closed_) throw dds::core::AlreadyClosedError{"the participant is closed; create a new one"};
}

rtps::EntityId Node::next_entity_id(rtps::EntityKind kind) {
  require_open();
  if (entities_made_ == rtps::max_entity_key) {
    throw dds::core::OutOfResourcesError{
        "the participant has used all its 16 million entity ids; create a new one"};
  }
  return make_entity_id(++entities_made_, kind);
}

void Node::set_timer(Timer& timer, rtps::Instant deadline) {
  timers_.erase({timer.deadline_, &timer});
  timer.deadline_ = deadline;
  if (deadline != rtps::never) timers_.emplace(deadline, &timer);
}

void Node::start_listener_thread() {
  if (closed_ || has_listener_thread_) return;
  transport_->employ(shared_from_this());
  has_listener_thread_ = true;
}

void Node::on_one_of_several(transport::Lock& /*lock*/, cdr::Bytes datagram, const rtps::Locator& source,
                             rtps::Instant now) {
  set_time(now);
  if (capture_) capture_->add(source, address_for(source), {datagram}, timestamp());
  if (!closed_) router_.receive(datagram, source, now);
}

void Node::on_datagram(transport::Lock& lock, cdr::Bytes datagram, const rtps::Locator& source,
                       rtps::Instant now) {
  on_one_of_several(lock, datagram, source, now);
  settle(lock);
}

void Node::on_timeout(transport::Lock& lock, rtps::Instant now) {
  set_time(now);
  discovery_.set_calendar(now, timestamp());
  router_.outbox().handle_timeout(now);
  if (trim_at_ <= now) {
    cdr::detail::trim_blocks();
    trim_at_ = now + std::chrono::seconds{1};
  }
  while (!timers_.empty() && timers_.begin()->first <= now) {
    Timer& timer = *timers_.begin()->second;
    set_timer(timer, rtps::never);
    timer.on_timeout(now);
  }
  settle(lock);
}

void Node::on_network_changed(transport::Lock& lock, rtps::Instant now) {
  set_time(now);
  const transport::Transport::Addresses& addresses = transport_->addresses();
  log_addresses();
  if (!closed_) discovery_.set_addresses(addresses.metatraffic, addresses.user, audience(), now);
  settle(lock);
}

void Node::work(transport::Lock& lock) {
  listeners_.run_next(lock, context_.log);
  if (!context_.log.empty()) settle(lock);
}

void Node::settle(transport::Lock& lock) {
  rtps::Instant next = rtps::never;
  if (const auto sieve = discovery_.take_new_sieve()) transport_->set_sieve(*sieve);
  router_.outbox().flush(now_);
  if (!closed_) {
    next = discovery_.next_timeout();
    if (next <= now_) {
      discovery_.handle_timeout(now_);
      router_.outbox().flush(now_);
      next = discovery_.next_timeout();
    }
    next = std::min(next, router_.outbox().next_timeout());
    if (!timers_.empty()) next = std::min(next, timers_.begin()->first);
  }
  if (!watchers.empty() &&
      std::exchange(watched_version_, discovery_.endpoints().version()) != discovery_.endpoints().version()) {
    for (const Listener& watcher : watchers) listeners_.schedule(watcher);
  }
  constexpr std::chrono::milliseconds longest_usual_delay{50};
  overdue_at_ = next == rtps::never ? next : std::max(now_, next) + longest_usual_delay;
  transport_->wake_at(next);
  transport_->notify();

  if (context_.log.empty() && after_turn_.empty()) return;
  const auto lines = logger_.select(context_, now_);
  auto actions = std::exchange(after_turn_, {});
  lock.unlock();
  logger_.write(lines);
  for (const auto& action : actions) action();
  actions.clear();
  lock.lock();
}

void Node::send(const rtps::Locator& to, const rtps::Datagram& datagram) {
  if (closed_) return;
  if (capture_) capture_->add(address_for(to), to, datagram, timestamp());
  last_destination_ = to;
  const std::error_code error = transport_->send(to, datagram);
  error ? count_unsent(error) : void(++context_.counters.datagrams_sent);
}

void Node::end_batch() {
  if (const std::error_code error = transport_->end_batch()) count_unsent(error);
}

void Node::count_unsent(const std::error_code& error) {
  if (!rtps::is_worth_logging(++context_.counters.dropped.unsent_datagrams)) return;
  context_.log.warning(
      fmt::format("cannot send to {}: {} ({} failures so far); check WIRECALL_INTERFACES and WIRECALL_PEERS",
                  to_string(last_destination_), error.message(), context_.counters.dropped.unsent_datagrams));
}

bool Turn::wait(rtps::Instant deadline, transport::Condition done) {
  if (done()) return true;
  if (deadline <= node_.now_) return false;
  node_.router_.outbox().release_held();
  node_.settle(lock_);
  const rtps::Instant before = node_.now_;
  const bool is_done = node_.transport_->wait(lock_, deadline, [&] { return node_.closed_ || done(); });
  // Mostly the datagram that ended the wait has just told the time.
  if (!is_done || node_.now_ == before) node_.set_time(node_.transport_->now());
  return done();
}

void Turn::cancel(const Listener& listener) { node_.listeners_.cancel(lock_, listener); }

}  // namespace wirecall::detail
