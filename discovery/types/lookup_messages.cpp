#include "lookup_messages.hpp"

#include <fmt/format.h>

namespace wirecall::discovery {
namespace {

using cdr::detail::Decoder;
using cdr::detail::Encoder;
using cdr::detail::MemberInfo;

// The hashes of their names.
constexpr MemberInfo type_ids_member{.id = 0x0c536065};
constexpr MemberInfo types_member{.id = 0x02804ad1};
constexpr MemberInfo dependencies_member{.id = 0x0ba4dfc9};
constexpr cdr::DecodeLimits lookup_limits{.max_depth = 64};

/// Starts a payload with its identity. `rest` writes all that follows.
template <class Rest>
rtps::Buffer message(const rtps::SampleIdentity& identity, Rest&& rest) {
  rtps::Buffer payload;
  Encoder out{payload, cdr::Representation::xcdr2, std::endian::little};
  out.begin_payload(cdr::Extensibility::final);
  rtps::ByteWriter raw{payload, std::endian::little};
  rtps::write(raw, identity);
  rest(out);
  out.end_payload();
  return payload;
}

/// Appendable unions with those labels within each other, around a mutable struct whose one member is a
/// sequence.
template <class Item, class Write>
void write_body(Encoder& out, std::span<const std::uint32_t> labels, const MemberInfo& member,
                const std::vector<Item>& items, Write&& write) {
  const std::size_t start = out.begin_delimited();
  if (labels.empty()) {
    const Encoder::OpenMember open = out.begin_member(member, cdr::detail::LengthCode::counted_1);
    const std::size_t sequence = out.begin_delimited();
    out.put_count(items.size(), {&member});
    for (const Item& item : items) write(item);
    out.end_delimited(sequence);
    out.end_member(open);
  } else {
    out.put(labels.front());
    write_body(out, labels.subspan(1), member, items, write);
  }
  out.end_delimited(start);
}

/// Calls `read` for each element of that member of the mutable struct that comes next.
template <class Read>
void read_sequence_member(Decoder& in, const MemberInfo& member, Read&& read) {
  for (cdr::detail::MemberReader reader{in}; reader.next();) {
    if (reader.header().id != member.id) continue;
    in.begin_delimited();
    for (std::size_t count = in.get_count({&member}, 1, 0); count != 0 && in.ok(); --count) read();
    return;
  }
}

rtps::SampleIdentity read_identity(Decoder& in, rtps::Bytes payload) {
  rtps::ByteReader raw{in.get_octets(24),
                       payload.size() > 1 && (payload[1] & 1) != 0 ? std::endian::little : std::endian::big};
  return rtps::read_sample_identity(raw);
}

}  // namespace

rtps::Buffer serialize(const LookupRequest& request, const rtps::GuidPrefix& server) {
  return message(request.identity, [&](Encoder& out) {
    const auto guid = rtps::Guid{server, rtps::EntityId::participant}.octets();
    out.put_string(fmt::format("dds.builtin.TOS.{:02x}", fmt::join(guid, "")), {&type_ids_member});
    write_body(out, std::array{static_cast<std::uint32_t>(request.operation)}, type_ids_member, request.ids,
               [&](const xtypes::TypeId& id) { write(out, id); });
  });
}

// The instance name is not looked at: whoever has a type may as well give it.
std::optional<LookupRequest> parse_lookup_request(rtps::Bytes payload) {
  Decoder in{payload, cdr::Extensibility::final, lookup_limits};
  LookupRequest request{read_identity(in, payload)};
  in.get_octets(in.get<std::uint32_t>());
  in.begin_delimited();
  request.operation = LookupRequest::Operation{in.get<std::uint32_t>()};
  read_sequence_member(in, type_ids_member, [&] {
    const auto id = xtypes::read_type_id(in);
    if (id && request.ids.size() < most_types_per_request) request.ids.push_back(*id);
  });
  const bool is_known = request.operation == LookupRequest::Operation::get_types ||
                        request.operation == LookupRequest::Operation::get_dependencies;
  return in.ok() && in.is_xcdr2() && is_known ? std::optional{std::move(request)} : std::nullopt;
}

rtps::Buffer serialize_reply(const LookupRequest& request,
                             const std::vector<const xtypes::TypeObject*>& objects) {
  const bool wants_objects = request.operation == LookupRequest::Operation::get_types;
  return message(request.identity, [&](Encoder& out) {
    out.put(std::uint32_t{0});  // REMOTE_EX_OK
    write_body(out, std::array<std::uint32_t, 2>{static_cast<std::uint32_t>(request.operation), 0},
               wants_objects ? types_member : dependencies_member, objects,
               [&](const xtypes::TypeObject* object) {
                 if (wants_objects) {
                   write(out, object->id);
                   return out.put_aligned(object->bytes.bytes());
                 }
                 const std::size_t start = out.begin_delimited();
                 write(out, object->id);
                 out.put(static_cast<std::uint32_t>(object->bytes.size()));
                 out.end_delimited(start);
               });
  });
}

// Cyclone 0.10 does not echo the request's identity, so an answer is known by the types in it.
std::map<xtypes::TypeId, rtps::Bytes> parse_lookup_reply(rtps::Bytes payload) {
  Decoder in{payload, cdr::Extensibility::final, lookup_limits};
  read_identity(in, payload);
  if (!in.is_xcdr2() || in.get<std::uint32_t>() != 0) return {};
  for (const std::uint32_t label : {static_cast<std::uint32_t>(LookupRequest::Operation::get_types), 0U}) {
    in.begin_delimited();
    if (in.get<std::uint32_t>() != label) return {};
  }
  std::map<xtypes::TypeId, rtps::Bytes> objects;
  read_sequence_member(in, types_member, [&] {
    const auto id = xtypes::read_type_id(in);
    const rtps::Bytes object = in.get_delimited();
    if (id && in.ok()) objects.emplace(*id, object);
  });
  return objects;
}

}  // namespace wirecall::discovery
