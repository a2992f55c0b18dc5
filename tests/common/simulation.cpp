#include "common/simulation.hpp"

#include <spdlog/details/null_mutex.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/base_sink.h>

#include <wirecall/dds/detail/node.hpp>

namespace wirecall::test {
namespace {

class LineSink final : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
 public:
  explicit LineSink(std::vector<std::string>& lines) : lines_{lines} {}

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    lines_.push_back(fmt::format("{}: {}", spdlog::level::to_string_view(message.level), message.payload));
  }
  void flush_() override {}

  std::vector<std::string>& lines_;
};

}  // namespace

SimParticipant Simulation::add(ParticipantSettings settings, Host host) {
  if (settings.logger == nullptr) {
    settings.logger = std::make_shared<spdlog::logger>("simulation", std::make_shared<LineSink>(log));
    settings.logger->set_level(spdlog::level::debug);
  }
  host.domain = settings.domain.value_or(0);
  auto transport = attach(host);
  const rtps::Ipv4Address address = transport->addresses().own.ipv4();
  return {detail::Node::start(settings, std::move(transport)), address};
}

void Simulation::add_random_links(rtps::Ipv4Address host, std::mt19937_64& random) {
  for (auto* links : {&uplinks, &downlinks}) {
    if (random() % 2 == 0) continue;
    (*links)[host] = {.bits_per_second = 1e6 * (1 << random() % 8),
                      .queue_bytes = std::size_t{8000} << random() % 4,
                      .delay = std::chrono::microseconds{random() % 1000},
                      .loss = 0.01 * static_cast<double>(random() % 3)};
  }
}

std::vector<rtps::Submessage> submessages(const Packet& packet) {
  std::vector<rtps::Submessage> found;
  rtps::MessageParser parser{packet.datagram.bytes(), rtps::default_vendor_id};
  while (auto submessage = parser.next()) found.push_back(*submessage);
  return found;
}

}  // namespace wirecall::test
