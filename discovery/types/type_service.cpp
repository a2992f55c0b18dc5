// The TypeLookup service, as client and as server, and the types that it knows.

#include <set>

#include <fmt/core.h>

#include <wirecall/discovery/detail/builtin_topic.hpp>
#include <wirecall/discovery/detail/type_service.hpp>
#include <wirecall/xtypes/detail/assignability.hpp>
#include <wirecall/xtypes/detail/shape.hpp>

#include "disclosure.hpp"
#include "lookup_messages.hpp"

namespace wirecall::discovery {
namespace {

using rtps::GuidPrefix;
using rtps::Instant;
using xtypes::Equivalence;
using xtypes::TypeId;
using xtypes::TypeObject;

/// A model takes about this many times the bytes of its TypeObjects.
constexpr std::size_t model_growth = 16;

struct TypeRecord : KnownType {
  xtypes::TypeIds ids;
  /// What a peer's type counts against `Limits::max_remote_type_bytes`.
  std::size_t cost = 0;
  // Only for a type of ours.
  std::vector<TypeObject> minimal;
  std::vector<TypeObject> complete;
  TypeInformation information;
  TypeAudience audience = TypeAudience::all;

  /// The complete type is preferred for its names, which explain a mismatch.
  const TypeId& id() const { return ids.complete ? *ids.complete : *ids.minimal; }
};

const TypeRecord& record_of(const EndpointData& endpoint) {
  return static_cast<const TypeRecord&>(*endpoint.type);
}

/// Finds what has not expired. What has is swept out whenever the map has doubled.
template <class Key>
class Records {
 public:
  std::shared_ptr<TypeRecord> find(const Key& key) const {
    const auto found = records_.find(key);
    return found == records_.end() ? nullptr : found->second.lock();
  }

  void put(const Key& key, const std::shared_ptr<TypeRecord>& record) {
    records_[key] = record;
    if (records_.size() < 2 * swept_size_) return;
    std::erase_if(records_, [](const auto& entry) { return entry.second.expired(); });
    swept_size_ = records_.size();
  }

  template <class Visit>
  void for_each(Visit&& visit) const {
    for (const auto& [key, weak] : records_) {
      if (const auto record = weak.lock()) visit(*record);
    }
  }

 private:
  std::map<Key, std::weak_ptr<TypeRecord>> records_;
  std::size_t swept_size_ = 4;
};

class TypeLookup final : public TypeService {
 public:
  TypeLookup(rtps::Router& router, OnSettled on_settled)
      : router_{router},
        context_{router.context()},
        on_settled_{std::move(on_settled)},
        requests_{router,
                  rtps::EntityId::type_request_writer,
                  rtps::EntityId::type_request_reader,
                  builtin::type_request_writer,
                  [this](const rtps::Change& change) { on_request(change); },
                  Durability::volatile_},
        replies_{router,
                 rtps::EntityId::type_reply_writer,
                 rtps::EntityId::type_reply_reader,
                 builtin::type_reply_writer,
                 [this](const rtps::Change& change) { on_reply(change); },
                 Durability::volatile_} {}

  void meet(const std::shared_ptr<rtps::Peer>& peer, const rtps::Locator& locator,
            std::uint32_t endpoints) override {
    for (BuiltinTopic* topic : {&replies_, &requests_}) topic->match(peer, locator, endpoints);
  }

  void forget(const GuidPrefix& participant) override {
    for (BuiltinTopic* topic : {&replies_, &requests_}) topic->unmatch(participant);
    lookups_.erase(participant);
  }

  void describe(EndpointData& own, const OwnType& type) override {
    const void* const key = type.shape != nullptr ? static_cast<const void*>(type.shape) : type.model.get();
    auto record = own_types_.find(key);
    if (record == nullptr) {
      record = make_record(type.shape != nullptr ? model_of(*type.shape) : type.model);
      own_types_.put(key, record);
      if (record->audience != TypeAudience::nobody) types_.put(record->id(), record);
    }
    const TypeAudience audience = audience_under(own.type_name, record->audience);
    if (audience == TypeAudience::nobody) return;
    own.type_information = record->information;
    own.type_information.is_private = audience != TypeAudience::all;
    own.type = std::move(record);
  }

