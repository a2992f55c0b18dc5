// A radar's type evolves twice. Each new version works with the original, though not with the other.

#include "land.hpp"

#include <iostream>

#include <wirecall/dynamic.hpp>

using namespace std::chrono_literals;

template <class Written, class Read>
void send(const Written& value) {
  // Two participants, as in two programs that were built years apart.
  const wirecall::ParticipantSettings settings{.log_level = wirecall::LogLevel::error};
  wirecall::DataWriter<Written> writer{wirecall::DomainParticipant{settings}, "land"};
  wirecall::DataReader<Read> reader{wirecall::DomainParticipant{settings}, "land"};
  while (!writer.wait_for_matches(1, 10ms) && writer.mismatches().empty()) {
  }

  std::cout << wirecall::cdr::type_name<Written> << " to " << wirecall::cdr::type_name<Read> << ": ";
  for (const auto& [guid, mismatch] : writer.mismatches()) std::cout << mismatch.reason << '\n';
  if (writer.matches().empty()) return;
  writer.write(value);
  reader.wait_for_data(10s);
  for (const auto sample : reader.take())
    std::cout << wirecall::DynamicData::from(sample.data()).to_json() << '\n';
}

int main() {
  send<OriginalLandData, NextEnhancedWorldview1>({.x = 5, .y = 42});
  send<OriginalLandData, NextEnhancedWorldview2>({.x = 5, .y = 42});
  send<NextEnhancedWorldview1, OriginalLandData>({.x = 1, .y = 2, .kind = TrackKindEnum::WHEELS});
  send<NextEnhancedWorldview2, OriginalLandData>({.y = 2, .z = 3, .x = 1});
  send<NextEnhancedWorldview1, NextEnhancedWorldview2>({});
}
