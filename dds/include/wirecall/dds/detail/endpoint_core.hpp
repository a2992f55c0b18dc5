#pragma once

#include <wirecall/dds/detail/deadlines.hpp>
#include <wirecall/dds/detail/node.hpp>
#include <wirecall/dds/detail/type_support.hpp>
#include <wirecall/dds/endpoint.hpp>

namespace wirecall::detail {

/// What a Publisher or a Subscriber is: partitions, and the open endpoints that announce them.
class Partitions {
 public:
  Partitions(DomainParticipant participant, std::vector<std::string> names);

  const DomainParticipant& participant() const { return participant_; }
  std::vector<std::string> names() const;
  void rename(std::vector<std::string> names);

 private:
  friend class EndpointCore;

  DomainParticipant participant_;
  std::vector<std::string> names_;
  std::set<EndpointCore*> endpoints_;
};

/// How a sample is to be presented. A mapping may carry these in the payload rather than beside it.
struct Labels {
  rtps::SampleIdentity identity;
  rtps::SampleIdentity related_identity;
  std::uint32_t remote_exception = 0;
  /// Of what the mapping has put between the encapsulation and the value.
  std::uint32_t header_size = 0;
};

/// Takes such a header out.
void strip_header(cdr::Buffer& payload, std::size_t size);

/// A higher layer that has made an endpoint for its own use. It is called under the lock.
class EndpointOwner {
 public:
  enum class Admission {
    /// Put it in the history.
    keep,
    /// The owner has taken it or has no use for it.
    done,
    /// Not yet: leave it unacknowledged until the reader is resumed.
    hold,
  };

  virtual ~EndpointOwner() = default;

  /// `other` has matched, changed, shown that it knows the endpoint, or gone.
  virtual void on_match_changed(const rtps::Guid& other) = 0;
  /// The writer is about to forget the reader, with all that it had yet to send there.
  virtual void on_losing_reader(const rtps::Guid& /*reader*/) {}
  virtual Admission admit(rtps::Change& change, Labels& labels) = 0;
  virtual void on_undecodable(const Labels& /*labels*/) {}
  /// The writer may have room again.
  virtual void on_reader_answered(bool was_in_doubt) = 0;
  virtual void on_participant_closed() = 0;
  /// Whether closing should wait for something that the writer has not been given yet.
  virtual bool has_unwritten() const { return false; }
};

/// What a writer and a reader have in common: their announcement, their matches, and being open or closed.
/// Members that take a Turn, or say so, need the lock; the others take it.
class EndpointCore : public discovery::LocalEndpoint {
 public:
  /// What makes an endpoint one half of a requester or a replier.
  struct Pairing {
    EndpointOwner* owner = nullptr;
    std::optional<rtps::Guid> sibling;
    std::string instance_name;
    std::string mapping;
    /// The Basic mapping does not, so that interfaces can evolve as DDS-RPC 7.7.1 says.
    bool announces_type = true;
    bool checks_types = false;
    /// What the mapping puts before the application's USER_DATA.
    std::string user_data{};
    std::optional<discovery::ServiceNote> service{};
  };

  Node& node() const { return *node_; }
  const TypeSupport& type() const { return *type_; }
  /// Replaces a type that has no C++ struct by the same wire type that has one. It needs the lock.
  void take_values_as(const TypeSupport& type) {
    if (!type_->has_struct) type_ = type.share();
  }
  const rtps::Guid& guid() const { return data_.guid; }
  Topic topic() const;

  /// Announces the endpoint. It must then be closed before it is destroyed.
  void open(Turn& turn, Pairing pairing);
  /// Announces it anew, with these and with its type as that is now.
  void amend(Turn& turn, std::vector<std::string> aliases, const discovery::ServiceNote& service);
  virtual void close() = 0;

  // These need the lock.
  bool is_open() const { return is_open_ && !node_->is_closed(); }
  void require_open() const;
  EndpointOwner* owner() const { return owner_; }
  /// Throws unless the application made the endpoint itself. `remedy` says what to use instead.
  void require_unowned(std::string_view action, std::string_view remedy) const;
  virtual bool is_proven(const rtps::Guid& other) const = 0;
  /// When a matched endpoint's liveliness ends, unless it is asserted again.
  rtps::Instant alive_until(const discovery::EndpointData& other) const;
  /// Whether both types are announced, and they are not the same.
  bool has_other_type_than(const discovery::EndpointData& other) const;
  const Deadlines& deadlines() const { return deadlines_; }

 protected:
  EndpointCore(Turn& turn, std::shared_ptr<Partitions> partitions, const Topic& topic,
               const TypeSupport& type, rtps::EntityKind kind);

  virtual void create_protocol_endpoint() = 0;
  /// Tells discovery of the endpoint's present QoS.
  void announce();
  void withdraw();
  void on_match_changed(const rtps::Guid& other) override;

  discovery::EndpointData data_;
  EndpointOwner* owner_ = nullptr;
  bool is_open_ = false;
  Deadlines deadlines_;

 private:
  friend class Partitions;

  std::shared_ptr<Partitions> partitions_;
  Node* node_;
  SharedSupport type_;
  bool announces_type_ = true;
  std::string own_user_data_;
};

}  // namespace wirecall::detail
