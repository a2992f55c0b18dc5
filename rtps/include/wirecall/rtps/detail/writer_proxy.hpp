#pragma once

#include <wirecall/rtps/detail/count_filter.hpp>
#include <wirecall/rtps/detail/reorder_window.hpp>
#include <wirecall/rtps/detail/request_pacer.hpp>
#include <wirecall/rtps/detail/router.hpp>

namespace wirecall::rtps {

class Reader;

/// A reader's side of its exchange with one writer (RTPS 8.4.12): it delivers in order and once, and says
/// what is missing.
class WriterProxy {
 public:
  WriterProxy(Reader& reader, const RemoteEndpoint& writer, SequenceNumber next);
  WriterProxy(const WriterProxy&) = delete;
  WriterProxy& operator=(const WriterProxy&) = delete;
  ~WriterProxy();

  SequenceNumber next() const { return window_.next(); }

  /// Whether the writer has shown, by a HEARTBEAT meant for this reader, that it knows it.
  bool is_proven() const { return proven_; }

  /// When it last sent data, or a HEARTBEAT with the liveliness flag.
  Instant asserted_at() const { return asserted_at_; }

  void handle(const Data& data, Timestamp timestamp, Instant now);
  void handle(const DataFrag& fragments, Timestamp timestamp, Instant now);
  void handle(const Gap& gap, Instant now);
  /// `directed`: it was not also meant for other readers.
  void handle(const Heartbeat& heartbeat, bool directed, Instant now);
  void handle(const HeartbeatFrag& heartbeat, Instant now);

  /// Offers again the sample that the reader's owner refused.
  void resume();
  /// Sends at the next flush an acknowledgement that was waiting for company.
  void acknowledge_now();

  // The link's turn.
  bool owes_requested_ack() const { return ack_requested_; }
  void send_acknack(MessageBuilder& out, Instant now);
  Instant deadline() const { return deadline_; }

 private:
  Change make_change(const Data& data, Timestamp timestamp, Instant now) const;
  /// Whether the writer may have written the sample before the reader existed.
  bool may_be_old(SequenceNumber number) const { return !last_at_match_ || number <= *last_at_match_; }
  bool awaits_clock(Instant now) const;
  void pass_if_old(const Data& data, Timestamp timestamp, Instant now);
  bool is_deliverable(const Data& data, std::size_t size);
  ReorderWindow::Slot* add_slot(SequenceNumber number, std::size_t size);
  void note_assertion(Instant now);
  void note_arrival(const Data& data, Instant now);
  bool offer(Change& change);
  void deliver();

  void answer_now();
  void answer_by(Instant deadline);
  bool misses_something() const;
  void send_preemptive(MessageBuilder& out);
  /// The fragments of a sample that the writer has sent by now, as far as we know.
  FragmentNumber fragments_sent_of(SequenceNumber number, const Reassembly& reassembly) const;
  /// For a wirecall writer, which decides for itself what to send again: all that has and has not arrived.
  void send_report(MessageBuilder& out, bool has_room);
  /// For other writers: as much of what is missing as the pacer allows.
  void send_request(MessageBuilder& out, Instant now);
  Instant request_overdue_at() const;
  // These tell the pacer of an arrival, and have the next request sent if it was the last that we asked for.
  void pace(const Data& data, Instant now);
  void pace(const DataFrag& fragments, Instant now);
  void end_request();

  Reader& reader_;
  Context& context_;
  std::shared_ptr<Link> link_;
  Route route_;
  Counts& counts_;
  bool reliable_;
  bool proven_ = false;
  ReorderWindow window_;

  /// The writer has sent all of every sample up to this one.
  SequenceNumber last_sent_;
  /// The last number in its first HEARTBEAT, or zero if old samples are no concern. Unset until that is
  /// known.
  std::optional<SequenceNumber> last_at_match_;
  /// How far it has got in the sample after that.
  std::optional<HeartbeatFrag> sending_;
  RequestPacer requests_;
  /// What asking for a whole sample is expected to bring.
  std::size_t usual_sample_size_ = 0;
  CountFilter heartbeats_;
  CountFilter heartbeat_frags_;

  Instant asserted_at_;
  Instant deadline_ = at_once;
  unsigned timeouts_ = 0;
  bool ack_owed_ = false;
  bool ack_requested_ = false;
  bool data_since_heartbeat_ = false;
  std::size_t unacknowledged_cost_ = 0;
  /// The reader's owner refused the next sample.
  bool blocked_ = false;
  /// Something was dropped for want of room, so asking again at once would only repeat that.
  bool overflowed_ = false;
};

}  // namespace wirecall::rtps
