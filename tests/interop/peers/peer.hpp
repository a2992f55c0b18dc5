// Everything a foreign peer does that does not depend on its vendor; `usage` below lists the roles.
//
// A vendor supplies a Participant, which owns what it creates and throws when something fails:
//   participant.writer<Message>(topic, qos)   has wait_for_match(deadline), write(message) and guid()
//   participant.reader<Message>(topic, qos)   has wait_for_match(deadline) and take(deadline)
// At the deadline, wait_for_match returns false and take returns nothing. Otherwise take returns all that
// has arrived: a reader may serve one instance until it is empty, so taking singly can starve the others.
#pragma once

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <charconv>
#include <chrono>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <optional>
#include <semaphore>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <thread>
#include <utility>
#include <vector>

namespace peer {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using Bytes = std::vector<std::uint8_t>;
using Guid = std::array<std::uint8_t, 16>;

inline constexpr std::string_view usage = R"(usage: PEER ROLE ...
  basic-server SERVICE           prints `ready`, replies with the data reversed, prints `handled N`
  basic-client SERVICE SIZE...   makes a call for each size and prints `ok SIZE`
  inline-server, inline-client   the same, correlated by inline QoS and not by headers (Fast DDS only)
  publish TOPIC QOS SIZE...      writes a Reading for each size; prints `written` unless best-effort
  subscribe TOPIC QOS SIZE...    prints `ready`, checks those Readings and prints `ok N`
  obey TOPIC QOS                 prints `ready`, then does what each line of stdin says and prints `done`:
                                 `match` waits for a reader, `write INDEX SIZE` writes that Reading, and
                                 `writedispose INDEX SIZE` disposes of it in the same sample (Cyclone only)
                                 `assert` asserts its liveliness
  watch TOPIC QOS                prints `ready`, then `alive` or `not alive` each time that a writer becomes so
  deadlocked-server SERVICE      prints `ready` and locks itself up, to show what a server then does
A server whose own library does not return prints `deadlocked` and ends.
QOS is reliable, best-effort, transient-local, or with a short lease manual-by-participant or manual-by-topic.
Servers and publishers run until stdin ends.)";

inline constexpr std::uint32_t domain = 0;
inline constexpr std::uint32_t sensors = 3;
inline constexpr auto reply_timeout = 20s;
// The vendors' 100 ms would turn a busy machine into a failed write.
inline constexpr auto max_blocking_time = 20s;
inline constexpr auto lifetime = 120s;

inline constexpr auto liveliness_lease = 300ms;

enum class Qos { reliable, best_effort, transient_local, manual_by_participant, manual_by_topic };

struct Identity {
  Guid writer{};
  std::int32_t high = 0;
  std::uint32_t low = 0;
  bool operator==(const Identity&) const = default;
};

struct Request {
  Identity id;
  Bytes data;
};

struct Reply {
  Identity related_id;
  Bytes data;
  std::uint32_t remote_exception = 0;
};

struct Reading {
  std::int32_t sensor = 0;
  std::uint32_t index = 0;
  std::string label;
  double value = 0;
  Bytes data;
};

struct Command {
  std::string role;
  std::string name;
  Qos qos = Qos::reliable;
  std::vector<std::size_t> sizes;
  // Short of the lifetime, which leaves time to say what was awaited and to leave the domain.
  Clock::time_point deadline = Clock::now() + lifetime - 5s;

  std::string request_topic() const { return name + "_Request"; }
  std::string reply_topic() const { return name + "_Reply"; }
};

inline void require(bool condition, const std::string& complaint) {
  if (!condition) throw std::runtime_error(complaint);
}

inline Qos parse_qos(const std::string& word) {
  if (word == "best-effort") return Qos::best_effort;
  if (word == "transient-local") return Qos::transient_local;
  if (word == "manual-by-participant") return Qos::manual_by_participant;
  if (word == "manual-by-topic") return Qos::manual_by_topic;
  require(word == "reliable", "'" + word + "' is not a QoS\n" + std::string(usage));
  return Qos::reliable;
}

inline std::size_t parse_size(const std::string& word) {
  std::uint32_t size = 0;
  const char* end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data(), end, size);
  require(error == std::errc{} && stop == end, "'" + word + "' is not a size in bytes");
  return size;
}

inline Command parse_command(const std::vector<std::string>& words) {
  require(words.size() >= 2, std::string(usage));
  Command command{.role = words[0], .name = words[1]};
  auto word = words.begin() + 2;
  const bool is_driven = command.role == "obey" || command.role == "watch";
  const bool takes_qos = command.role == "publish" || command.role == "subscribe" || is_driven;
  if (takes_qos && word != words.end()) command.qos = parse_qos(*word++);
  for (; word != words.end(); ++word) command.sizes.push_back(parse_size(*word));
  require(command.sizes.empty() == (command.role.ends_with("-server") || is_driven), std::string(usage));
  return command;
}

inline void say(const std::string& line) { std::cout << line << '\n' << std::flush; }

