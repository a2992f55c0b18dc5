#include <wirecall/discovery/detail/builtin_topic.hpp>
#include <wirecall/discovery/detail/type_service.hpp>

#include "parameters.hpp"

namespace wirecall::discovery {

BuiltinTopic::BuiltinTopic(rtps::Router& router, rtps::EntityId writer, rtps::EntityId reader,
                           std::uint32_t writer_bit, Handler handler, Durability durability)
    : writer_{router, writer,
              durability == Durability::volatile_ ? rtps::Writer::Options{}
                                                  : rtps::Writer::Options{.transient_local = true,
                                                                          .depth = 1,
                                                                          .omits_unseen_instances = true},
              this},
      reader_{router, reader, *this},
      writer_bit_{writer_bit},
      handler_{std::move(handler)},
      is_durable_{durability != Durability::volatile_} {}

void BuiltinTopic::match(const std::shared_ptr<rtps::Peer>& peer, const rtps::Locator& locator,
                         std::uint32_t endpoints) {
  if ((endpoints & builtin::reader_of(writer_bit_)) != 0) {
    writer_.match(
        {.peer = peer, .entity = reader_.guid().entity, .locator = locator, .durable = is_durable_});
  }
  if ((endpoints & writer_bit_) != 0) {
    reader_.match(
        {.peer = peer, .entity = writer_.guid().entity, .locator = locator, .durable = is_durable_});
  }
}

void BuiltinTopic::unmatch(const rtps::GuidPrefix& participant) {
  writer_.unmatch({participant, reader_.guid().entity});
  reader_.unmatch({participant, writer_.guid().entity});
}

bool BuiltinTopic::is_known_to(const rtps::GuidPrefix& participant) const {
  return writer_.is_proven({participant, reader_.guid().entity});
}

rtps::ReaderProxy* BuiltinTopic::reader_at(const rtps::GuidPrefix& participant) {
  return writer_.find({participant, reader_.guid().entity});
}

void BuiltinTopic::read_again(const std::shared_ptr<rtps::Peer>& peer, const rtps::Locator& locator,
                              std::uint32_t endpoints) {
  reader_.unmatch({peer->prefix, writer_.guid().entity});
  match(peer, locator, endpoints & writer_bit_);
}

void BuiltinTopic::write(const rtps::KeyHash& instance, std::uint8_t status, rtps::Buffer payload,
                         rtps::Instant now, rtps::Timestamp timestamp,
                         const std::optional<rtps::GuidPrefix>& only_to) {
  rtps::Change change{.identity = writer_.next_identity(),
                      .timestamp = timestamp,
                      .qos = {.key_hash = instance, .status = status},
                      .instance = instance,
                      .payload = std::move(payload)};
  if (!only_to) return writer_.write(std::move(change), now);
  writer_.write(std::move(change), std::array{rtps::Guid{*only_to, reader_.guid().entity}}, now);
}

void BuiltinTopic::renew(const rtps::KeyHash& instance, rtps::Buffer key, const rtps::GuidPrefix& to,
                         rtps::Instant now, rtps::Timestamp timestamp) {
  const rtps::Change* const value = writer_.retained(instance);
  if (value == nullptr) return;
  // The goodbye counts as another instance, so that the value does not take its place in the history.
  rtps::KeyHash other = instance;
  other.front() ^= 0xff;
  writer_.write({.identity = writer_.next_identity(),
                 .timestamp = timestamp,
                 .qos = {.key_hash = instance, .status = goodbye_status},
                 .instance = other,
                 .payload = std::move(key)},
                std::array{rtps::Guid{to, reader_.guid().entity}}, now);
  write(instance, 0, value->payload, now, timestamp, to);
}

void BuiltinTopic::send(const rtps::GuidPrefix& to, rtps::Buffer payload, rtps::Instant now,
                        rtps::Timestamp timestamp) {
  const std::array readers{rtps::Guid{to, reader_.guid().entity}};
  rtps::Change change{.timestamp = timestamp, .payload = std::move(payload)};
  if (!writer_.has_room(change, readers, now)) return;
  change.identity = writer_.next_identity();
  writer_.write(std::move(change), readers, now);
}

bool BuiltinTopic::on_change(rtps::Change& change) {
  handler_(change);
  return true;
}

rtps::SharedChange BuiltinTopic::tailor(const rtps::Guid& reader, const rtps::SharedChange& change) {
  return types_ != nullptr ? types_->disclose(change, reader.prefix) : change;
}

}  // namespace wirecall::discovery
