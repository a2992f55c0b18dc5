#include "target.hpp"

#include <set>

#include <wirecall/dynamic/detail/access.hpp>
#include <wirecall/ros2/detail/interface_files.hpp>
#include <wirecall/rpc/detail/ros2_names.hpp>

namespace wirecall::command {
namespace {

using detail::DynamicAccess;
using Types = std::pair<DynamicType, DynamicType>;

std::optional<Mapping> mapping_of(const Options& options, const FoundService& service) {
  const std::optional<Mapping> given = detail::mapping_named(options.mapping);
  if (!given) return service.info.mapping;
  if (service.requests->mapping.empty() || service.info.mapping == given) return given;
  throw InvalidArgumentError{fmt::format("{} has the mapping {}; leave out --mapping", service.info.name,
                                         to_string(service.info.mapping))};
}

Types load_types(const Options& options, const FoundService& service, std::optional<Mapping> mapping) {
  if (!mapping)
    throw InvalidArgumentError{
        fmt::format("{} does not show its mapping; give it with --mapping", service.info.name)};
  const LoadOptions how{.include_dirs = options.include_dirs, .mapping = *mapping};
  const auto load = [&](const std::string& name) { return DynamicType::load(options.idl, name, how); };
  // The types of a published object are named after it, not after its interface.
  const std::vector<std::string>& interfaces = service.info.interfaces;
  const bool is_object =
      service.requests->service && !interfaces.empty() &&
      !detail::ros2::scoped_name(service.requests->type_name).starts_with(interfaces.front());
  if (!is_object)
    return {load(detail::ros2::scoped_name(service.requests->type_name)),
            load(detail::ros2::scoped_name(service.replies->type_name))};
  const std::string& interface = service.implements(options.name) ? options.name : interfaces.front();
  return {load(interface + "_Request"), load(interface + "_Reply")};
}

Types find_types(const Session& session, const FoundService& service, std::optional<Mapping> mapping) {
  if (!session.options.idl.empty()) return load_types(session.options, service, mapping);
  const auto request = detail::ros2::find_installed_type(service.requests->type_name);
  const auto reply = detail::ros2::find_installed_type(service.replies->type_name);
  if (request && reply) return {*request, *reply};
  if (const auto known = look_up_types(session, {service.requests, service.replies}); known[0] && known[1])
    return {*known[0], *known[1]};
  if (const auto told = ask_for_description(session, service))
    return {DynamicType::parse(told->types, TypeForm::idl, told->request_type),
            DynamicType::parse(told->types, TypeForm::idl, told->reply_type)};
  throw InvalidArgumentError{
      fmt::format("{} does not tell its types, {} and {}; name the file that has them with --idl{}",
                  service.info.name, rtps::quote(service.requests->type_name),
                  rtps::quote(service.replies->type_name), mapping == Mapping::ros2 ? ament_remedy : "")};
}

}  // namespace

std::vector<FoundService> named(const Session& session, std::vector<FoundService> services,
                                const std::string& name) {
  const std::string absolute = session.directory.resolve(name);
  const bool is_exact =
      std::ranges::any_of(services, [&](const FoundService& it) { return it.info.name == absolute; });
  std::erase_if(services, [&](const FoundService& it) {
    return is_exact ? it.info.name != absolute : !it.is_named(absolute) && !it.implements(name);
  });
  return services;
}

FoundService find_service(const Session& session, const std::string& name) {
  const std::string& instance = session.options.instance;
  std::vector<FoundService> found;
  const auto look = [&](detail::Node& node) {
    found = named(session, survey(node), name);
    std::erase_if(found,
                  [&](const FoundService& it) { return !instance.empty() && it.info.instance != instance; });
    return !found.empty();
  };
  // An interface may have further services, which must be given their time to show.
  const auto is_certain = [&](detail::Node& node) {
    return look(node) && found.front().info.name == session.directory.resolve(name);
  };
  if (session.listen(session.timeout, look)) session.listen(seconds(session.options.wait), is_certain);
  if (found.empty()) {
    throw NotFound{fmt::format(
        "no service {}{} was found in domain {} within {}; see 'wirecall list', or 'wirecall why'{}",
        rtps::quote(name), instance.empty() ? "" : " with the instance " + rtps::quote(instance),
        session.participant.domain(), rtps::to_string(session.timeout), ros_hint(session, name))};
  }
  std::set<std::string> names;
  for (const FoundService& it : found) names.insert(it.info.name);
  if (names.size() > 1)
    throw InvalidArgumentError{
        fmt::format("{} is implemented by {}; name one", name, fmt::join(names, " and "))};
  return found.front();
}

std::optional<builtin::Description> ask_for_description(const Session& session, const FoundService& service) {
  // They are announced right after their service.
  constexpr std::chrono::milliseconds moment{100};
  const std::string name = service.info.name + std::string{detail::builtin_suffix};
  if (!service.requests->service || !session.directory.wait_for_service(name, moment)) return std::nullopt;
  return session.directory.call<builtin::Description>(name, "describe").get();
}

std::vector<std::optional<DynamicType>> look_up_types(const Session& session,
                                                      const std::vector<SharedEndpoint>& endpoints) {
  std::vector<std::optional<DynamicType>> types(endpoints.size());
  session.listen(session.timeout, [&](detail::Node& node) {
    std::ranges::transform(endpoints, types.begin(),
                           [](const SharedEndpoint& it) { return detail::type_of(*it); });
    discovery::TypeService* const service = node.discovery().types();
    return service == nullptr || std::ranges::count_if(endpoints, [&](const SharedEndpoint& it) {
                                   return service->awaits(*it);
                                 }) == 0;
  });
  return types;
}

DynamicType renamed(const DynamicType& type, const std::string& name) {
  struct Copy {
    DynamicType original;
    xtypes::Model model{};
    xtypes::Type type{};
  };
  const auto copy = std::make_shared<Copy>(Copy{type});
  xtypes::Declaration& declaration =
      copy->model.declarations.emplace_back(*DynamicAccess::model(type)->resolved().declaration);
  copy->model.name(declaration, name);
  copy->type = xtypes::Type::of(declaration);
  return DynamicAccess::type({copy, &copy->type});
}

Target::Target(const Session& session, FoundService found) : service{std::move(found)} {
  std::tie(request, reply) = find_types(session, service, mapping_of(session.options, service));
  // The types may have shown what the endpoints did not.
  const Mapping likely = service.info.vendor == detail::vendor_name(rtps::fast_dds_vendor_id)
                             ? Mapping::fastdds
                             : Mapping::enhanced;
  mapping = mapping_of(session.options, service)
                .value_or(detail::has_basic_headers(request, reply) ? Mapping::basic : likely);
  request = renamed(request, service.requests->type_name);
  reply = renamed(reply, service.replies->type_name);
  operations = detail::read_operations(*DynamicAccess::model(request), *DynamicAccess::model(reply));
}

DynamicRequester Target::connect(const Session& session) const {
  dds::rpc::RequesterParams params;
  params.service_name(service.info.name)
      .mapping(mapping)
      .instance_name(session.options.instance)
      .timeout(session.timeout);
  params.request_topic_name(service.info.request_topic).reply_topic_name(service.info.reply_topic);
  params.publisher({session.participant, {service.requests->partitions}})
      .subscriber({session.participant, {service.replies->partitions}});
  const std::vector<std::int16_t>& taken = service.requests->representations;
  if (taken.size() == 1) params.datawriter_qos({.representation = cdr::Representation{taken.front()}});
  return {request, reply, params};
}

DynamicType Target::type_of(const xtypes::Member& member) const {
  return DynamicAccess::type({std::make_shared<Types>(request, reply), &member.type});
}

bool Target::is_feed(const std::string& operation) const {
  return service.requests->service && std::ranges::count(service.requests->service->feeds, operation) != 0;
}

bool Target::is_idempotent(const std::string& operation) const {
  return service.requests->service && service.requests->service->is_idempotent(operation);
}

DynamicType Target::without_header(const DynamicType& message) const {
  if (mapping != Mapping::basic) return message;
  std::vector<DynamicMember> members = message.members();
  members.erase(members.begin());
  return DynamicType::structure(message.name(), members);
}

DynamicData Target::from_json(const DynamicType& type, std::string_view text) const {
  return mapping == Mapping::ros2 ? detail::from_ros_json(type, text) : DynamicData::from_json(type, text);
}

std::string Target::to_json(const DynamicData& message) const {
  return mapping == Mapping::ros2 ? detail::to_ros_json(message) : message.to_json();
}

}  // namespace wirecall::command
