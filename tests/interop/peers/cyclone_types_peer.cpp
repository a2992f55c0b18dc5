// Cyclone DDS with the types of types.idl and keylist.idl. It answers each line of its input with one of its
// own:
//   objects TYPE          its TypeInformation and its TypeMapping, in hexadecimal
//   reader TOPIC TYPE     creates a reader; likewise writer
//   verdict TOPIC         waits until that has matched or refused something, and says which
//   take TOPIC            waits for a sample, and gives its first member, a long, and its instance's state
//   write TOPIC NUMBER    writes a sample that has nothing but that first member; likewise dispose

#include <dlfcn.h>

#include <iomanip>
#include <iostream>
#include <map>
#include <sstream>
#include <vector>

#include <dds/dds.h>

#include "keylist.h"
#include "types.h"

namespace {

struct Endpoint {
  dds_entity_t entity;
  const dds_topic_descriptor_t* type;
  bool is_reader;
};

const dds_topic_descriptor_t* descriptor_of(std::string name) {
  for (std::size_t at = 0; (at = name.find("::")) != std::string::npos;) name.replace(at, 2, "_");
  // Naming one of a file has the linker keep them all.
  if (name == "listed_Reading") return &listed_Reading_desc;
  if (name == "objects_Primitives") return &objects_Primitives_desc;
  return static_cast<const dds_topic_descriptor_t*>(::dlsym(RTLD_DEFAULT, (name + "_desc").c_str()));
}

std::string hex(const dds_type_meta_ser& bytes) {
  std::ostringstream out;
  for (std::size_t i = 0; i < bytes.sz; ++i)
    out << std::hex << std::setw(2) << std::setfill('0') << unsigned{bytes.data[i]};
  return out.str();
}

/// Returns the first answer of `poll` that is not empty.
template <class Poll>
std::string await(const Endpoint& endpoint, Poll poll) {
  const dds_entity_t waitset = dds_create_waitset(DDS_CYCLONEDDS_HANDLE);
  dds_waitset_attach(waitset, endpoint.entity, 0);
  std::string answer;
  for (const dds_time_t deadline = dds_time() + DDS_SECS(20);
       (answer = poll()).empty() && dds_time() < deadline;) {
    dds_waitset_wait_until(waitset, nullptr, 0, deadline);
    std::uint32_t status = 0;
    dds_take_status(endpoint.entity, &status, 0);
  }
  dds_delete(waitset);
  return answer.empty() ? "nothing" : answer;
}

std::string verdict(const Endpoint& endpoint) {
  if (!endpoint.is_reader)
    return dds_get_matched_subscriptions(endpoint.entity, nullptr, 0) > 0 ? "matched" : "";
  dds_requested_incompatible_qos_status_t refusals{};
  dds_get_requested_incompatible_qos_status(endpoint.entity, &refusals);
  return dds_get_matched_publications(endpoint.entity, nullptr, 0) > 0 ? "matched"
         : refusals.total_count > 0                                    ? "refused"
                                                                       : "";
}

std::string take(const Endpoint& reader) {
  void* sample = nullptr;
  dds_sample_info_t info{};
  if (dds_take(reader.entity, &sample, &info, 1, 1) != 1) return "";
  const std::int32_t first = *static_cast<const std::int32_t*>(sample);
  dds_return_loan(reader.entity, &sample, 1);
  return std::to_string(first) + (info.instance_state == DDS_IST_ALIVE                ? " alive"
                                  : info.instance_state == DDS_IST_NOT_ALIVE_DISPOSED ? " disposed"
                                                                                      : " no writers");
}

}  // namespace

int main() {
  const dds_entity_t participant = dds_create_participant(0, nullptr, nullptr);
  dds_qos_t* const qos = dds_create_qos();
  dds_qset_reliability(qos, DDS_RELIABILITY_RELIABLE, DDS_SECS(20));
  dds_qset_history(qos, DDS_HISTORY_KEEP_ALL, DDS_LENGTH_UNLIMITED);
  std::map<std::string, Endpoint> endpoints;
  for (std::string line; std::getline(std::cin, line);
       std::cout << std::endl) {  // NOLINT(performance-avoid-endl)
    std::string command;
    std::string name;
    std::string argument;
    std::istringstream{line} >> command >> name >> argument;
    if (command == "objects") {
      std::cout << hex(descriptor_of(name)->type_information) << ' '
                << hex(descriptor_of(name)->type_mapping);
    } else if (command == "reader" || command == "writer") {
      const dds_entity_t topic =
          dds_create_topic(participant, descriptor_of(argument), name.c_str(), nullptr, nullptr);
      const dds_entity_t entity =
          (command == "reader" ? dds_create_reader : dds_create_writer)(participant, topic, qos, nullptr);
      endpoints[name] = {entity, descriptor_of(argument), command == "reader"};
      std::cout << (entity > 0 ? "ok" : dds_strretcode(topic < 0 ? topic : entity));
    } else if (command == "verdict" || command == "take") {
      const Endpoint& endpoint = endpoints.at(name);
      std::cout << await(endpoint, [&] { return command == "take" ? take(endpoint) : verdict(endpoint); });
    } else {
      std::vector<std::int32_t> sample(endpoints.at(name).type->m_size);
      sample.front() = std::stoi(argument);
      std::cout << dds_strretcode(
          (command == "write" ? dds_write : dds_dispose)(endpoints.at(name).entity, sample.data()));
    }
  }
  dds_delete_qos(qos);
  dds_delete(participant);
}
