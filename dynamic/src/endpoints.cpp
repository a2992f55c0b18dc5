// What lets writers, readers, requesters and repliers have dynamic values, and learn types from others.

#include <fmt/core.h>

#include <wirecall/dds/detail/checks.hpp>
#include <wirecall/dds/detail/node.hpp>
#include <wirecall/dynamic.hpp>
#include <wirecall/xtypes/detail/assignability.hpp>

#include "cdr.hpp"

namespace wirecall {
namespace detail {
namespace {

class DynamicSupport final : public TypeSupport, public std::enable_shared_from_this<DynamicSupport> {
 public:
  explicit DynamicSupport(DynamicType type) : type_{std::move(type)} {
    if (type_.kind() < TypeKind::structure)
      throw dds::core::InvalidArgumentError{
          fmt::format("a topic cannot be of type {}; put it in a struct", type_.name())};
    const xtypes::Declaration& declaration = *model()->resolved().declaration;
    name = name_ = declaration.scoped_name();
    default_representation = xtypes::default_representation(*model());
    representations = declaration.representations;
    is_keyed = declaration.has_key();
    has_xml = true;
  }
  virtual ~DynamicSupport() = default;

  xtypes::SharedType model() const override { return DynamicAccess::model(type_); }
  SharedSupport share() const override { return shared_from_this(); }

  std::shared_ptr<void> make() const override { return std::make_shared<DynamicData>(type_); }
  void reset(void* value) const override { *static_cast<DynamicData*>(value) = DynamicData{type_}; }

  cdr::Buffer encode(const void* value, cdr::Representation representation) const override {
    return encode_payload(place_of(value), representation, std::endian::native);
  }

  cdr::DecodeError decode(cdr::Bytes payload, void* value, const cdr::DecodeLimits& limits) const override {
    reset(value);
    return decode_payload(payload, place_of(value), limits);
  }

  // A peer's type may have a key whose default has no end, and a reader must not throw for that.
  cdr::KeyHash instance_of(const void* value) const override try {
    return hash_key(place_of(value));
  } catch (const cdr::EncodeError&) {
    return {};
  }

  cdr::Buffer encode_key(const void* value, cdr::Representation representation,
                         cdr::detail::KeyForm form) const override try {
    return detail::encode_key(place_of(value), representation, form);
  } catch (const cdr::EncodeError&) {
    return {};
  }

  std::optional<std::size_t> decode_key(cdr::Bytes payload, cdr::detail::KeyForm form, void* value,
                                        const cdr::DecodeLimits& limits) const override {
    reset(value);
    cdr::detail::Decoder in{payload, extensibility_of(model()->resolved()), limits};
    detail::read_key(in, place_of(value), form);
    return in.ok() ? std::optional{in.remaining()} : std::nullopt;
  }

 private:
  Place place_of(const void* value) const {
    DynamicRoot& root = DynamicAccess::root(*static_cast<const DynamicData*>(value));
    if (root.type == type_) return root.place();
    throw dds::core::InvalidArgumentError{
        fmt::format("the value is not of the topic's type: {}; make it with that type",
                    type_.why_not_assignable_from(root.type, {.allow_type_coercion = false}).value_or(""))};
  }

