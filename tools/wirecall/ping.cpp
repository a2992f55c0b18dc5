#include <thread>

#include "target.hpp"

namespace wirecall::command {
namespace {

using Clock = std::chrono::steady_clock;
using Bytes = std::vector<std::uint8_t>;

constexpr const char* pong_interface = "wirecall::Pong";

struct Pong {
  static void reflect(Reflector& r) {
    r.interface(pong_interface);
    r.method("echo", [](Bytes data) { return data; }).doc("Returns its argument.").parameter("data");
  }
};

/// In microseconds, sorted.
std::vector<double> time_calls(const Options& options, const std::function<void()>& call) {
  call();  // which connects
  const std::size_t count = options.count.value_or(1000);
  std::vector<double> times;
  for (const auto first = Clock::now(); times.size() < count && (times.empty() || !is_interrupted());) {
    auto start = Clock::now();
    if (options.rate != 0) {
      const auto due = first + std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>{
                                   static_cast<double>(times.size()) / options.rate});
      std::this_thread::sleep_until(due);
      // Being late for a slow call counts, and oversleeping does not.
      start = due < start ? due : Clock::now();
    }
    call();
    times.push_back(std::chrono::duration<double, std::micro>{Clock::now() - start}.count());
  }
  std::ranges::sort(times);
  return times;
}

/// As the requests so far have shown it. Nothing if the service has left.
std::optional<Counters::Path> path_to(const Session& session, const FoundService& service) {
  const std::vector<Counters::Path> paths =
      session.look([&](detail::Node& node) { return node.router().paths(service.requests->guid.prefix); });
  if (paths.empty()) return std::nullopt;
  return *std::ranges::max_element(paths, {}, &Counters::Path::sent);
}

double microseconds(std::chrono::nanoseconds length) {
  return std::round(static_cast<double>(length.count()) / 100) / 10;
}

Json to_json(const Counters::Path& path) {
  return {{"address", path.address},
          {"round_trip_us", microseconds(path.round_trip)},
          {"least_round_trip_us", microseconds(path.least_round_trip)},
          {"bytes_per_second", path.bytes_per_second == 0 ? Json() : Json(path.bytes_per_second)},
          {"sent", path.sent},
          {"lost", path.lost}};
}

std::string to_text(const Counters::Path& path) {
  const std::string rate =
      path.bytes_per_second == 0
          ? "rate unknown (the calls did not fill the path)"
          : fmt::format("rate {:.1f} Mbit/s", static_cast<double>(path.bytes_per_second) * 8e-6);
  return fmt::format("path to {}: round trip {} us (least {}), {}, lost {} of {}", path.address,
                     microseconds(path.round_trip), microseconds(path.least_round_trip), rate, path.lost,
                     path.sent);
}

void print_times(const Session& session, const FoundService& service, std::optional<std::size_t> size,
                 const std::vector<double>& times) {
  const std::optional<Counters::Path> path = path_to(session, service);
  const auto at = [&](double share) {
    return std::round(
               10 *
               times[static_cast<std::size_t>(std::round(share * static_cast<double>(times.size() - 1)))]) /
           10;
  };
  // By powers of two, each up to its key.
  std::map<std::uint64_t, std::size_t> histogram;
  const auto bucket_of = [](double time) {
    return std::bit_ceil(static_cast<std::uint64_t>(std::ceil(time)));
  };
  for (std::uint64_t end = bucket_of(times.front()); end <= bucket_of(times.back()); end *= 2)
    histogram[end] = 0;
  for (const double time : times) ++histogram[bucket_of(time)];

  if (session.options.json) {
    Json result{{"size", size ? Json(*size) : Json()},
                {"calls", times.size()},
                {"min_us", at(0)},
                {"p50_us", at(0.5)},
                {"p90_us", at(0.9)},
                {"p99_us", at(0.99)},
                {"max_us", at(1)}};
    for (const auto& [end, count] : histogram)
      result["histogram"].push_back({{"up_to_us", end}, {"calls", count}});
    result["path"] = path ? to_json(*path) : Json();
    return print_json(result);
  }
  print_text(fmt::format("{} {}{}: min {}, p50 {}, p90 {}, p99 {}, max {} us", times.size(),
                         times.size() == 1 ? "call" : "calls", size ? fmt::format(" of {} bytes", *size) : "",
                         at(0), at(0.5), at(0.9), at(0.99), at(1)));
  constexpr std::size_t longest_bar = 50;
  for (const auto& [end, count] : histogram) {
    const std::string bar((count * longest_bar + times.size() - 1) / times.size(), '#');
    print_text(fmt::format("  <= {:>7} us {:>8}{}{}", end, count, bar.empty() ? "" : " ", bar));
  }
  if (path) print_text(to_text(*path));
}

FoundService find_pong(const Session& session) try {
  return find_service(session, "pong");
} catch (const NotFound&) {
  throw NotFound{fmt::format("no pong was found in domain {}; start 'wirecall pong', or name a service",
                             session.participant.domain())};
}

void ping_pong(const Session& session, const FoundService& service) {
  const Options& options = session.options;
  if (!options.instance.empty())
    throw InvalidArgumentError{
        "a pong is chosen by its name; start it as 'wirecall pong NAME', and leave out --instance"};
  for (const std::size_t size : options.sizes.empty() ? std::vector<std::size_t>{16} : options.sizes) {
    const Bytes data(size, 0x55);
    print_times(session, service, size, time_calls(options, [&] {
                  if (session.directory.call<Bytes>(service.info.name, "echo", data).get() != data)
                    throw dds::core::Error{"the pong has returned other bytes"};
                }));
    if (is_interrupted()) return;
  }
}

[[noreturn]] void refuse_plain(const FoundService& service) {
  throw InvalidArgumentError{fmt::format(
      "{} would run any request; start 'wirecall pong' beside it, and ping that", service.info.name)};
}

// A request that has no operation is answered like any other, and runs nothing.
void ping_other(const Session& session, const Target& target) {
  if (!session.options.sizes.empty())
    throw InvalidArgumentError{"only a pong takes --size; start 'wirecall pong' beside the service"};
  if (target.operations.empty()) refuse_plain(target.service);
  DynamicRequester requester = target.connect(session);
  DynamicData request{target.request};
  if (target.mapping == Mapping::basic) request[target.request.members().back().name].set_discriminator(0);
  const auto call = [&] {
    try {
      requester.send_request_async(request).get();
    } catch (const dds::rpc::RemoteException&) {  // NOLINT(bugprone-empty-catch): it is the answer that was
                                                  // asked for
    }
  };
  print_times(session, target.service, std::nullopt, time_calls(session.options, call));
}

}  // namespace

Exit ping(const Options& options) {
  const Session session{options};
  const FoundService service =
      options.name.empty() ? find_pong(session) : find_service(session, options.name);
  if (service.info.mapping == Mapping::ros2) refuse_plain(service);
  catch_interrupts();
  service.implements(pong_interface) ? ping_pong(session, service) : ping_other(session, {session, service});
  return Exit::ok;
}

Exit pong(const Options& options) {
  catch_interrupts();
  dds::rpc::Server server;
  const Directory directory{
      {.participant = DomainParticipant{{.domain = options.domain, .name = "wirecall pong"}},
       .server = server}};
  const std::string name = directory.resolve(options.name.empty() ? "pong" : options.name);
  Pong pong;
  const Registration published = directory.publish(name, pong);
  options.json ? print_json({{"name", name}}) : print_text("answering as " + name);
  while (!is_interrupted()) server.run(std::chrono::milliseconds{100});
  return Exit::ok;
}

}  // namespace wirecall::command
