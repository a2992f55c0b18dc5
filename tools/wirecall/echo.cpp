#include <wirecall/dynamic/detail/access.hpp>
#include <wirecall/ros2/detail/interface_files.hpp>
#include <wirecall/ros2/detail/topics.hpp>
#include <wirecall/rpc/detail/ros2_names.hpp>

#include "target.hpp"

namespace wirecall::command {
namespace {

/// Its name in DDS, which is also accepted with --ros.
std::string topic_named(const Options& options) {
  if (!options.ros || options.name.starts_with("rt/")) return options.name;
  return "rt" + detail::ros2::absolute_name("TOPIC", options.name);
}

bool is_of_ros(const discovery::EndpointData& writer) { return writer.topic_name.starts_with("rt/"); }

std::vector<SharedEndpoint> find_writers(const Session& session) {
  const std::string topic = topic_named(session.options);
  const auto is_writer = [&](const discovery::EndpointData& it) {
    return it.is_writer() && it.topic_name == topic;
  };
  const auto is_of_service = [&](const FoundService& it) {
    return it.info.request_topic == topic || it.info.reply_topic == topic;
  };
  const bool is_found = session.listen(session.timeout, [&](detail::Node& node) {
    return std::ranges::any_of(survey(node), is_of_service) ||
           std::ranges::any_of(node.discovery().endpoints().on_topic(topic),
                               [&](const auto* it) { return is_writer(*it->data); });
  });
  if (!is_found)
    throw NotFound{fmt::format("no writer of {} was found within {}; see 'wirecall list topics'{}",
                               rtps::quote(topic), rtps::to_string(session.timeout),
                               ros_hint(session, session.options.name))};

  session.listen(std::chrono::milliseconds{100});  // for the others
  std::vector<SharedEndpoint> writers = session.endpoints();
  std::erase_if(writers, [&](const SharedEndpoint& it) { return !is_writer(*it); });
  const bool carries_calls =
      topic.starts_with("rq/") || std::ranges::any_of(session.services(), is_of_service) ||
      std::ranges::any_of(writers, [](const SharedEndpoint& it) { return it->related_entity.has_value(); });
  if (carries_calls)
    throw InvalidArgumentError{fmt::format(
        "{} carries calls, which a further reader would block or not be sent; watch them in Wireshark",
        rtps::quote(topic))};
  if (writers.empty()) throw NotFound{fmt::format("the writer of {} has just gone", rtps::quote(topic))};
  return writers;
}

DynamicType type_for(const Session& session, const std::vector<SharedEndpoint>& writers) {
  const Options& options = session.options;
  const bool is_ros_type =
      detail::ros2::scoped_name(writers.front()->type_name) != writers.front()->type_name;
  if (!options.idl.empty())
    return DynamicType::load(
        options.idl,
        options.type.empty() ? detail::ros2::scoped_name(writers.front()->type_name) : options.type,
        {.include_dirs = options.include_dirs, .mapping = is_ros_type ? Mapping::ros2 : Mapping::enhanced});
  if (auto installed = detail::ros2::find_installed_type(writers.front()->type_name))
    return std::move(*installed);
  for (const auto& type : look_up_types(session, writers)) {
    if (type) return *type;
  }
  throw InvalidArgumentError{fmt::format(
      "the writers of {} do not tell their type {}; name the file that has it with --idl{}",
      rtps::quote(options.name), rtps::quote(writers.front()->type_name), is_ros_type ? ament_remedy : "")};
}

/// It asks for no more than all writers offer, and is reliable only where that brings samples that they have
/// kept.
DataReader<DynamicData> reader_for(const Session& session, const std::vector<SharedEndpoint>& writers) {
  const bool are_durable = std::ranges::all_of(writers, [](const SharedEndpoint& it) {
    return it->reliability == Reliability::reliable && it->durability != Durability::volatile_;
  });
  const SubscriberQos everywhere{{"", "*"}};
  const DynamicType type = type_for(session, writers);
  Topic topic{writers.front()->topic_name};
  topic.type_name = writers.front()->type_name;
  DataReader<DynamicData> reader{
      {session.participant, everywhere},
      topic,
      type,
      {.reliability =
           are_durable || session.options.is_reliable ? Reliability::reliable : Reliability::best_effort,
       .durability = are_durable ? Durability::transient_local : Durability::volatile_,
       .ownership = writers.front()->ownership,
       .user_data =
           detail::ros2::with_type_hash(is_of_ros(*writers.front()) ? detail::ros_hash_of(type) : "")}};
  if (const auto mismatches = reader.mismatches(); reader.matches().empty() && !mismatches.empty())
    throw dds::core::Error{wirecall::to_string(mismatches.begin()->second)};
  return reader;
}

}  // namespace

Exit echo(const Options& options) {
  constexpr std::chrono::milliseconds interrupt_delay{100};
  const Session session{options};
  DataReader<DynamicData> reader = reader_for(session, find_writers(session));
  catch_interrupts();
  auto last = std::chrono::steady_clock::now();
  for (std::size_t left = options.count.value_or(dds::LENGTH_UNLIMITED); left != 0 && !is_interrupted();) {
    if (reader.wait_for_data(interrupt_delay)) last = std::chrono::steady_clock::now();
    if (options.timeout && Duration{std::chrono::steady_clock::now() - last} > session.timeout)
      throw dds::core::TimeoutError{fmt::format("no sample of {} has come within {}",
                                                rtps::quote(options.name), rtps::to_string(session.timeout))};
    for (const auto sample : reader.take(left)) {
      print_raw(detail::to_ros_json(sample.data()));
      --left;
    }
  }
  return Exit::ok;
}

}  // namespace wirecall::command
