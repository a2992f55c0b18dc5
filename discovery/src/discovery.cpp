#include <fmt/core.h>

#include <wirecall/discovery/detail/discovery.hpp>

namespace wirecall::discovery {

using rtps::EntityId;

namespace {

ParticipantData with_types(ParticipantData self, bool has_them) {
  if (has_them) self.builtin_endpoints |= builtin::type_writers | builtin::reader_of(builtin::type_writers);
  return self;
}

}  // namespace

Discovery::Discovery(rtps::Router& router, ParticipantData self, Audience audience, rtps::Instant now,
                     MakeTypeService make_types)
    : router_{router},
      context_{router.context()},
      announcer_{router.outbox(), with_types(std::move(self), make_types != nullptr), std::move(audience),
                 now},
      self_{router.add_peer(context_.prefix, context_.vendor, now)},
      types_{
          make_types == nullptr
              ? nullptr
              : make_types(router, [this](const rtps::GuidPrefix& participant,
                                          const KnownType& type) { endpoints_.review(participant, type); })},
      endpoints_{context_, types_.get()},
      subscriptions_{router, EntityId::subscriptions_writer, EntityId::subscriptions_reader,
                     builtin::subscriptions_writer,
                     [this](const rtps::Change& change) { on_endpoint(change); }},
      publications_{router, EntityId::publications_writer, EntityId::publications_reader,
                    builtin::publications_writer,
                    [this](const rtps::Change& change) { on_endpoint(change); }},
      // Its arrival has renewed the sender's lease, and our readers ask for no more than that.
      participant_messages_{router, EntityId::participant_message_writer,
                            EntityId::participant_message_reader, builtin::participant_message_writer,
                            [](const rtps::Change&) {}} {
  router.listen(*this);
}

void Discovery::set_calendar(rtps::Instant now, rtps::Timestamp timestamp) {
  calendar_origin_ = timestamp - now.time_since_epoch();
}

rtps::Instant Discovery::next_timeout() const {
  rtps::Instant next = std::min(announcer_.next_timeout(), assert_liveliness_at_);
  next = std::min(next, endpoints_.next_timeout());
  if (types_ != nullptr) next = std::min(next, types_->next_timeout());
  if (!timers_.empty()) next = std::min(next, timers_.begin()->first);
  for (const Renewal& renewal : renewals_) next = std::min(next, renewal.due);
  return next;
}

void Discovery::handle_timeout(rtps::Instant now) {
  endpoints_.handle_timeout(now);
  if (types_ != nullptr && types_->next_timeout() <= now) types_->handle_timeout(now, timestamp(now));
  if (announcer_.next_timeout() <= now) announcer_.announce(now, timestamp(now));
  if (assert_liveliness_at_ <= now) assert_liveliness(now);
  advance_renewals(now);
  while (!timers_.empty() && timers_.begin()->first <= now) {
    on_participant_timer(participants_.at(timers_.begin()->second), now);
  }
}

bool Discovery::ask_for_timestamp(const rtps::GuidPrefix& peer) {
  return types_ != nullptr && types_->ask_for_any_reply(peer);
}

// Fast DDS takes a writer for alive only from its data or from this message (RTPS 8.4.13).
void Discovery::assert_liveliness(rtps::Instant now) {
  constexpr EntityId automatic_update{1};
  assert_liveliness_at_ = rtps::never;
  for (const auto& [writer, lease] : liveliness_leases_) {
    assert_liveliness_at_ = std::min(assert_liveliness_at_, now + lease.to_chrono() / 3);
  }
  if (liveliness_leases_.empty()) return;

  const rtps::KeyHash key = rtps::Guid{context_.prefix, automatic_update}.octets();
  rtps::Buffer payload;
  rtps::ByteWriter out{payload, std::endian::little};
  out.write_octets(std::array<std::uint8_t, 4>{0, 1, 0, 0});  // CDR_LE
  out.write_octets(key);
  out.write(std::uint32_t{0});  // no further data
  participant_messages_.write(key, 0, std::move(payload), now, timestamp(now));
}

void Discovery::count_bad_announcement(const rtps::GuidPrefix& source, std::string_view why) {
  if (rtps::is_worth_logging(++context_.counters.dropped.bad_announcements)) {
    context_.log.warning(
        fmt::format("ignoring an announcement of participant {}: {}", to_string(source), why));
  }
}

}  // namespace wirecall::discovery
