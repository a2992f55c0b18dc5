// The program that OMG's DDS-RTPS interoperability suite drives. The suite fixes its options and what it
// prints.

#include <algorithm>
#include <atomic>
#include <csignal>
#include <random>
#include <thread>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include <wirecall/dds.hpp>

#include "shape.hpp"

namespace {

using namespace wirecall;
using std::chrono::milliseconds;

using Shape = ShapeType;

struct Options {
  bool publishes = false;
  std::uint32_t domain = 0;
  bool is_best_effort = false;
  std::size_t depth = 1;
  unsigned deadline = 0;
  std::int32_t strength = -1;
  std::string topic;
  std::optional<std::string> color;
  std::string filter;
  std::optional<std::string> partition;
  char durability = 'v';
  int representation = 1;
  bool prints_writes = false;
  std::int32_t size = 20;
  unsigned size_modulo = 0;
  bool only_reads = false;
  unsigned write_period = 33;
  unsigned read_period = 100;
  unsigned time_filter = 0;
  unsigned lifespan = 0;
  unsigned iterations = 0;
  unsigned instances = 1;
  unsigned topics = 1;
  char final_state = 0;
  std::size_t payload_size = 0;
  bool takes_in_order = false;
  char verbosity = 'e';
};

std::atomic<bool> is_stopped = false;

Duration or_infinite(unsigned length) { return length == 0 ? Duration::infinite() : milliseconds{length}; }
std::string numbered(const std::string& name, unsigned index) {
  return index == 0 ? name : name + std::to_string(index);
}
cdr::Representation representation_of(const Options& options) {
  return options.representation == 1 ? cdr::Representation::xcdr1 : cdr::Representation::xcdr2;
}

template <class Qos>
Qos common_qos(const Options& options) {
  Qos qos;
  qos.reliability = options.is_best_effort ? Reliability::best_effort : Reliability::reliable;
  qos.durability = static_cast<Durability>(std::string_view{"vltp"}.find(options.durability));
  qos.history = options.depth == 0 ? History::keep_all() : History::keep_last(options.depth);
  qos.deadline = or_infinite(options.deadline);
  qos.ownership = options.strength == -1 ? Ownership::shared : Ownership::exclusive;
  return qos;
}

void print(const std::string& topic, const Shape& shape, const dds::SampleInfo& info = {.valid_data = true}) {
  std::string color = shape.color;
  std::ranges::replace_if(color, [](char c) { return c < ' ' || c > '~'; }, '?');
  if (!info.valid_data) {
    return fmt::print("{:10} {:10} NOT_ALIVE_{}_INSTANCE_STATE\n", topic, color,
                      info.instance_state == dds::InstanceState::disposed ? "DISPOSED" : "NO_WRITERS");
  }
  const std::string last = shape.additional_payload_size.empty()
                               ? ""
                               : fmt::format(" {{{}}}", shape.additional_payload_size.back());
  fmt::print("{:10} {:10} {:03} {:03} [{}]{}\n", topic, color, shape.x, shape.y, shape.shapesize, last);
}

/// Prints the changes of an endpoint's state, under the names of the DDS listener that would tell of them.
class Reporter {
 public:
  Reporter(Endpoint endpoint, bool is_writer) : endpoint_{std::move(endpoint)}, is_writer_{is_writer} {}

  void report() {
    const std::vector<Match> matches = endpoint_.matches();
    if (std::exchange(matched_, matches.size()) != matches.size())
      say(is_writer_ ? "publication_matched" : "subscription_matched",
          fmt::format("matched {} {}", is_writer_ ? "readers" : "writers", matched_));
    const auto alive = std::ranges::count(matches, true, &Match::is_alive);
    if (!is_writer_ && std::exchange(alive_, alive) != alive)
      say("liveliness_changed",
          fmt::format("(alive = {}, not_alive = {})", alive, std::ssize(matches) - alive));
    for (const auto& [guid, mismatch] : endpoint_.mismatches()) {
      if (mismatch.policy == "PARTITION" || !refused_.insert(guid).second) continue;
      say(mismatch.policy == "INCONSISTENT_TOPIC" ? "inconsistent_topic"
          : is_writer_                            ? "offered_incompatible_qos"
                                                  : "requested_incompatible_qos",
          to_string(mismatch));
    }
    if (const std::uint64_t missed = endpoint_.missed_deadlines(); std::exchange(missed_, missed) != missed)
      say(is_writer_ ? "offered_deadline_missed" : "requested_deadline_missed",
          fmt::format("(total = {})", missed));
  }