inline std::chrono::nanoseconds time_until(Clock::time_point deadline) {
  return std::max<std::chrono::nanoseconds>(deadline - Clock::now(), 0ns);
}

// Waits at most `patience` for stdin to end, and discards whatever comes before the end.
inline bool stdin_ended(std::chrono::milliseconds patience) {
  pollfd input{.fd = STDIN_FILENO, .events = POLLIN, .revents = 0};
  if (poll(&input, 1, static_cast<int>(patience.count())) <= 0) return false;
  std::array<char, 256> discarded{};
  return read(STDIN_FILENO, discarded.data(), discarded.size()) <= 0;
}

inline Bytes pattern(std::size_t size) {
  Bytes bytes(size);
  for (std::size_t i = 0; i < size; ++i) bytes[i] = static_cast<std::uint8_t>(i * 31 + size);
  return bytes;
}

inline Bytes reversed(const Bytes& bytes) { return {bytes.rbegin(), bytes.rend()}; }

inline Reading reading(std::uint32_t index, std::size_t size) {
  return {.sensor = static_cast<std::int32_t>(index % sensors),
          .index = index,
          .label = "reading " + std::to_string(index),
          .value = index * 0.5,
          .data = pattern(size)};
}

inline void check_data(const std::string& what, const Bytes& actual, const Bytes& expected) {
  require(actual.size() == expected.size(),
          what + " has " + std::to_string(actual.size()) + " bytes, not " + std::to_string(expected.size()));
  const auto wrong = std::ranges::mismatch(actual, expected).in1;
  require(wrong == actual.end(), what + " is wrong at byte " + std::to_string(wrong - actual.begin()));
}

inline void check_reading(const Reading& actual, const std::vector<std::size_t>& sizes) {
  const std::string what = "reading " + std::to_string(actual.index);
  require(actual.index < sizes.size(), what + " is beyond the list of sizes");
  const Reading expected = reading(actual.index, sizes[actual.index]);
  require(actual.sensor == expected.sensor, what + " has sensor " + std::to_string(actual.sensor));
  require(actual.label == expected.label, what + " has label '" + actual.label + "'");
  require(actual.value == expected.value, what + " has value " + std::to_string(actual.value));
  check_data(what, actual.data, expected.data);
}

// Every call into the vendor's library has a time limit, which that library keeps by itself whatever we send
// it. So a call that is long overdue is waiting for one of the library's own locks, as Fast DDS 2.9.1
// sometimes does.
class Watchdog {
 public:
  void expect_return_within(Clock::duration limit) { due_ = Clock::now() + limit + 5s; }

 private:
  void watch(const std::stop_token& stop) const {
    for (; !stop.stop_requested(); std::this_thread::sleep_for(20ms)) {
      if (Clock::now() < due_.load()) continue;
      say("deadlocked");
      std::_Exit(EXIT_FAILURE);
    }
  }

  std::atomic<Clock::time_point> due_ = Clock::time_point::max();
  std::jthread thread_{[this](const std::stop_token& stop) { watch(stop); }};
};

inline void lock_up() {
  Watchdog watchdog;
  say("ready");
  watchdog.expect_return_within(0s);
  std::binary_semaphore{0}.acquire();
}

template <class Participant, class RequestMessage, class ReplyMessage>
void serve(const Command& command) {
  std::size_t handled = 0;
  Watchdog watchdog;
  {
    Participant participant;
    auto replies = participant.template writer<ReplyMessage>(command.reply_topic(), command.qos);
    auto requests = participant.template reader<RequestMessage>(command.request_topic(), command.qos);
    say("ready");
    while (!stdin_ended(0ms)) {
      // A request ends the wait at once; the limit only sets how soon the end of stdin is noticed.
      watchdog.expect_return_within(50ms);
      for (const auto& request : requests.take(Clock::now() + 50ms)) {
        watchdog.expect_return_within(max_blocking_time);
        replies.write({Reply{.related_id = request.id, .data = reversed(request.data)}});
        ++handled;
      }
    }
    watchdog.expect_return_within(max_blocking_time);
  }
  say("handled " + std::to_string(handled));
}

// `send(writer, data)` writes a request and returns the identity that its reply must relate to.
template <class Participant, class RequestMessage, class ReplyMessage>
void call(const Command& command, auto send) {
  Participant participant;
  auto replies = participant.template reader<ReplyMessage>(command.reply_topic(), command.qos);
  auto requests = participant.template writer<RequestMessage>(command.request_topic(), command.qos);
  require(requests.wait_for_match(command.deadline), "no reader matched on " + command.request_topic());
  require(replies.wait_for_match(command.deadline), "no writer matched on " + command.reply_topic());
  for (const std::size_t size : command.sizes) {
    const std::string what = "the reply for size " + std::to_string(size);
    const Bytes data = pattern(size);
    const Identity id = send(requests, data);
    const auto deadline = std::min(Clock::now() + reply_timeout, command.deadline);
    std::optional<Reply> reply;
    while (!reply) {
      require(Clock::now() < deadline, what + " did not come in time");
      // Every client of the service sees every reply.
      for (const Reply& candidate : replies.take(deadline)) {
        if (candidate.related_id == id) reply = candidate;
      }
    }
    require(reply->remote_exception == 0, what + " has remoteEx " + std::to_string(reply->remote_exception));
    check_data(what, reply->data, reversed(data));
    say("ok " + std::to_string(size));
  }
}