  DynamicType type_;
  std::string name_;
};

/// Others declare the common types of DDS-RPC in their own ways, so a header is known by its name and its
/// size.
bool begins_with(const DynamicType& message, std::string_view header, std::size_t size) {
  if (message.kind() != TypeKind::structure || message.options().extensibility == Extensibility::mutable_)
    return false;
  const std::vector<DynamicMember> members = message.members();
  return !members.empty() && !members.front().optional && members.front().type.name().ends_with(header) &&
         members.front().type.kind() == TypeKind::structure && !members.front().type.members().empty() &&
         DynamicData{members.front().type}.to_payload(cdr::Representation::xcdr2).size() ==
             cdr::detail::encapsulation_size + size;
}

template <class Data>
auto instance_name_in(Data& request) {
  auto header = request[request.type().members().front().name];
  return header[header.type().members().back().name];
}

}  // namespace

SharedSupport type_support_of(const DynamicType& type) { return std::make_shared<DynamicSupport>(type); }

bool has_basic_headers(const DynamicType& request, const DynamicType& reply) {
  const bool is_basic = begins_with(request, "RequestHeader", 32) &&
                        request.members().front().type.members().back().type.kind() == TypeKind::string;
  if (is_basic == begins_with(reply, "ReplyHeader", 28)) return is_basic;
  throw dds::core::InvalidArgumentError{fmt::format(
      "only one of {} and {} begins with a header of the Basic mapping; give both one, or neither",
      request.name(), reply.name())};
}

std::shared_ptr<const ServiceTypes> service_types_of(const DynamicType& request, const DynamicType& reply) {
  struct Owner {
    SharedSupport request;
    SharedSupport reply;
    std::string request_hash;
    std::string reply_hash;
    ServiceTypes types{*request, *reply};
  };
  const auto owner = std::make_shared<Owner>(
      Owner{type_support_of(request), type_support_of(reply), ros_hash_of(request), ros_hash_of(reply)});
  owner->types.request_hash = owner->request_hash;
  owner->types.reply_hash = owner->reply_hash;
  if (has_basic_headers(request, reply)) {
    owner->types.instance_name_of = [](const void* value) {
      return instance_name_in(*static_cast<const DynamicData*>(value)).get<std::string>();
    };
    owner->types.copy_with_instance_name = [](const void* value,
                                              const std::string& name) -> std::shared_ptr<void> {
      auto copy = std::make_shared<DynamicData>(*static_cast<const DynamicData*>(value));
      instance_name_in(*copy) = name;
      return copy;
    };
  }
  return {owner, &owner->types};
}

std::optional<DynamicType> type_of(const discovery::EndpointData& endpoint) {
  if (!has_model(endpoint)) return std::nullopt;
  const DynamicType type = DynamicAccess::type(endpoint.type->model);
  const auto has_name = [](const DynamicMember& member) { return !member.name.starts_with('#'); };
  return type.kind() >= TypeKind::structure && std::ranges::all_of(type.members(), has_name)
             ? std::optional{type}
             : std::nullopt;
}

}  // namespace detail

DynamicType find_type(const DomainParticipant& participant, const std::string& topic_name,
                      Duration max_wait) {
  detail::check(Topic{topic_name});
  detail::Node& node = *detail::Access::core(participant);
  detail::Turn turn{node};
  discovery::Discovery& discovery = node.discovery();
  if (discovery.types() == nullptr)
    throw dds::core::UnsupportedError{
        "this participant has no type discovery; turn it on, or load the type from a file"};
  discovery.watch(topic_name, node.now());
  for (const rtps::Instant deadline = turn.deadline_after(max_wait);;) {
    node.require_open();
    auto endpoints = discovery.endpoints().on_topic(topic_name);
    std::erase_if(endpoints, [&](const auto* it) { return it->data->topic_name != topic_name; });
    std::ranges::partition(endpoints, [](const auto* it) { return it->data->is_writer(); });
    for (const auto* endpoint : endpoints) {
      if (auto type = detail::type_of(*endpoint->data)) return std::move(*type);
      if (discovery.types()->awaits(*endpoint->data)) break;
    }
    const std::string missing = endpoints.empty() ? "nothing has it; check its name and the domain"
                                                  : "its endpoints do not tell their type " +
                                                        rtps::quote(endpoints.front()->data->type_name) +
                                                        "; load that from a file";
    const std::uint64_t version = discovery.endpoints().version();
    if (!turn.wait(deadline, [&] { return node.is_closed() || discovery.endpoints().version() != version; }))
      throw dds::core::TimeoutError{fmt::format("the type of topic {} was not found within {}: {}",
                                                rtps::quote(topic_name), rtps::to_string(max_wait), missing)};
  }
}

}  // namespace wirecall
