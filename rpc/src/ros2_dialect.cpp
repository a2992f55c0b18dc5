// The services of ROS 2. Its two main middlewares share names and types, but not how a reply names its
// request: rmw_fastrtps has inline QoS, and rmw_cyclonedds a header in the payload.

#include <fmt/core.h>

#include <wirecall/dds/errors.hpp>
#include <wirecall/rpc/detail/ros2_names.hpp>

#include "inline_dialect.hpp"

namespace wirecall::detail {
namespace {

/// A client's id of 8 bytes and a sequence number, in the payload's byte order.
class Ros2HeaderDialect final : public Dialect {
 public:
  Mapping mapping() const override { return Mapping::ros2; }
  bool names_instance() const override { return false; }

  std::uint32_t header_size() const override { return size; }

  void label_request(rtps::Change& request, const rtps::Guid& /*reply_reader*/,
                     const rtps::Quirks& /*service*/) const override {
    insert(request, {id_of(request.identity.writer), request.sequence_number().value});
  }

  // The ids of different processes may be the same, so the identity has a part of the writer's too.
  std::optional<RequestLabels> read_request(const rtps::Change& request) const override {
    const auto header = read(request);
    if (!header) return std::nullopt;
    const auto of_writer = static_cast<std::uint32_t>(id_of(request.identity.writer));
    rtps::Guid caller{{}, rtps::EntityId::participant};
    std::memcpy(caller.prefix.octets.data(), &header->id, sizeof header->id);
    std::memcpy(&caller.prefix.octets[sizeof header->id], &of_writer, sizeof of_writer);
    return RequestLabels{{caller, {header->number}}};
  }

  std::optional<rtps::Guid> reply_reader_named_by(const rtps::SampleIdentity& /*identity*/) const override {
    return std::nullopt;
  }

  void label_reply(rtps::Change& reply, const rtps::SampleIdentity& request) const override {
    Header header{0, request.sequence_number.value};
    std::memcpy(&header.id, request.writer.prefix.octets.data(), sizeof header.id);
    insert(reply, header);
  }

  bool label_failure(rtps::Change& /*reply*/, std::uint32_t /*code*/,
                     const rtps::Quirks& /*caller*/) const override {
    return false;
  }

  std::optional<Labels> read_reply(const rtps::Change& reply, const rtps::Guid& own_writer) const override {
    const auto header = read(reply);
    if (!header) return std::nullopt;
    return Labels{reply.identity,
                  {header->id == id_of(own_writer) ? own_writer : rtps::Guid{}, {header->number}},
                  0,
                  size};
  }

 private:
  static constexpr std::size_t start = 4;
  static constexpr std::size_t size = 16;

  struct Header {
    std::uint64_t id;
    std::int64_t number;
  };

  static std::uint64_t id_of(const rtps::Guid& writer) {
    std::uint64_t hash = 14695981039346656037U;  // FNV-1a
    for (const std::uint8_t octet : writer.octets()) hash = (hash ^ octet) * 1099511628211U;
    return hash;
  }

  static std::endian order_of(rtps::Bytes payload) {
    return payload.size() > 1 && (payload[1] & 1) != 0 ? std::endian::little : std::endian::big;
  }

  static std::optional<Header> read(const rtps::Change& change) {
    rtps::ByteReader in{change.payload.bytes(), order_of(change.payload.bytes())};
    in.take(start);
    const Header header{in.read<std::uint64_t>(), in.read<std::int64_t>()};
    return in.ok() ? std::optional{header} : std::nullopt;
  }

  // Its size is a multiple of every alignment, so the value behind it need not change.
  static void insert(rtps::Change& change, Header header) {
    rtps::Buffer labelled{change.payload.bytes().first(start)};
    rtps::ByteWriter out{labelled, order_of(change.payload.bytes())};
    out.write(header.id);
    out.write(header.number);
    out.write_octets(change.payload.bytes().subspan(start));
    change.payload = std::move(labelled);
  }
};

class Ros2Dialect final : public InlineDialect {
 public:
  Mapping mapping() const override { return Mapping::ros2; }

