#include <fmt/core.h>

#include <wirecall/dds/detail/checks.hpp>
#include <wirecall/dds/errors.hpp>
#include <wirecall/rtps/detail/log.hpp>

namespace wirecall::detail {
namespace {

using namespace dds::core;

template <class Qos>
void check_common(const Qos& qos, const Limits& limits) {
  // One parameter of an announcement holds less than 64 KiB.
  constexpr std::size_t most_user_data = 60'000;
  if (qos.durability > Durability::persistent || qos.liveliness > Liveliness::manual_by_topic)
    throw InvalidArgumentError{"DURABILITY or LIVELINESS has a kind that does not exist; give an enumerator"};
  if (qos.history.depth && (*qos.history.depth == 0 || *qos.history.depth > limits.max_history_samples)) {
    throw InconsistentPolicyError{
        fmt::format("HISTORY depth is {}; it must be from 1 to Limits::max_history_samples, now {}",
                    *qos.history.depth, limits.max_history_samples)};
  }
  if (qos.deadline == Duration::zero())
    throw InconsistentPolicyError{
        "DEADLINE is zero, which nobody can keep; for none use Duration::infinite()"};
  if (qos.user_data.size() > most_user_data) {
    throw InvalidArgumentError{fmt::format("USER_DATA has {} bytes; at most {} can be announced",
                                           qos.user_data.size(), most_user_data)};
  }
}

void require_same(bool same, std::string_view policy) {
  if (!same)
    throw ImmutablePolicyError{
        fmt::format("{} is fixed at creation; create a new entity to change it", policy)};
}

template <class Qos>
void check_common_change(const Qos& from, const Qos& to) {
  require_same(from.reliability == to.reliability, "RELIABILITY");
  require_same(from.durability == to.durability, "DURABILITY");
  require_same(from.history == to.history, "HISTORY");
  require_same(from.liveliness == to.liveliness && from.liveliness_lease == to.liveliness_lease,
               "LIVELINESS");
  require_same(from.deadline == to.deadline, "DEADLINE");
  require_same(from.ownership == to.ownership, "OWNERSHIP");
}

}  // namespace

void check_name(std::string_view what, std::string_view name) {
  // Fast DDS drops an announcement with a longer one.
  constexpr std::size_t longest = 251;
  if (name.size() > longest) {
    throw InvalidArgumentError{fmt::format("the {} {} has {} characters; at most {} are allowed", what,
                                           rtps::quote(name), name.size(), longest)};
  }
  if (name.find('\0') != std::string_view::npos) {
    throw InvalidArgumentError{
        fmt::format("the {} {} has a NUL character; remove it", what, rtps::quote(name))};
  }
}

void check_names(std::string_view what, const std::vector<std::string>& names) {
  constexpr std::size_t most = 128;
  if (names.size() > most) {
    throw InvalidArgumentError{
        fmt::format("{} of {} are too many; at most {} are allowed", names.size(), what, most)};
  }
  for (const std::string& name : names) check_name(what, name);
}

void check(const Topic& topic) {
  if (topic.name.empty()) throw InvalidArgumentError{"the topic name is empty; give one"};
  check_name("topic name", topic.name);
  check_name("type name", topic.type_name);
  check_names("topic alias", topic.aliases);
}

void check(const ThreadSettings& threads) {
  if (threads.stack_size != 0 && threads.stack_size < std::size_t{64} << 10)
    throw InvalidArgumentError{
        "ThreadSettings::stack_size is too small; give at least 64 KiB, or 0 for the default"};
}

void check(const DataWriterQos& qos, const Limits& limits) {
  check_common(qos, limits);
  if (qos.liveliness_lease < std::chrono::milliseconds{10}) {
    throw InconsistentPolicyError{"LIVELINESS lease is too short to keep; give at least 10 ms"};
  }
  if (qos.lifespan == Duration::zero()) {
    throw InconsistentPolicyError{
        "LIFESPAN is zero, so nothing would be sent; for no limit use Duration::infinite()"};
  }
}

void check(const DataReaderQos& qos, const Limits& limits) {
  check_common(qos, limits);
  if (qos.minimum_separation > qos.deadline)
    throw InconsistentPolicyError{
        "TIME_BASED_FILTER is longer than DEADLINE, which could then never be kept; shorten it"};
}

void check_representation(cdr::Representation representation, const TypeSupport& type) {
  if (representation < cdr::Representation::xcdr1 || representation > cdr::Representation::xcdr2)
    throw InvalidArgumentError{"DATA_REPRESENTATION is none that exists; give xcdr1, xcdr2 or xml"};
  if (representation == cdr::Representation::xml && !type.has_xml)
    throw UnsupportedError{
        fmt::format("DATA_REPRESENTATION: the compiled type {} has no XML; use DynamicData", type.name)};
  if (!type.representations.allows(representation)) {
    throw UnsupportedError{fmt::format(
        "DATA_REPRESENTATION: the @data_representation of {} does not allow it; leave the policy unset",
        type.name)};
  }
}

void check_change(const DataWriterQos& from, const DataWriterQos& to) {
  check_common_change(from, to);
  require_same(from.max_blocking_time == to.max_blocking_time, "RELIABILITY's max_blocking_time");
  require_same(from.representation == to.representation, "DATA_REPRESENTATION");
}

void check_change(const DataReaderQos& from, const DataReaderQos& to) {
  check_common_change(from, to);
  require_same(from.representations == to.representations, "DATA_REPRESENTATION");
  require_same(from.type_consistency == to.type_consistency, "TYPE_CONSISTENCY_ENFORCEMENT");
  require_same(from.minimum_separation == to.minimum_separation, "TIME_BASED_FILTER");
}

}  // namespace wirecall::detail
