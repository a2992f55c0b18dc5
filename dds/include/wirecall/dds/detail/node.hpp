#pragma once

#include <map>
#include <set>

#include <wirecall/dds/detail/capture.hpp>
#include <wirecall/dds/detail/listener_queue.hpp>
#include <wirecall/dds/detail/logger.hpp>
#include <wirecall/dds/participant.hpp>
#include <wirecall/discovery/detail/discovery.hpp>

namespace wirecall::detail {

class ReaderCore;
class Turn;
class WriterCore;

/// The driver behind a DomainParticipant. It joins the protocol, which does no I/O, to a transport: it passes
/// on what arrives and what time it is, and after every event sends whatever that caused.
class Node final : public std::enable_shared_from_this<Node>,
                   transport::Transport::Client,
                   public transport::Transport::Worker,
                   rtps::DatagramSink {
 public:
  /// A deadline of a higher layer. It must be unset before it is destroyed.
  class Timer {
   public:
    virtual ~Timer() = default;
    rtps::Instant deadline() const { return deadline_; }

   private:
    friend class Node;
    virtual void on_timeout(rtps::Instant now) = 0;
    rtps::Instant deadline_ = rtps::never;
  };

  /// A running participant on any transport.
  static DomainParticipant start(const ParticipantSettings& settings,
                                 std::unique_ptr<transport::Transport> transport);
  Node(const ParticipantSettings& settings, std::unique_ptr<transport::Transport> transport);

  void close();

  std::uint32_t domain() const { return domain_; }
  const Limits& limits() const { return context_.limits; }
  rtps::Instant clock() const { return transport_->now(); }
  /// Whether this is the copy that a child of fork() has. It must then be left alone.
  bool is_inherited() const { return birthplace_.is_inherited(); }
  /// For reading state. To change any, take a Turn. Both throw if the participant is inherited.
  transport::Lock lock();

  // The rest needs the lock.

  bool is_closed() const { return closed_; }
  void require_open() const;
  /// When the event that is being handled began.
  rtps::Instant now() const { return now_; }
  rtps::Timestamp timestamp() const { return transport_->timestamp(); }
  rtps::Context& context() { return context_; }
  rtps::Router& router() { return router_; }
  discovery::Discovery& discovery() { return discovery_; }
  ListenerQueue& listeners() { return listeners_; }

  rtps::EntityId next_entity_id(rtps::EntityKind kind);
  void set_timer(Timer& timer, rtps::Instant deadline);
  /// Only ever brings it forward. A timer that then finds nothing to do costs less than moving it for each
  /// call.
  void wake_by(Timer& timer, rtps::Instant deadline) {
    if (deadline < timer.deadline_) set_timer(timer, deadline);
  }
  void start_listener_thread();
  const rtps::Locator& own_locator() const { return transport_->addresses().own; }
  const transport::Transport::Addresses& addresses() const { return transport_->addresses(); }

  /// Runs the action, and destroys it, as soon as the lock is released: on whichever thread that is, so it
  /// must be quick and must not throw.
  void after_turn(std::function<void()> action) { after_turn_.push_back(std::move(action)); }

  /// The open writers, which `close` waits for.
  std::set<WriterCore*> writers;
  /// The open readers.
  std::map<rtps::Guid, ReaderCore*> readers;
  /// Each becomes due when discovery has news of any endpoint.
  std::vector<Listener> watchers;

 private:
  friend class Turn;

  void on_datagram(transport::Lock& lock, cdr::Bytes datagram, const rtps::Locator& source,
                   rtps::Instant now) override;
  void on_one_of_several(transport::Lock& lock, cdr::Bytes datagram, const rtps::Locator& source,
                         rtps::Instant now) override;
  void on_timeout(transport::Lock& lock, rtps::Instant now) override;
  void on_network_changed(transport::Lock& lock, rtps::Instant now) override;
  std::weak_ptr<void> lifetime() override { return weak_from_this(); }
  bool has_work() const override { return !listeners_.empty(); }
  void work(transport::Lock& lock) override;
  void send(const rtps::Locator& to, const rtps::Datagram& datagram) override;
  void end_batch() override;
  std::size_t room_for(const rtps::Locator& to, rtps::Load load) const override {
    return transport_->room_for(to, load);
  }
  std::size_t max_datagram_size(const rtps::Locator& to) const override {
    return transport_->max_datagram_size(to);
  }

  std::vector<rtps::Outlet> outlets(const rtps::Locator& to) const override {
    return transport_->outlets(to);
  }

  /// Begins an event.
  void set_time(rtps::Instant now) {
    const rtps::Instant before = std::exchange(now_, now);
    if (now > overdue_at_) note_pause(now - before);
  }
  void note_pause(rtps::Nanoseconds length);
  void count_unsent(const std::error_code& error);
  void log_addresses();
  /// Where the participant announces itself.
  std::vector<rtps::Locator> audience() const;
  /// Ours on the way to the other, as far as we know it.
  rtps::Locator address_for(const rtps::Locator& other) const;
  /// Ends an event: sends, sets the alarm, wakes the waiters that it concerns, and does what needs no lock.
  void settle(transport::Lock& lock);

  transport::Birthplace birthplace_;
  std::unique_ptr<transport::Transport> transport_;
  Logger logger_;
  std::uint32_t domain_;
  bool discovers_;
  rtps::Instant now_;
  rtps::Context context_;
  rtps::Router router_;
  discovery::Discovery discovery_;
  ListenerQueue listeners_;
  std::optional<Capture> capture_;
  std::uint64_t watched_version_ = 0;
  recycled::set<std::pair<rtps::Instant, Timer*>> timers_;
  std::uint32_t entities_made_ = 0;
  /// An event after this time shows that the participant was kept from running.
  rtps::Instant overdue_at_ = rtps::never;
  std::vector<std::string> logged_problems_;
  rtps::Locator last_destination_;
  rtps::Instant trim_at_ = rtps::at_once;
  std::vector<std::function<void()>> after_turn_;
  bool has_listener_thread_ = false;
  bool closing_ = false;
  bool closed_ = false;
};

/// An application thread's turn at a participant: it holds the lock, and at its end sends what was written.
class Turn {
 public:
  explicit Turn(Node& node) : node_{node}, lock_{node.lock()} { node_.set_time(node_.transport_->now()); }
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;
  ~Turn() { node_.settle(lock_); }

  rtps::Instant deadline_after(Duration length) const { return rtps::after(node_.now_, length); }

  /// Sends what is ready, then receives on this thread until `done`, the deadline or the participant's end.
  /// Other threads have their turns meanwhile. Returns `done()`.
  bool wait(rtps::Instant deadline, transport::Condition done);

  /// Sends what is ready now rather than at the end.
  void flush() { node_.router_.outbox().flush(node_.now_); }

  /// Waits for the listener if another thread is running it.
  void cancel(const Listener& listener);

 private:
  Node& node_;
  transport::Lock lock_;
};

}  // namespace wirecall::detail
