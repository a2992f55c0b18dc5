#pragma once

#include <span>

#include <wirecall/rtps/detail/reader_proxy.hpp>

namespace wirecall::rtps {

/// A stateful writer (RTPS 8.4.7.4), reliable or best-effort as each reader asks.
class Writer {
 public:
  struct Options {
    /// Keep changes for durable readers that match later.
    bool transient_local = false;
    /// Changes kept per instance; none means all.
    std::optional<std::size_t> depth;
    /// A reader that was never sent anything of an instance need not be told of its end.
    bool omits_unseen_instances = false;
  };

  class Listener {
   public:
    virtual void on_reader_proven(const Guid& /*reader*/) {}
    /// There may be room now, and a reader that was in doubt no longer is.
    virtual void on_reader_answered(bool /*was_in_doubt*/) {}
    /// What this reader gets of a change that is written for all: the change, another form of it with the
    /// same number, or null for a GAP.
    virtual SharedChange tailor(const Guid& /*reader*/, const SharedChange& change) { return change; }

   protected:
    ~Listener() = default;
  };

  Writer(Router& router, EntityId id, Options options, Listener* listener = nullptr);
  ~Writer();

  const Guid& guid() const { return guid_; }

  void match(const RemoteEndpoint& reader);
  void unmatch(const Guid& reader) { readers_.erase(reader); }
  bool is_proven(const Guid& reader) const;
  /// Null unless it is matched.
  ReaderProxy* find(const Guid& reader);

  /// The identity for the next change. Changes go to any one reader in the order of their numbers.
  SampleIdentity next_identity() { return {guid_, last_ = last_ + 1}; }

  /// Names the oldest change that has its identity but is not written yet, so that a reader that matches
  /// meanwhile can still be sent it.
  void set_oldest_unwritten(std::optional<SequenceNumber> number) { oldest_unwritten_ = number; }

  /// The newest retained change of the instance, or null.
  const Change* retained(const KeyHash& instance) const;
  /// Frees the room of retained changes whose lifespan is over.
  void drop_expired(Instant now);

  bool has_room(const Change& change, Instant now) const;
  bool has_room(const Change& change, std::span<const Guid> readers, Instant now) const;

  /// Sends to every reader.
  void write(Change change, Instant now);
  /// Sends to these readers only. To the others its number is a GAP that rides with their next data.
  SharedChange write(Change change, std::span<const Guid> readers, Instant now,
                     Urgency urgency = Urgency::now);

  /// By all readers but those that have owed an answer for `patience`.
  bool is_acknowledged(Duration patience = Duration::infinite(), Instant now = {}) const;
  void solicit_acknowledgements();
  /// Tells every reader that the writer is alive (RTPS 8.3.7.5).
  void assert_liveliness();

 private:
  friend class ReaderProxy;

  /// No change with this number or a lower one is still to be written.
  SequenceNumber last_settled() const { return oldest_unwritten_ ? *oldest_unwritten_ - 1 : last_; }
  /// Returns whether the change is the first of its instance.
  bool retain(const SharedChange& change);
  SharedChange tailor(const Guid& reader, const SharedChange& change) const {
    return listener_ != nullptr ? listener_->tailor(reader, change) : change;
  }
  std::vector<SharedChange> retained_for(const Guid& reader) const;
  /// Whether all that was sent to the participant's readers has been acknowledged.
  bool is_at_rest_with(const GuidPrefix& participant) const;

  Router& router_;
  Guid guid_;
  Options options_;
  Listener* listener_;
  SequenceNumber last_;
  std::optional<SequenceNumber> oldest_unwritten_;
  std::deque<SharedChange> retained_;
  std::size_t retained_bytes_ = 0;
  std::map<Guid, ReaderProxy> readers_;
};

}  // namespace wirecall::rtps
