#include <iostream>

#include <wirecall/dynamic/detail/access.hpp>

#include "target.hpp"

namespace wirecall::command {
namespace {

using detail::json_string;
using detail::OperationTypes;

std::string arguments_from(const std::string& given) {
  if (given != "-") return given.empty() ? "{}" : given;
  constexpr std::size_t most = std::size_t{64} << 20;
  std::string text;
  for (std::array<char, 65536> block{}; std::cin.read(block.data(), block.size()).gcount() != 0;) {
    text.append(block.data(), static_cast<std::size_t>(std::cin.gcount()));
    if (text.size() > most) throw InvalidArgumentError{"standard input has more than 64 MiB; send less"};
  }
  return text;
}

/// The choice among the operations, which in the Basic mapping is behind the header.
template <class Data>
auto option_in(const Target& target, Data& message, const std::string& operation) {
  return target.mapping == Mapping::basic ? message[message.type().members().back().name][operation]
                                          : message[operation];
}

void copy_members(const DynamicType& which, const DynamicData& from, DynamicData& to) {
  for (const DynamicMember& member : which.members()) {
    if (from[member.name].has_value()) to[member.name] = from[member.name];
  }
}

Exit print_result(const Options& options, const std::string& json) {
  print_raw(options.json ? fmt::format(R"({{"result": {}}})", json) : json);
  return Exit::ok;
}

Exit print_exception(const std::string& type, const std::string& member, const std::string& json) {
  print_raw(fmt::format(R"({{"exception": {}, "{}": {}}})", json_string(type), member, json));
  return Exit::failed;
}

Exit print_remote_exception(dds::rpc::RemoteExceptionCode_t code, std::string_view message) try {
  detail::throw_remote_exception(code, message);
  return Exit::ok;
} catch (const dds::rpc::RemoteException& error) {
  constexpr std::array names{
      "OK", "UNSUPPORTED", "INVALID_ARGUMENT", "OUT_OF_RESOURCES", "UNKNOWN_OPERATION", "UNKNOWN_EXCEPTION"};
  return print_exception(fmt::format("REMOTE_EX_{}", names.at(static_cast<std::size_t>(code))), "message",
                         json_string(error.what()));
}

bool has(const DynamicView& value, std::string_view name) {
  return std::ranges::count(value.type().members(), name, &DynamicMember::name) != 0 &&
         value[name].has_value();
}

/// The result alone if the Out has nothing else.
std::string json_of_out(const OperationTypes& operation, const DynamicView& out) {
  const std::vector<const xtypes::Member*> members = detail::parameters_in(*operation.out);
  if (members.empty()) return "null";
  return members.size() == 1 && operation_of(operation).result ? out[members.front()->name].to_json()
                                                               : out.to_json();
}

Exit print_reply(const Options& options, const Target& target, const OperationTypes& operation,
                 const DynamicData& reply) {
  const DynamicView result = option_in(target, reply, operation.name());
  const std::string message =
      result.has_value() && has(result, "message") ? result["message"].get<std::string>() : "";
  if (has(reply, "remoteEx") && reply["remoteEx"].get<std::int32_t>() != 0)
    return print_remote_exception(
        std::min(dds::rpc::RemoteExceptionCode_t{reply["remoteEx"].get<std::uint32_t>()},
                 dds::rpc::REMOTE_EX_UNKNOWN_EXCEPTION),
        message);
  if (!result.has_value())
    throw dds::core::Error{"the service's reply is not for the operation that was called"};
  if (has(result, operation.out->name))
    return print_result(options, json_of_out(operation, result[operation.out->name]));
  for (const xtypes::Member* it : operation.exceptions) {
    if (!has(result, it->name)) continue;
    if (!it->type.is_struct())
      return print_exception(it->name.substr(0, it->name.rfind('_')), "message", result[it->name].to_json());
    return print_exception(spell(it->type), "value",
                           detail::parameters_in(*it).empty() ? "{}" : result[it->name].to_json());
  }
  return print_remote_exception(dds::rpc::REMOTE_EX_UNKNOWN_EXCEPTION,
                                "the service raised an exception that these types do not have");
}

std::optional<DynamicData> next_result(detail::Outcome& outcome) {
  if (!advance_feed(outcome)) return std::nullopt;
  DynamicData reply;
  dds::SampleInfo info;
  extract_reply(outcome, &reply, info);
  return reply;
}

const OperationTypes& operation_named(const Target& target, const std::string& name) {
  const auto found = std::ranges::find(target.operations, name, &OperationTypes::name);
  if (found != target.operations.end()) return *found;
  std::vector<std::string> names(target.operations.size());
  std::ranges::transform(target.operations, names.begin(), &OperationTypes::name);
  throw InvalidArgumentError{fmt::format(
      "{} {}; give one of {}", target.service.info.name,
      name.empty() ? "needs an operation" : "has no operation " + rtps::quote(name), fmt::join(names, ", "))};
}

Exit call_operation(const Session& session, const Target& target) {
  const OperationTypes& operation = operation_named(target, session.options.operation);
  const bool takes_nothing = detail::parameters_in(*operation.call).empty();
  const DynamicType in = takes_nothing ? DynamicType::structure("arguments", {})
                                       : renamed(target.type_of(*operation.call), "arguments");
  const DynamicData arguments = DynamicData::from_json(in, arguments_from(session.options.arguments));
  DynamicData request{target.request};
  option_in(target, request, operation.name()).emplace();
  if (!takes_nothing) option_in(target, request, operation.name()) = arguments;

  DynamicRequester requester = target.connect(session);
  const bool is_feed = detail::ProxyAccess::settings(requester).is_feed = target.is_feed(operation.name());
  auto reply = requester.send_request_async(request);
  if (!is_feed) return print_reply(session.options, target, operation, reply.get().data());

  catch_interrupts();
  for (Feed<DynamicData> feed{detail::OutcomeAccess::release(reply).first, &next_result};
       !is_interrupted();) {
    if (!feed.wait_for(std::chrono::milliseconds{100})) continue;
    const std::optional<DynamicData> result = feed.next();
    if (!result) break;
    if (print_reply(session.options, target, operation, *result) != Exit::ok) return Exit::failed;
  }
  return Exit::ok;
}

Exit call_plainly(const Session& session, const Target& target) {
  const Options& options = session.options;
  if (!options.arguments.empty())
    throw InvalidArgumentError{
        fmt::format("{} has no operations; give only the request's JSON", target.service.info.name)};
  const DynamicData request =
      target.from_json(target.without_header(target.request), arguments_from(options.operation));
  DynamicRequester requester = target.connect(session);
  if (target.mapping != Mapping::basic)
    return print_result(options, target.to_json(requester.send_request_async(request).get().data()));

  DynamicData with_header{target.request};
  copy_members(request.type(), request, with_header);
  DynamicData reply{target.without_header(target.reply)};
  copy_members(reply.type(), requester.send_request_async(with_header).get().data(), reply);
  return print_result(options, reply.to_json());
}

}  // namespace

Exit call(const Options& options) try {
  const Session session{options};
  const Target target{session, find_service(session, options.name)};
  return target.operations.empty() ? call_plainly(session, target) : call_operation(session, target);
} catch (const dds::rpc::RemoteException& error) {
  return print_remote_exception(error.code(), error.what());
}

}  // namespace wirecall::command
