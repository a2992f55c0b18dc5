#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>

#include <fstream>
#include <list>
#include <set>
#include <sstream>

#include <wirecall/discovery/detail/matching.hpp>
#include <wirecall/ros2.hpp>
#include <wirecall/rpc/detail/ros2_names.hpp>
#include <wirecall/transport/detail/ports.hpp>

#include "target.hpp"
#include "topic_ends.hpp"

namespace wirecall::command {
namespace {

using discovery::EndpointData;
using State = discovery::ServiceNote::State;

/// Those whose discovery ports are bound on this host.
std::set<std::uint32_t> domains_in_use() {
  std::set<std::uint32_t> domains;
  for (const char* path : {"/proc/net/udp", "/proc/net/udp6"}) {
    std::ifstream table{path};
    std::string slot;
    std::string local;
    for (std::string line; std::getline(table, line) && std::istringstream{line} >> slot >> local;) {
      const auto port =
          static_cast<std::uint32_t>(std::strtoul(local.c_str() + local.find(':') + 1, nullptr, 16));
      const transport::Ports ports{(port - transport::Ports{}.base()) /
                                   (transport::Ports{1}.base() - transport::Ports{}.base())};
      if (ports.domain <= transport::Ports::max_domain &&
          (port == ports.base() || port == ports.metatraffic(0)))
        domains.insert(ports.domain);
    }
  }
  return domains;
}

/// The interfaces that are up and have none of these addresses.
std::set<std::string> unused_interfaces(const std::vector<rtps::Locator>& used) {
  ifaddrs* first = nullptr;
  if (getifaddrs(&first) != 0) return {};
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> owner{first, &freeifaddrs};
  std::map<std::string, bool> is_used;
  for (const ifaddrs* it = first; it != nullptr && !used.empty(); it = it->ifa_next) {
    const bool is_ipv6 = used.front().kind == rtps::Locator::Kind::udp_v6;
    if (it->ifa_addr == nullptr || it->ifa_addr->sa_family != (is_ipv6 ? AF_INET6 : AF_INET) ||
        (it->ifa_flags & (IFF_UP | IFF_LOOPBACK)) != IFF_UP)
      continue;
    const auto* const address =
        reinterpret_cast<const std::uint8_t*>(it->ifa_addr) +
        (is_ipv6 ? offsetof(sockaddr_in6, sin6_addr) : offsetof(sockaddr_in, sin_addr));
    const auto has_it = [&](const rtps::Locator& ours) {
      return std::equal(ours.address.end() - (is_ipv6 ? 16 : 4), ours.address.end(), address);
    };
    is_used[it->ifa_name] = is_used[it->ifa_name] || std::ranges::any_of(used, has_it);
  }
  std::set<std::string> unused;
  for (const auto& [name, it] : is_used) {
    if (!it) unused.insert(name);
  }
  return unused;
}

bool have_other_mappings(const EndpointData& a, const EndpointData& b) {
  return !a.mapping.empty() && !b.mapping.empty() && a.mapping != b.mapping;
}

State state_of(const FoundService& it) {
  return it.requests->service ? it.requests->service->state : State::unknown;
}

const char* cause_of(const Mismatch& mismatch) {
  return mismatch.policy == "INCONSISTENT_TOPIC" ? "type" : "qos";
}

/// The name of the service whose requests or replies have that topic. Any other name is left as it is.
std::string as_service_name(const Session& session, const std::string& name) {
  const std::vector<FoundService> services = session.services();
  const auto owner = std::ranges::find_if(services, [&](const FoundService& it) {
    return it.info.request_topic == name || it.info.reply_topic == name;
  });
  if (!named(session, services, name).empty()) return name;
  if (owner != services.end()) return owner->info.name;
  const bool has_client = std::ranges::any_of(session.endpoints(), [&](const SharedEndpoint& it) {
    return it->is_writer() && it->topic_name == name &&
           (!it->mapping.empty() || detail::ros2::service_name(name));
  });
  return has_client ? detail::service_name_of(name) : name;
}

/// The two ends of one service in one domain.
struct Ends {
  Ends(const Session& session, const std::string& name)
      : services{named(session, session.services(), name)}, endpoints{session.endpoints()} {
    const std::string absolute = session.directory.resolve(name);
    for (const SharedEndpoint& it : endpoints) {
      const bool has_topic = std::ranges::any_of(
          services, [&](const FoundService& service) { return share_topic(*it, *service.requests); });
      if (it->is_writer() && (has_topic || detail::service_name_of(it->topic_name) == absolute))
        clients.push_back(it);
    }
  }

