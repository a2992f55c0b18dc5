// The cases without a bottleneck, in which the receiver's socket and the cost of each packet set the pace.

#include "programs.hpp"

namespace bench {
namespace {

double median_milliseconds(const std::function<double()>& transfer) {
  return 1000 * median_of(repeat_for_a_second(transfer));
}

LinkCase large_sample_to(const std::string& name, const std::string& reader) {
  const Names figures{"first sample, ms", "later samples, ms"};
  const auto run = [=](Trial& trial) {
    for (const std::string& writer : Names{"wirecall", reader}) {
      trial.measure(writer, figures, [&] {
        const Network network = Network::open();
        Stream stream{network, {.writer = writer, .reader = reader}};
        const auto transfer = [&] { return stream.transfer(8 * megabyte); };
        return Trial::Values{1000 * transfer(), median_milliseconds(transfer)};
      });
    }
  };
  return {name,
          "8 MB to a " + reader + " reader with no bottleneck, from each stack's writer.",
          run,
          {{figures[0], {"wirecall"}, {reader}, 1}, {figures[1], {"wirecall"}, {reader}, 1}}};
}

LinkCase open_echo() {
  const std::string figure = "time, ms";
  const auto run = [=](Trial& trial) {
    for (const std::string stack : {"wirecall", "gRPC", "Cyclone", "Fast DDS"}) {
      trial.measure(stack, {figure}, [&] {
        const Network network = Network::open();
        Echo echo{network, stack};
        const auto call = [&] { return echo.client.call(megabyte); };
        call();
        return Trial::Values{median_milliseconds(call)};
      });
    }
  };
  return {"echo-open",
          "1 MB each way with no bottleneck.",
          run,
          {{figure, {"wirecall"}, {"gRPC"}, 2}, {figure, {"wirecall"}, {"Cyclone", "Fast DDS"}, 1}}};
}

}  // namespace

std::vector<LinkCase> open_cases() {
  return {large_sample_to("to-cyclone", "Cyclone"), large_sample_to("to-fastdds", "Fast DDS"), open_echo()};
}

}  // namespace bench