template <class Participant>
void call_with_headers(const Command& command) {
  std::uint32_t count = 0;
  call<Participant, Request, Reply>(command, [&count](auto& requests, const Bytes& data) {
    const Identity id{.writer = requests.guid(), .low = ++count};
    requests.write({.id = id, .data = data});
    return id;
  });
}

template <class Participant>
void publish(const Command& command) {
  Participant participant;
  auto writer = participant.template writer<Reading>(command.name, command.qos);
  if (command.qos != Qos::transient_local) {
    require(writer.wait_for_match(command.deadline), "no reader matched on " + command.name);
  }
  const auto write_all = [&] {
    for (std::uint32_t k = 0; k < command.sizes.size(); ++k) writer.write(reading(k, command.sizes[k]));
  };
  write_all();
  if (command.qos != Qos::best_effort) say("written");
  while (!stdin_ended(20ms)) {
    if (command.qos == Qos::best_effort) write_all();
  }
}

template <class Participant>
void obey(const Command& command) {
  Participant participant;
  auto writer = participant.template writer<Reading>(command.name, command.qos);
  say("ready");
  for (std::string order; std::cin >> order; say("done")) {
    if (order == "match") {
      require(writer.wait_for_match(command.deadline), "no reader matched on " + command.name);
      continue;
    }
    if (order == "assert") {
      writer.assert_liveliness();
      continue;
    }
    std::uint32_t index = 0;
    std::size_t size = 0;
    std::cin >> index >> size;
    if constexpr (requires { writer.write_and_dispose(Reading{}); }) {
      if (order == "writedispose") {
        writer.write_and_dispose(reading(index, size));
        continue;
      }
    }
    require(order == "write", "this peer cannot " + order);
    writer.write(reading(index, size));
  }
}

template <class Participant>
void watch(const Command& command) {
  Participant participant;
  const auto reader = participant.template reader<Reading>(command.name, command.qos);
  say("ready");
  for (bool was_alive = false; !stdin_ended(5ms);) {
    const bool is_alive = reader.has_live_writer();
    if (std::exchange(was_alive, is_alive) != is_alive) say(is_alive ? "alive" : "not alive");
  }
}

template <class Participant>
void subscribe(const Command& command) {
  Participant participant;
  auto reader = participant.template reader<Reading>(command.name, command.qos);
  say("ready");
  std::set<std::uint32_t> missing;
  for (std::uint32_t k = 0; k < command.sizes.size(); ++k) missing.insert(k);
  const auto accept = [&](const Reading& sample) {
    check_reading(sample, command.sizes);
    const bool is_new = missing.erase(sample.index) == 1;
    if (command.qos == Qos::best_effort) return;
    const std::string what = "reading " + std::to_string(sample.index);
    require(is_new, what + " came twice");
    require(sample.index < sensors || !missing.contains(sample.index - sensors),
            what + " came without its sensor's previous one");
  };
  while (!missing.empty()) {
    require(Clock::now() < command.deadline, std::to_string(missing.size()) +
                                                 " readings did not come, the first being " +
                                                 std::to_string(*missing.begin()));
    std::ranges::for_each(reader.take(command.deadline), accept);
  }
  say("ok " + std::to_string(command.sizes.size()));
}

// Plays one of the roles that every vendor has.
template <class Participant>
void play(const Command& command) {
  if (command.role == "basic-server") return serve<Participant, Request, Reply>(command);
  if (command.role == "basic-client") return call_with_headers<Participant>(command);
  if (command.role == "publish") return publish<Participant>(command);
  if (command.role == "obey") return obey<Participant>(command);
  if (command.role == "watch") return watch<Participant>(command);
  if (command.role == "deadlocked-server") return lock_up();
  if (command.role == "subscribe") return subscribe<Participant>(command);
  throw std::runtime_error("this peer has no role '" + command.role + "'\n" + std::string(usage));
}

// A signal, because it also ends a peer that is stuck inside its vendor's library.
inline void limit_lifetime() {
  std::signal(SIGALRM, [](int) {
    constexpr std::string_view complaint = "still running at the end of the peer's lifetime\n";
    [[maybe_unused]] const auto written = write(STDERR_FILENO, complaint.data(), complaint.size());
    std::_Exit(EXIT_FAILURE);
  });
  alarm(static_cast<unsigned>(lifetime.count()));
}

inline int run(int argc, char** argv, void (*play_role)(const Command&)) {
  limit_lifetime();
  try {
    play_role(parse_command({argv + 1, argv + argc}));
    return EXIT_SUCCESS;
  } catch (const std::exception& error) {
    std::cerr << argv[0] << ": " << error.what() << '\n';
    return EXIT_FAILURE;
  }
}

}  // namespace peer