  std::vector<FoundService> services;
  std::vector<SharedEndpoint> endpoints;
  /// Their request writers.
  std::vector<SharedEndpoint> clients;
};

class Diagnosis {
 public:
  explicit Diagnosis(const Options& options) : options_{options} {
    const Session& home = sessions_.emplace_back(options);
    std::set<std::uint32_t> domains = domains_in_use();
    domains.insert(0);
    domains.insert(options.other_domains.begin(), options.other_domains.end());
    domains.erase(home.participant.domain());
    for (const std::uint32_t domain : domains) sessions_.emplace_back(options, domain);
    home.listen(seconds(options.timeout.value_or(2)));

    const std::string name = as_service_name(home, options.name);
    const Ends ends{home, name};
    TopicEnds topic{home, options.name};
    // Any writer of a topic with the service's name could be a client, if there were such a service.
    const auto is_plain = [&](const SharedEndpoint& it) {
      return it->mapping.empty() && it->topic_name == topic.name;
    };
    if (ends.services.empty() && !topic.is_empty() && std::ranges::all_of(ends.clients, is_plain) &&
        name == options.name) {
      check_topic(topic_.emplace(std::move(topic)));
      return;
    }
    service_count_ = ends.services.size();
    client_count_ = ends.clients.size();
    check_calls(ends, name);
  }

  Exit print() const {
    const std::uint32_t domain = sessions_.front().participant.domain();
    if (options_.json) {
      Json all{
          {"domain", domain}, {"services", service_count_}, {"clients", client_count_}, {"causes", causes_}};
      if (topic_)
        all.update({{"topic", topic_->name},
                    {"writers", topic_->writers.size()},
                    {"readers", topic_->readers.size()}});
      print_json(all);
    } else {
      print_text(topic_ ? fmt::format("topic {} in domain {}: {} writer(s), {} reader(s)", topic_->name,
                                      domain, topic_->writers.size(), topic_->readers.size())
                        : fmt::format("{} in domain {}: {} service(s), {} client(s)", options_.name, domain,
                                      service_count_, client_count_));
      for (const Json& it : causes_)
        print_text(fmt::format("{}: {}", it["cause"].get<std::string>(), it["message"].get<std::string>()));
      if (causes_.empty()) print_text(all_clear());
    }
    return causes_.empty() ? Exit::ok : Exit::failed;
  }

 private:
  const char* all_clear() const {
    if (topic_ ? !topic_->readers.empty() : client_count_ != 0) return "nothing keeps them apart";
    return topic_ ? "nothing keeps a reader from reading it; start the one that fails, and ask again"
                  : "nothing keeps a client from calling it; start the one that fails, and ask again";
  }

  void add(std::string_view cause, const std::string& message) {
    const Json entry{{"cause", cause}, {"message", message}};
    if (std::ranges::count(causes_, entry) == 0) causes_.push_back(entry);
  }

  void check_calls(const Ends& ends, const std::string& name) {
    check_other_domains(ends, name);
    if (ends.services.empty() && ends.clients.empty()) check_topic_in_other_domains(true, true);
    if (ends.services.empty() || ends.clients.empty()) check_network(ends.services.empty());
    for (const FoundService& service : ends.services) check_service(ends, service);
    for (const FoundService& service : ends.services) check_other_topics(ends, service);
    for (const FoundService& service : ends.services) check_state(ends, service);
    for (const std::string& warning : namesakes_among(ends.services)) add("instance", warning);
    if (ends.services.empty() && causes_.empty())
      add("absent",
          "nothing offers it here; check that it runs and is enabled, its name in 'wirecall list' or "
          "'wirecall list topics', and " +
              reach() + ros_hint(sessions_.front(), options_.name));
  }

  void check_topic(const TopicEnds& topic) {
    check_topic_in_other_domains(topic.writers.empty(), topic.readers.empty());
    if (topic.writers.empty() || topic.readers.empty()) check_network(topic.writers.empty());
    for (const auto& [writer, reader, mismatch] : topic.conflicts(sessions_.front())) {
      add(cause_of(mismatch),
          fmt::format("the writer in participant {} and the reader in participant {} differ in {}",
                      rtps::to_string(writer->guid.prefix), rtps::to_string(reader->guid.prefix),
                      wirecall::to_string(mismatch)));
    }
    if (topic.writers.empty() && causes_.empty())
      add("writer",
          "the topic has readers but no writer; check that the writer runs, its topic in 'wirecall list "
          "topics', and " +
              reach());
  }