  rtps::SharedChange disclose(const rtps::SharedChange& announcement,
                              const GuidPrefix& participant) const override {
    if (!router_.quirks_of(participant).reads_later_types) return announcement;
    const rtps::Bytes payload = announcement->payload.bytes();
    const auto [name, information] = private_type_in(payload);
    if (information.empty()) return announcement;
    const xtypes::TypeIds ids = xtypes::read_type_information(information, std::endian::little);
    const auto record = ids.complete ? types_.find(*ids.complete) : nullptr;
    if (record == nullptr || audience_under(name, record->audience) != TypeAudience::later_stacks)
      return announcement;
    return with_payload(*announcement, made_public(payload, information));
  }

  void recognise(EndpointData& remote) override {
    const xtypes::TypeIds ids =
        xtypes::read_type_information(remote.type_information.bytes, remote.type_information.order);
    if (!ids.minimal && !ids.complete) return;
    auto record = types_.find(ids.complete ? *ids.complete : *ids.minimal);
    if (record == nullptr) {
      record = std::make_shared<TypeRecord>();
      record->ids = ids;
      types_.put(record->id(), record);
    }
    remote.type = std::move(record);
  }

  bool awaits(const EndpointData& endpoint) override {
    const GuidPrefix& participant = endpoint.guid.prefix;
    if (endpoint.type == nullptr || has_model(endpoint) || requests_.reader_at(participant) == nullptr)
      return false;
    std::map<TypeId, Lookup>& lookups = lookups_[participant];
    const TypeId& id = record_of(endpoint).id();
    if (const auto known = lookups.find(id); known != lookups.end() && !known->second.type.expired())
      return !known->second.is_overdue;
    std::erase_if(lookups, [](const auto& entry) { return entry.second.type.expired(); });
    lookups[id] = {std::static_pointer_cast<TypeRecord>(endpoint.type),
                   std::make_unique<xtypes::TypeAssembler>(id)};
    set_timeout(rtps::at_once);
    return true;
  }

  bool have_same_hash(const EndpointData& a, const EndpointData& b) const override {
    return a.type == b.type ||
           (record_of(a).ids.minimal && record_of(a).ids.minimal == record_of(b).ids.minimal);
  }

  std::optional<std::string> why_unassignable(const EndpointData& writer,
                                              const EndpointData& reader) const override {
    // A stack that tells the two apart refuses the match, provided that it has been told our type.
    const EndpointData& own = writer.reads_later_types ? reader : writer;
    const bool is_strict = (writer.reads_later_types || reader.reads_later_types) &&
                           audience_under(own.type_name, record_of(own).audience) < TypeAudience::wirecall;
    return xtypes::why_unassignable(*reader.type->model, *writer.type->model,
                                    reader.type_consistency.value_or(TypeConsistency{}),
                                    cdr::Representation{writer.representations.front()},
                                    is_strict ? xtypes::ByteKinds::distinct : xtypes::ByteKinds::alike);
  }

  bool ask_for_any_reply(const GuidPrefix& participant) override {
    if (requests_.reader_at(participant) == nullptr) return false;
    unasked_.push_back(participant);
    set_timeout(rtps::at_once);
    return true;
  }

  void handle_timeout(Instant now, rtps::Timestamp timestamp) override {
    for (auto& [participant, payload] : std::exchange(unsent_replies_, {}))
      replies_.send(participant, std::move(payload), now, timestamp);
    // No type has this hash, so the reply is empty.
    for (const GuidPrefix& participant : std::exchange(unasked_, {}))
      ask(participant, {TypeId{.kind = Equivalence::minimal}}, now, timestamp);
    set_timeout(rtps::never);
    Settled settled;
    for (auto& [participant, lookups] : lookups_) {
      std::set<TypeId> wanted;
      for (auto& [id, lookup] : lookups) {
        if (lookup.deadline == rtps::at_once)
          lookup.deadline = rtps::after(now, context_.limits.max_type_wait);
        if (lookup.assembler != nullptr) {
          std::ranges::copy_if(
              lookup.assembler->missing(), std::inserter(wanted, wanted.end()),
              [&asked = lookup.asked](const TypeId& missing) { return asked.insert(missing).second; });
        }
        if (lookup.deadline <= now)
          give_up(participant, lookup, "it has not answered within Limits::max_type_wait", settled);
        if (!lookup.is_overdue) set_timeout(std::min(next_timeout(), lookup.deadline));
      }
      ask(participant, {wanted.begin(), wanted.end()}, now, timestamp);
    }
    report(settled);
  }

