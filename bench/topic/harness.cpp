#include "harness.hpp"

#include <chrono>
#include <cstring>
#include <iostream>
#include <map>
#include <string>
#include <thread>

namespace bench::topic {
namespace {

double now() {
  return std::chrono::duration<double>{std::chrono::steady_clock::now().time_since_epoch()}.count();
}

/// What is left of the last line of input.
struct Order {
  std::size_t bytes = 0;
  std::size_t count = 0;
  double period = 0;
  double due = 0;
} order;

}  // namespace

void say_ready() { std::cout << "ready\n" << std::flush; }

bool next_sample(Bytes& sample) {
  while (order.count == 0) {
    if (!(std::cin >> order.bytes >> order.count >> order.period)) return false;
    require(order.bytes >= sizeof(double), "a sample needs at least 8 bytes, for the time of its writing");
    order.due = now();
  }
  sample.resize(order.bytes);
  std::this_thread::sleep_for(std::chrono::duration<double>{order.due - now()});
  order.due += order.period;
  --order.count;
  const double written = now();
  std::memcpy(sample.data(), &written, sizeof written);
  return true;
}

void report(std::span<const std::uint8_t> sample) {
  double written = 0;
  require(sample.size() >= sizeof written, "a sample is too short to hold the time of its writing");
  std::memcpy(&written, sample.data(), sizeof written);
  std::cout << std::fixed << written << ' ' << now() << '\n' << std::flush;
}

void require(bool holds, const char* otherwise) {
  if (!holds) throw std::runtime_error{otherwise};
}

}  // namespace bench::topic

int main(int argc, char** argv) try {
  using namespace bench::topic;
  const std::map<std::string, Delivery> deliveries{
      {"reliable", Delivery::reliable}, {"best-effort", Delivery::best_effort}, {"latest", Delivery::latest}};
  require(argc == 3 && deliveries.contains(argv[2]),
          "give writer or reader, and reliable, best-effort or latest");
  if (std::string_view{argv[1]} == "reader") subscribe(deliveries.at(argv[2]));
  publish(deliveries.at(argv[2]));
} catch (const std::exception& error) {
  std::cerr << argv[0] << ": " << error.what() << '\n';
  return 1;
}