  /// The variables that decide which hosts are looked at.
  std::string reach() const {
    return options_.ros ? "ROS_AUTOMATIC_DISCOVERY_RANGE, ROS_LOCALHOST_ONLY and ROS_STATIC_PEERS"
                        : "without multicast WIRECALL_PEERS";
  }

  /// Looks only for the ends that are missing here.
  void check_topic_in_other_domains(bool lacks_writer, bool lacks_reader) {
    for (auto other = std::next(sessions_.begin()); other != sessions_.end(); ++other) {
      const TopicEnds there{*other, options_.name};
      if (lacks_writer && !there.writers.empty()) {
        add_domain("a writer", *other);
      } else if (lacks_reader && !there.readers.empty()) {
        add_domain("a reader", *other);
      }
    }
  }

  void add_domain(std::string_view who, const Session& other) {
    add("domain", fmt::format("{} is in domain {}, not {}; give both ends the same {}{}", who,
                              other.participant.domain(), sessions_.front().participant.domain(),
                              options_.ros ? "ROS_DOMAIN_ID" : "WIRECALL_DOMAIN",
                              ros_hint(sessions_.front(), options_.name)));
  }

  void check_other_domains(const Ends& home, const std::string& name) {
    for (auto other = std::next(sessions_.begin()); other != sessions_.end(); ++other) {
      const Ends there{*other, name};
      const bool has_service = home.services.empty() && !there.services.empty();
      if (!has_service && (home.services.empty() || !there.services.empty() || there.clients.empty()))
        continue;
      add_domain(has_service ? "the service" : "a client", *other);
    }
  }

  void check_network(bool lacks_service) {
    const Session& home = sessions_.front();
    for (const auto& it : home.look([](detail::Node& node) { return node.discovery().participants(); })) {
      if (it.has_answered) continue;
      add("reachability", fmt::format("participant {} is heard but does not answer, so datagrams from here "
                                      "to {} do not arrive; check firewalls, routes and its interfaces",
                                      rtps::to_string(it.prefix), rtps::to_string(it.locator)));
    }
    const auto unused =
        unused_interfaces(home.look([](detail::Node& node) { return node.addresses().metatraffic; }));
    const bool is_confined_by_ros = options_.ros && ros2_settings().interfaces.has_value();
    if (lacks_service && causes_.empty() && !unused.empty() && !is_confined_by_ros)
      add("interface", fmt::format("it is on none of the interfaces in use, and WIRECALL_INTERFACES leaves "
                                   "out {}; add the one that leads to it",
                                   fmt::join(unused, ", ")));
  }

  void check_state(const Ends& ends, const FoundService& service) {
    const std::string subject = fmt::format("the service {} in participant {}", service.info.name,
                                            rtps::to_string(service.requests->guid.prefix));
    const auto is_draining = [](const FoundService& it) { return state_of(it) == State::draining; };
    switch (state_of(service)) {
      case State::never_run:
        return add("unserved", subject +
                                   " has no thread to run its operations, since its server has never been "
                                   "run; call Server::run, or give the server a pool");
      case State::no_longer_run:
        return add("unserved", subject +
                                   " has no thread to run its operations, since Server::run has returned; "
                                   "call it again, or close the server");
      case State::paused:
        return add("stopped", subject +
                                  " is paused, so its requests wait; call resume() on it, or 'start' of its "
                                  "built-in methods");
      case State::draining:
        if (std::ranges::all_of(ends.services, is_draining))
          add("draining", subject + " is draining, so it takes no new calls; start another instance");
        return;
      case State::unknown:
        if (ends.services.size() == 1) check_running(service.info.name + std::string{detail::builtin_suffix});
        return;
      default: return;
    }
  }

  /// A service of version 0.1.0 announces no state, but may have built-in methods.
  void check_running(const std::string& builtins) {
    const Directory& directory = sessions_.front().directory;
    if (!directory.exists(builtins)) return;
    Call<bool> is_running = directory.call<bool>(builtins, "is_running");
    if (!is_running.has_exception() && !is_running.get())
      add("stopped", fmt::format("its requests wait until it is resumed, or 'start' of {} is called",
                                 rtps::quote(builtins)));
  }

