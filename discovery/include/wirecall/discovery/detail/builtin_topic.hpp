#pragma once

#include <functional>

#include <wirecall/discovery/detail/participant_data.hpp>
#include <wirecall/discovery/policies.hpp>
#include <wirecall/rtps/detail/reader.hpp>
#include <wirecall/rtps/detail/writer.hpp>

namespace wirecall::discovery {

class TypeService;

/// The writer and the reader of one of discovery's own topics: reliable, and unless it is volatile keeping
/// each instance's last value.
class BuiltinTopic final : rtps::Reader::Listener, rtps::Writer::Listener {
 public:
  using Handler = std::function<void(const rtps::Change&)>;

  BuiltinTopic(rtps::Router& router, rtps::EntityId writer, rtps::EntityId reader, std::uint32_t writer_bit,
               Handler handler, Durability durability = Durability::transient_local);

  /// For a topic of endpoints: each participant is told the types that it can read.
  void disclose_types_with(const TypeService& types) { types_ = &types; }

  /// Matches whichever of the topic's two endpoints the participant has.
  void match(const std::shared_ptr<rtps::Peer>& peer, const rtps::Locator& locator, std::uint32_t endpoints);
  void unmatch(const rtps::GuidPrefix& participant);

  /// Whether the participant has answered our writer, and so knows us.
  bool is_known_to(const rtps::GuidPrefix& participant) const;
  /// Our writer's side of its exchange with the participant, if that has the reader.
  rtps::ReaderProxy* reader_at(const rtps::GuidPrefix& participant);
  /// Has the participant send everything again.
  void read_again(const std::shared_ptr<rtps::Peer>& peer, const rtps::Locator& locator,
                  std::uint32_t endpoints);

  /// To every participant, or `only_to` one.
  void write(const rtps::KeyHash& instance, std::uint8_t status, rtps::Buffer payload, rtps::Instant now,
             rtps::Timestamp timestamp, const std::optional<rtps::GuidPrefix>& only_to = {});
  /// Tells one participant that the instance has ended, with `key` as the payload, and then repeats its
  /// value.
  void renew(const rtps::KeyHash& instance, rtps::Buffer key, const rtps::GuidPrefix& to, rtps::Instant now,
             rtps::Timestamp timestamp);
  /// For a topic without keys. The sample is dropped if too many wait for that participant.
  void send(const rtps::GuidPrefix& to, rtps::Buffer payload, rtps::Instant now, rtps::Timestamp timestamp);

 private:
  bool on_change(rtps::Change& change) override;
  rtps::SharedChange tailor(const rtps::Guid& reader, const rtps::SharedChange& change) override;

  const TypeService* types_ = nullptr;
  rtps::Writer writer_;
  rtps::Reader reader_;
  std::uint32_t writer_bit_;
  Handler handler_;
  bool is_durable_;
};

}  // namespace wirecall::discovery