 private:
  void say(std::string_view event, const std::string& text) const {
    fmt::print("on_{}() topic: '{}'  type: 'ShapeType' : {}\n", event, endpoint_.topic().name, text);
  }

  Endpoint endpoint_;
  bool is_writer_;
  std::size_t matched_ = 0;
  std::ptrdiff_t alive_ = 0;
  std::set<dds::GUID_t> refused_;
  std::uint64_t missed_ = 0;
};

/// Runs `step` once in each period, and reports meanwhile.
void repeat(const Options& options, milliseconds period, std::vector<Reporter>& reporters,
            const std::function<void()>& step) {
  using Clock = std::chrono::steady_clock;
  auto next = Clock::now();
  for (unsigned done = 0; !is_stopped && (options.iterations == 0 || done < options.iterations);) {
    for (Reporter& reporter : reporters) reporter.report();
    if (next <= Clock::now()) {
      step();
      ++done;
      // After a stall it does not catch up, since that burst would overflow a short history.
      next = std::max(next + period, Clock::now() + period / 2);
    }
    std::this_thread::sleep_until(std::min(next, Clock::now() + milliseconds{10}));
  }
}

void publish(const Publisher& publisher, const Options& options) {
  auto qos = common_qos<DataWriterQos>(options);
  qos.representation = representation_of(options);
  qos.lifespan = or_infinite(options.lifespan);
  qos.ownership_strength = std::max(options.strength, 0);
  const std::string color = options.color.value_or("BLUE");
  std::vector<DataWriter<Shape>> writers;
  std::vector<Reporter> reporters;
  for (unsigned i = 0; i < options.topics; ++i) {
    reporters.emplace_back(writers.emplace_back(publisher, numbered(options.topic, i), qos), true);
    fmt::print("Create writer for topic: {} color: {}\n", numbered(options.topic, i), color);
  }
  const auto for_each_instance = [&](Shape& shape, const auto& action) {
    for (unsigned i = 0; i < options.topics * options.instances; ++i) {
      shape.color = numbered(color, i % options.instances);
      action(writers[i / options.instances]);
    }
  };

  std::minstd_rand random{std::random_device{}()};
  Shape shape{.shapesize = options.size,
              .additional_payload_size = std::vector<std::uint8_t>(options.payload_size, 255)};
  repeat(options, milliseconds{options.write_period}, reporters, [&] {
    constexpr std::int32_t field = 240;
    for (std::int32_t* place : {&shape.x, &shape.y})
      *place = (*place + 1 + static_cast<std::int32_t>(random() % 5)) % field;
    if (options.size == 0)
      shape.shapesize =
          1 + (options.size_modulo == 0 ? shape.shapesize
                                        : shape.shapesize % static_cast<std::int32_t>(options.size_modulo));
    for_each_instance(shape, [&](DataWriter<Shape>& writer) {
      writer.write(shape);
      if (options.prints_writes) print(writer.topic().name, shape);
    });
  });
  if (options.final_state != 0)
    for_each_instance(shape, [&](DataWriter<Shape>& writer) {
      options.final_state == 'd' ? writer.dispose(shape) : writer.unregister_instance(shape);
    });
}

void subscribe(const Subscriber& subscriber, const Options& options) {
  auto qos = common_qos<DataReaderQos>(options);
  qos.representations = {representation_of(options)};
  qos.minimum_separation = milliseconds{options.time_filter};
  qos.content_filter =
      options.color ? ContentFilter{"color = %0", {*options.color}} : ContentFilter{options.filter};
  std::vector<DataReader<Shape>> readers;
  std::vector<Reporter> reporters;
  for (unsigned i = 0; i < options.topics; ++i) {
    reporters.emplace_back(readers.emplace_back(subscriber, numbered(options.topic, i), qos), false);
    readers.back().receive_nondata_samples(true);
    fmt::print("Create reader for topic: {}\n", numbered(options.topic, i));
  }
  repeat(options, milliseconds{options.read_period}, reporters, [&] {
    for (DataReader<Shape>& reader : readers) {
      std::multimap<std::string, dds::Sample<Shape>> by_instance;
      for (const auto sample : options.only_reads ? reader.read() : reader.take()) {
        if (!sample.info().was_read)
          by_instance.emplace(options.takes_in_order ? "" : sample.data().color,
                              dds::Sample<Shape>{sample.data(), sample.info()});
      }
      for (const auto& [color, sample] : by_instance)
        print(reader.topic().name, sample.data(), sample.info());
    }
  });
}

void add_options(CLI::App& app, Options& it) {
  auto* const role = app.add_option_group("role")->require_option(1);
  role->add_flag("-P", it.publishes, "Publish");
  role->add_flag("-S")->description("Subscribe");
  app.add_option("-t", it.topic, "The topic")->required();
  app.add_option("-d", it.domain, "The domain");
  app.add_flag("-r")
      ->description("Reliable, which is the default")
      ->excludes(app.add_flag("-b", it.is_best_effort, "Best effort"));
  app.add_option("-k", it.depth, "The history's depth; 0 keeps all");
  app.add_option("-f", it.deadline, "The deadline in ms");
  app.add_option("-s", it.strength, "The ownership strength; -1 is shared ownership");
  auto* const color = app.add_option("-c", it.color, "The color to publish, or the only one to subscribe to");
  app.add_option("--cft", it.filter, "A subscriber's content filter, such as 'shapesize <= 20'")
      ->excludes(color);
  app.add_option("-p", it.partition, "The partition");
  app.add_option("-D", it.durability,
                 "The durability: volatile (v), transient local (l), transient (t) or persistent (p)")
      ->check(CLI::IsMember({"v", "l", "t", "p"}));
  app.add_option("-x", it.representation, "XCDR 1 or 2")->check(CLI::Range(1, 2));
  app.add_flag("-w", it.prints_writes, "Print what is written");
  app.add_option("-z", it.size, "The shape's size; with 0 it grows by one each time");
  app.add_flag("-R", it.only_reads, "Read, rather than take");
  app.add_option("-v", it.verbosity, "Log errors (e) or all (d)")->check(CLI::IsMember({"e", "d"}));
  app.add_option("--size-modulo", it.size_modulo, "A growing size starts again after this")
      ->check(CLI::Range(1, 1 << 30));
  app.add_option("--write-period", it.write_period, "In ms");
  app.add_option("--read-period", it.read_period, "In ms");
  app.add_option("--time-filter", it.time_filter, "The least time between two samples of an instance, in ms");
  app.add_option("--lifespan", it.lifespan, "In ms");
  app.add_option("--num-iterations", it.iterations, "End after so many periods");
  app.add_option("--num-instances", it.instances, "BLUE, BLUE1 and so on")->check(CLI::Range(1, 10'000));
  app.add_option("--num-topics", it.topics, "Square, Square1 and so on")->check(CLI::Range(1, 1000));
  app.add_option("--final-instance-state", it.final_state, "At the end, unregister (u) or dispose (d)")
      ->check(CLI::IsMember({"u", "d"}));
  app.add_option("--additional-payload-size", it.payload_size, "Bytes to add to each sample")
      ->check(CLI::Range(0, 1 << 24));
  app.add_flag("--take-read", it.takes_in_order,
               "Print samples in the order of their arrival, not by instance");
  for (const char* name : {"--coherent", "--ordered"}) app.add_flag(name)->group("");
  for (const char* name :
       {"--access-scope", "--coherent-sample-count", "--periodic-announcement", "--datafrag-size"})
    app.add_option(name)->group("");
}

void refuse_what_is_missing(const CLI::App& app, const Options& options) {
  for (const CLI::Option* option : app.get_options()) {
    if (option->get_group().empty() && option->count() != 0)
      throw dds::core::UnsupportedError{"--" + option->get_lnames().front() + " is not supported"};
  }
  if (options.publishes && !options.filter.empty())
    throw dds::core::InvalidArgumentError{"--cft is for a subscriber; leave it out"};
}

}  // namespace

int main(int argc, char** argv) try {
  Options options;
  CLI::App app{"Publishes or subscribes to shapes, for OMG's DDS-RTPS interoperability suite."};
  add_options(app, options);
  CLI11_PARSE(app, argc, argv);
  refuse_what_is_missing(app, options);

  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, [](int) { is_stopped = true; });
  const DomainParticipant participant{
      {.domain = options.domain, .log_level = options.verbosity == 'd' ? LogLevel::debug : LogLevel::error}};
  for (unsigned i = 0; i < options.topics; ++i) fmt::print("Create topic: {}\n", numbered(options.topic, i));
  const auto partitions = options.partition ? std::vector{*options.partition} : std::vector<std::string>{};
  options.publishes ? publish({participant, {partitions}}, options)
                    : subscribe({participant, {partitions}}, options);
  std::puts("Done.");
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