 private:
  /// The asking of one participant for one type. It goes on when it is overdue, and a late answer still
  /// counts.
  struct Lookup {
    std::weak_ptr<TypeRecord> type;
    /// Null once an answer was of no use.
    std::unique_ptr<xtypes::TypeAssembler> assembler;
    std::set<TypeId> asked{};
    /// It is set with the first request.
    Instant deadline = rtps::at_once;
    bool is_overdue = false;
  };

  using Settled = std::vector<std::pair<GuidPrefix, std::shared_ptr<TypeRecord>>>;

  static std::shared_ptr<TypeRecord> make_record(xtypes::SharedType model) {
    // With more, an announcement would no longer fit a datagram. Peers ask for the rest.
    constexpr std::size_t most_listed = 12;
    auto record = std::make_shared<TypeRecord>();
    record->model = std::move(model);
    const xtypes::Declaration& declaration = *record->model->resolved().declaration;
    record->minimal = type_objects(declaration, Equivalence::minimal);
    record->complete = type_objects(declaration, Equivalence::complete);
    record->ids = {record->minimal.front().id, record->complete.front().id};
    const cdr::Buffer information = type_information(record->minimal, record->complete, most_listed);
    record->audience = audience_of(*record->model, record->minimal);
    record->information = {{information.bytes().begin(), information.bytes().end()}};
    return record;
  }

  void ask(const GuidPrefix& participant, std::vector<TypeId> ids, Instant now, rtps::Timestamp timestamp) {
    for (; !ids.empty(); ids.resize(ids.size() - std::min(ids.size(), most_types_per_request))) {
      const auto some = std::span{ids}.last(std::min(ids.size(), most_types_per_request));
      const LookupRequest request{
          .identity = {{context_.prefix, rtps::EntityId::type_request_writer}, {++requests_made_}},
          .ids = {some.begin(), some.end()}};
      requests_.send(participant, serialize(request, participant), now, timestamp);
    }
  }

  void give_up(const GuidPrefix& participant, Lookup& lookup, std::string_view why, Settled& settled) {
    const auto type = lookup.type.lock();
    if (std::exchange(lookup.is_overdue, true) || type == nullptr) return;
    if (type->model == nullptr && rtps::is_worth_logging(++context_.counters.dropped.unresolved_types))
      context_.log.warning(fmt::format("a type of participant {} is matched by its name alone: {}",
                                       to_string(participant), why));
    settled.emplace_back(participant, type);
  }

  // Last, since matching may start further lookups.
  void report(const Settled& settled) const {
    for (const auto& [participant, type] : settled) on_settled_(participant, *type);
  }

  std::size_t remote_bytes() const {
    std::size_t bytes = 0;
    types_.for_each([&](const TypeRecord& type) { bytes += type.cost; });
    for (const auto& [participant, lookups] : lookups_) {
      for (const auto& [id, lookup] : lookups)
        bytes += lookup.assembler != nullptr ? lookup.assembler->bytes() * model_growth : 0;
    }
    return bytes;
  }

