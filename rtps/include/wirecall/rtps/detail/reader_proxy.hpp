#pragma once

#include <wirecall/rtps/detail/count_filter.hpp>
#include <wirecall/rtps/detail/flight.hpp>
#include <wirecall/rtps/detail/router.hpp>
#include <wirecall/rtps/detail/send_queue.hpp>

namespace wirecall::rtps {

class Writer;

enum class Urgency {
  now,
  /// More is about to follow, so a small sample may wait to share its datagram.
  with_next,
};

/// A writer's side of its exchange with one reader (RTPS 8.4.9): what to send it, what to send again, and
/// when to ask what it has. Each reader has its own history, so one that is slow, dead or not addressed costs
/// the others nothing.
class ReaderProxy {
 public:
  /// The reader will get no change numbered `start` or below.
  ReaderProxy(Writer& writer, const RemoteEndpoint& reader, SequenceNumber start);
  ReaderProxy(const ReaderProxy&) = delete;
  ReaderProxy& operator=(const ReaderProxy&) = delete;
  ~ReaderProxy();

  const SendQueue& queue() const { return queue_; }

  /// Whether the reader has answered a HEARTBEAT. Cyclone's volatile readers skip whatever the first
  /// HEARTBEAT they see covers, so until then no data is sent or announced.
  bool is_proven() const { return proven_; }

  /// Whether it has left several HEARTBEATs in a row unanswered. It is then asked until it answers.
  bool is_in_doubt() const { return is_in_doubt_; }
  bool awaits_answer() const { return reliable_ && (!proven_ || is_probed_ || !queue_.empty()); }
  /// Whether it has owed an answer for that long.
  bool is_silent_for(Duration length, Instant now) const;

  /// Whether the two readers cannot be sent different samples.
  bool shares_stream_with(const RemoteEndpoint& other) const;
  bool may_share_stream() const { return link_->peer().quirks.readers_share_a_stream; }
  bool shares_stream_with(const ReaderProxy& other) const;

  /// Whether the writer must wait before it gives this reader `change`. A silent reader blocks nobody.
  bool blocks(const Change& change, Instant now) const;
  /// Drops what a silent reader's history cannot hold beside `change`.
  void make_room(const Change& change, Instant now);
  void enqueue(const SharedChange& change, Urgency urgency = Urgency::now, Instant now = {});
  /// The change that was enqueued last is the first of its instance.
  void note_new_instance() { std::prev(queue_.end())->is_first_of_instance = true; }
  /// Turns a change into a GAP. Returns whether it is certain that the reader cannot have it.
  bool retract(SequenceNumber number);
  /// No change with this number or a lower one can be given to it any more.
  SequenceNumber last_offered() const {
    return queue_.empty() ? announced_ : std::max(announced_, queue_.back().sequence_number());
  }
  bool has_room(const Change& change) const;

  /// Asks at once for the acknowledgement that would otherwise come in its own time.
  void solicit();
  /// Asks for a sign of life, unless one is awaited anyway.
  void probe();
  void assert_liveliness() {
    owes_liveliness_ = true;
    link_->send_now(*this);
  }
  /// The reader may have forgotten us, so it is in doubt until it answers.
  void doubt();
  /// The reader has matched us anew, and what was held back for that may leave.
  void resume() { link_->send_now(*this); }

  void handle(const AckNack& acknack, Instant now);
  void handle(const NackFrag& nack, Instant now);

  // The link's turn: first every proxy's data, then their HEARTBEATs.
  void begin_turn(MessageBuilder& out, Instant now);
  /// Sends one sample or fragment. False if it has none, or may not.
  bool send_next(MessageBuilder& out, Instant now);
  /// `carries_ack`: the datagram holds an acknowledgement that the peer is waiting for.
  void send_heartbeat(MessageBuilder& out, Instant now, bool carries_ack);
  /// Tells the reader of unacknowledged data if we rely on its side to notice a loss.
  void remind(MessageBuilder& out);
  Instant deadline() const;

