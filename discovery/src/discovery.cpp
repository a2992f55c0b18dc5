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
      participant_messages_{router, EntityId::participant_message_writer,
                            EntityId::participant_message_reader, builtin::participant_message_writer,
                            [this](const rtps::Change& change) { on_participant_message(change); }} {
  router.listen(*this);
  if (types_ == nullptr) return;
  subscriptions_.disclose_types_with(*types_);
  publications_.disclose_types_with(*types_);
}

void Discovery::set_calendar(rtps::Instant now, rtps::Timestamp timestamp) {
  calendar_origin_ = timestamp - now.time_since_epoch();
}

rtps::Instant Discovery::next_timeout() const {
  rtps::Instant next = std::min(announcer_.next_timeout(), endpoints_.next_timeout());
  next = std::min(next, std::min(automatic_.due, manual_.due));
  if (types_ != nullptr) next = std::min(next, types_->next_timeout());
  if (!timers_.empty()) next = std::min(next, timers_.begin()->first);
  for (const Renewal& renewal : renewals_) next = std::min(next, renewal.due);
  return next;
}

void Discovery::handle_timeout(rtps::Instant now) {
  endpoints_.handle_timeout(now);
  if (types_ != nullptr && types_->next_timeout() <= now) types_->handle_timeout(now, timestamp(now));
  if (announcer_.next_timeout() <= now) announcer_.announce(now, timestamp(now));
  send_assertions(now);
  advance_renewals(now);
  while (!timers_.empty() && timers_.begin()->first <= now) {
    on_participant_timer(participants_.at(timers_.begin()->second), now);
  }
}

bool Discovery::ask_for_timestamp(const rtps::GuidPrefix& peer) {
  return types_ != nullptr && types_->ask_for_any_reply(peer);
}

void Discovery::count_bad_announcement(const rtps::GuidPrefix& source, std::string_view why) {
  if (rtps::is_worth_logging(++context_.counters.dropped.bad_announcements)) {
    context_.log.warning(
        fmt::format("ignoring an announcement of participant {}: {}", to_string(source), why));
  }
}

}  // namespace wirecall::discovery