  const Dialect& with(const discovery::LocalEndpoint& own, const rtps::Guid& other,
                      const rtps::Router& router) const override {
    static constexpr Ros2HeaderDialect with_header{};
    const discovery::EndpointData& peer = *own.matches().at(other);
    const bool has_header = router.quirks_of(other.prefix).has_ros2_header ||
                            (peer.mapping.empty() && !ros2::pair_id(peer).empty());
    return has_header ? static_cast<const Dialect&>(with_header) : *this;
  }
};

/// The first "key=value" of the endpoint's USER_DATA that begins with `start`. Empty if there is none.
std::string_view user_data_entry(const discovery::EndpointData& endpoint, std::string_view start) {
  std::string_view rest{reinterpret_cast<const char*>(endpoint.user_data.data()), endpoint.user_data.size()};
  for (std::size_t end = 0; (end = rest.find(';')) != std::string_view::npos; rest.remove_prefix(end + 1)) {
    if (rest.starts_with(start)) return rest.substr(0, end);
  }
  return {};
}

}  // namespace

const Dialect& ros2_dialect() {
  static constexpr Ros2Dialect dialect{};
  return dialect;
}

std::string ros2::absolute_name(std::string_view what, std::string_view given) {
  std::string name = fmt::format("{}{}", given.starts_with('/') ? "" : "/", given);
  const auto is_wrong = [](char before, char c) {
    const bool is_digit = c >= '0' && c <= '9';
    const bool is_letter = c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
    return !is_letter && (before == '/' || (!is_digit && c != '/'));
  };
  if (name.size() <= 240 && !name.ends_with('/') && std::ranges::adjacent_find(name, is_wrong) == name.end())
    return name;
  throw dds::core::InvalidArgumentError{fmt::format(
      "{}: {} is no name in ROS 2; use words of letters, digits and underscores, as in \"/robot/left_arm\"",
      what, rtps::quote(given))};
}

std::string ros2::topic_name(std::string_view service, bool of_requests) {
  return (of_requests ? "rq" : "rr") + absolute_name("service_name", service) +
         (of_requests ? "Request" : "Reply");
}

std::optional<std::string> ros2::service_name(std::string_view request_topic) {
  constexpr std::string_view suffix = "Request";
  if (!request_topic.starts_with("rq/") || !request_topic.ends_with(suffix)) return std::nullopt;
  return std::string{request_topic.substr(2, request_topic.size() - 2 - suffix.size())};
}

std::string ros2::type_name(std::string_view scoped_name) {
  const std::size_t cut = scoped_name.rfind("::");
  if (cut == std::string_view::npos || scoped_name.substr(0, cut).ends_with("::dds_"))
    return std::string{scoped_name};
  return fmt::format("{}::dds_{}_", scoped_name.substr(0, cut), scoped_name.substr(cut));
}

std::string ros2::scoped_name(std::string type_name) {
  constexpr std::string_view mark = "::dds_";
  const std::size_t at = type_name.find("::dds_::");
  if (at != std::string::npos && type_name.ends_with('_')) type_name.erase(at, mark.size()).pop_back();
  return type_name;
}

std::string ros2::user_data(bool of_client, const rtps::Guid& id, std::string_view type_hash) {
  std::string text = of_client ? "clientid=" : "serviceid=";
  for (const std::uint8_t octet : id.octets()) text += fmt::format("{:x}.", octet);
  text.back() = ';';
  return type_hash.empty() ? text : fmt::format("{}typehash={};", text, type_hash);
}

std::string_view ros2::pair_id(const discovery::EndpointData& endpoint) {
  const std::string_view of_client = user_data_entry(endpoint, "clientid=");
  return of_client.empty() ? user_data_entry(endpoint, "serviceid=") : of_client;
}

bool ros2::has_type_hash(const discovery::EndpointData& endpoint) {
  return !user_data_entry(endpoint, "typehash=").empty();
}

}  // namespace wirecall::detail