 private:
  /// Why a HEARTBEAT is to be sent; a later reason overrides an earlier one.
  enum class Cause { none, repair, answer, data, demand };

  /// The HEARTBEAT whose answer will give the round trip.
  struct Stopwatch {
    SequenceNumber last;
    Instant started;
    bool ambiguous = false;
    /// It crossed the reader's pre-emptive ACKNACK or our own `solicit`: in doubt too, but through no loss.
    bool crossed = false;
  };

  void need_heartbeat(Cause cause) { cause_ = std::max(cause_, cause); }

  bool is_mid_sample();
  bool is_silent(Instant now) const { return is_silent_for(context_.limits.max_silence, now); }
  void acknowledge(SequenceNumber base, Instant now);
  /// Returns whether the reader was in doubt.
  bool note_answer();
  void rewind(SequenceNumber base);
  void drop_expired(Instant now);
  void handle_timeout(Instant now);

  std::size_t send_window() const;
  /// A durable reader starts at the first number it is offered, so it needs no proof to be safe.
  bool may_have_data() const { return proven_ || (durable_ && !link_->peer().may_have_wrong_address); }
  /// Whether a sample of which nothing has left may begin to.
  bool may_begin_sample() const {
    return is_builtin(route_.writer) || (!link_->peer().awaits_new_match && !link_->must_restart(counts_));
  }
  bool has_more() { return flight_.has_lost() || queue_.first_unsent() != queue_.end(); }
  void take_report(Instant now);
  void send_requested_gaps(MessageBuilder& out, Instant now);
  /// Whether a piece of that entry may leave. If so, it first asks for a report that is due.
  bool make_way_for(MessageBuilder& out, const SendQueue::Entry& entry, Instant now);
  bool send_new(MessageBuilder& out, Instant now);
  bool send_best_effort(MessageBuilder& out, Instant now);
  /// How many fragments may leave in the next datagram.
  FragmentNumber most_in_bundle(Instant now) const;
  /// Writes `count` fragments from `first` on, or the whole sample. Returns about how many bytes that takes.
  std::size_t write_pieces(MessageBuilder& out, const SendQueue::Entry& entry, FragmentNumber first,
                           FragmentNumber count, Instant now);
  void send_pieces(MessageBuilder& out, const SendQueue::Entry& entry, FragmentNumber first,
                   FragmentNumber count, unsigned repairs, Instant now);
  /// `is_routine`: the reader is answering, and is only to say how far it has got.
  void ask_for_report(MessageBuilder& out, bool is_routine);
  Nanoseconds time_for_answer() const;
  void send_gap(MessageBuilder& out, SequenceNumber start, SequenceNumber end);
  Heartbeat next_heartbeat(bool final);
  void write_heartbeat(MessageBuilder& out, bool final);

  Writer& writer_;
  Context& context_;
  std::shared_ptr<Link> link_;
  Route route_;
  Counts& counts_;
  bool reliable_;
  bool durable_;
  bool proven_ = false;
  SendQueue queue_;
  Flight flight_{*link_};

  /// The highest number that the reader has been told of, by data or by a GAP.
  SequenceNumber announced_;
  /// The reader has everything below this.
  SequenceNumber acknowledged_;

  Report report_;
  CountFilter acknacks_;
  CountFilter nack_frags_;

  Cause cause_ = Cause::none;
  Instant timeout_ = never;
  unsigned timeouts_ = 0;
  Instant unanswered_since_ = never;
  unsigned unanswered_ = 0;
  bool is_probed_ = false;
  bool is_in_doubt_ = false;
  std::optional<Stopwatch> stopwatch_;
  bool relies_on_peer_ = false;
  bool heartbeat_just_sent_ = false;
  bool owes_liveliness_ = false;
  /// One piece may leave whatever the window says.
  bool may_probe_ = false;
  /// What was sent since the reader was last asked for a report, or for best effort in the present interval.
  std::size_t unasked_bytes_ = 0;
};

}  // namespace wirecall::rtps