  /// Returns whether the type is now known. A reply may also hold what has only now turned out to be needed.
  bool take(TypeRecord& type, xtypes::TypeAssembler& assembler,
            const std::map<TypeId, rtps::Bytes>& objects) const {
    std::size_t room = context_.limits.max_remote_type_bytes;
    room -= std::min(room, remote_bytes());
    for (std::size_t round = 0; round <= xtypes::limits::type_depth; ++round) {
      const std::vector<TypeId> missing = assembler.missing();
      if (missing.empty()) {
        type.model = assembler.finish();
        type.cost = assembler.bytes() * model_growth;
        return true;
      }
      const std::size_t before = assembler.bytes();
      for (const TypeId& id : missing) {
        const auto object = objects.find(id);
        if (object == objects.end()) continue;
        if (object->second.size() > room / model_growth)
          throw xtypes::InvalidType{"there is no room for it; raise Limits::max_remote_type_bytes"};
        room -= object->second.size() * model_growth;
        assembler.add(id, object->second);
      }
      if (assembler.bytes() == before) return false;
    }
    throw xtypes::InvalidType{"its types are nested too deeply"};
  }

  /// Returns whether the lookup is over.
  bool advance(const GuidPrefix& participant, Lookup& lookup, const std::map<TypeId, rtps::Bytes>& objects,
               Settled& settled) try {
    const auto type = lookup.type.lock();
    if (type == nullptr) return true;
    if (type->model == nullptr && (lookup.assembler == nullptr || !take(*type, *lookup.assembler, objects)))
      return false;
    settled.emplace_back(participant, type);
    return true;
  } catch (const xtypes::InvalidType& error) {
    lookup.assembler.reset();
    give_up(participant, lookup, error.what(), settled);
    return false;
  }

  void on_reply(const rtps::Change& change) {
    const GuidPrefix& participant = change.identity.writer.prefix;
    const auto lookups = lookups_.find(participant);
    if (lookups == lookups_.end()) return;
    const auto objects = parse_lookup_reply(change.payload.bytes());
    Settled settled;
    for (auto it = lookups->second.begin(); it != lookups->second.end();)
      it = advance(participant, it->second, objects, settled) ? lookups->second.erase(it) : std::next(it);
    if (lookups->second.empty()) lookups_.erase(lookups);
    set_timeout(rtps::at_once);
    report(settled);
  }

  void on_request(const rtps::Change& change) {
    const auto request = parse_lookup_request(change.payload.bytes());
    if (!request) return;
    const std::set<TypeId> wanted{request->ids.begin(), request->ids.end()};
    // The index 0 stands for all types of a circle.
    const auto is_wanted = [&](const TypeObject& object) {
      return wanted.contains(object.id) ||
             wanted.contains({object.id.kind, object.id.hash, object.id.component_size, 0});
    };
    const bool wants_objects = request->operation == LookupRequest::Operation::get_types;
    std::set<TypeId> seen;
    std::vector<const TypeObject*> found;
    own_types_.for_each([&](const TypeRecord& type) {
      for (const auto* objects : {&type.minimal, &type.complete}) {
        for (const TypeObject& object : *objects) {
          const bool belongs =
              wants_objects ? is_wanted(object) : is_wanted(objects->front()) && &object != objects->data();
          if (belongs && seen.insert(object.id).second) found.push_back(&object);
        }
      }
    });
    // Cyclone asks every participant at once.
    if (found.empty() && wants_objects) return;
    unsent_replies_.emplace_back(change.identity.writer.prefix, serialize_reply(*request, found));
    set_timeout(rtps::at_once);
  }

  const rtps::Router& router_;
  rtps::Context& context_;
  OnSettled on_settled_;
  BuiltinTopic requests_;
  BuiltinTopic replies_;
  /// By shape or by model.
  Records<const void*> own_types_;
  /// Ours and others'.
  Records<TypeId> types_;
  std::map<GuidPrefix, std::map<TypeId, Lookup>> lookups_;
  std::vector<std::pair<GuidPrefix, rtps::Buffer>> unsent_replies_;
  /// Those who are to be asked for any reply.
  std::vector<GuidPrefix> unasked_;
  std::int64_t requests_made_ = 0;
};

}  // namespace

std::unique_ptr<TypeService> make_type_service(rtps::Router& router, TypeService::OnSettled on_settled) {
  return std::make_unique<TypeLookup>(router, std::move(on_settled));
}

}  // namespace wirecall::discovery