  void check_service(const Ends& ends, const FoundService& service) {
    for (const SharedEndpoint& client : ends.clients) {
      if (share_topic(*client, *service.requests) && have_other_mappings(*client, *service.requests)) {
        add_mappings(*client, *service.requests);
      } else if (share_topic(*client, *service.requests) &&
                 check_pair(*client, *service.requests, "requests", *client)) {
        for (const SharedEndpoint& it : ends.endpoints) {
          const bool is_sibling = client->related_entity ? it->guid == client->related_entity
                                                         : it->guid.prefix == client->guid.prefix;
          if (is_sibling && !it->is_writer() && share_topic(*it, *service.replies))
            check_pair(*service.replies, *it, "replies", *client);
        }
      }
      // Their topics differ, or else what tells the two forms of ROS 2 apart.
      const bool are_foreign = client->mapping.empty() && service.requests->mapping.empty();
      if (detail::ros2::service_name(client->topic_name).has_value() !=
          (service.info.mapping == Mapping::ros2)) {
        add("mapping",
            fmt::format(
                "of {} and the client in participant {}, only one has the mapping ros2; give both the same",
                service.info.name, rtps::to_string(client->guid.prefix)));
      } else if (service.info.mapping == Mapping::ros2 && are_foreign &&
                 detail::ros2::pair_id(*client).empty() != detail::ros2::pair_id(*service.requests).empty()) {
        add("mapping",
            "one end runs on rmw_cyclonedds and the other does not, and their calls differ; give both the "
            "same RMW_IMPLEMENTATION");
      }
    }
    const auto count = [&](const EndpointData& like) {
      return std::ranges::count_if(ends.endpoints, [&](const SharedEndpoint& it) {
        return it->is_writer() == like.is_writer() && it->topic_name == like.topic_name;
      });
    };
    if (count(*service.requests) > count(*service.replies))
      add("reader", fmt::format("{} has a reader that is no service, which makes clients of Fast DDS wait; "
                                "stop the monitor or recorder",
                                rtps::quote(service.info.request_topic)));
  }

  /// Looks for clients of the service's type that are on a topic which nothing serves.
  void check_other_topics(const Ends& ends, const FoundService& service) {
    const EndpointData& requests = *service.requests;
    const auto is_on_topic_of = [](const EndpointData& one, bool is_writer) {
      return [&one, is_writer](const SharedEndpoint& it) {
        return it->is_writer() == is_writer && share_topic(*it, one);
      };
    };
    const bool has_client = std::ranges::any_of(ends.clients, is_on_topic_of(requests, true));
    for (const SharedEndpoint& it : ends.endpoints) {
      if (!it->is_writer() || it->type_name != requests.type_name ||
          std::ranges::any_of(ends.endpoints, is_on_topic_of(*it, false)))
        continue;
      if (have_other_mappings(*it, requests)) {
        add_mappings(*it, requests);
      } else if (!has_client) {
        add("name", fmt::format("the client in participant {} calls {}, and the service is {}; give both the "
                                "same service_name and mapping",
                                rtps::to_string(it->guid.prefix), detail::service_name_of(it->topic_name),
                                service.info.name));
      }
    }
  }

  void add_mappings(const EndpointData& client, const EndpointData& service) {
    add("mapping", fmt::format("the client in participant {} has {} and the service {}; give both the same",
                               rtps::to_string(client.guid.prefix), rtps::quote(client.mapping),
                               rtps::quote(service.mapping)));
  }

  /// Returns whether they match.
  bool check_pair(const EndpointData& writer, const EndpointData& reader, std::string_view what,
                  const EndpointData& client) {
    discovery::Verdict verdict;
    sessions_.front().listen(std::chrono::seconds{2}, [&](detail::Node& node) {
      verdict = judge(writer, reader, node.discovery().types());
      return !verdict.is_pending;
    });
    if (!verdict.mismatch) return true;
    add(cause_of(*verdict.mismatch),
        fmt::format("the {} of the client in participant {} differ in {}", what,
                    rtps::to_string(client.guid.prefix), wirecall::to_string(*verdict.mismatch)));
    return false;
  }

  const Options& options_;
  /// The first is in the user's domain.
  std::list<Session> sessions_;
  std::size_t service_count_ = 0;
  std::size_t client_count_ = 0;
  /// Set if the name is that of a plain topic.
  std::optional<TopicEnds> topic_;
  std::vector<Json> causes_;
};

}  // namespace

Exit why(const Options& options) { return Diagnosis{options}.print(); }

}  // namespace wirecall::command
