// Serialization beside Fast CDR, and the parsing of a call's datagram.

#include <benchmark/benchmark.h>

#include <fastcdr/Cdr.h>

#include <wirecall/cdr/codec.hpp>
#include <wirecall/rtps/detail/message_builder.hpp>
#include <wirecall/rtps/detail/message_parser.hpp>

namespace {

using namespace wirecall;
using eprosima::fastcdr::Cdr;

struct Point {
  float x = 1;
  float y = 2;
  float z = 3;

  void serialize(Cdr& out) const { out << x << y << z; }
  void deserialize(Cdr& in) { in >> x >> y >> z; }
  friend constexpr auto describe(Type<Point>) {
    return structure("Point", member("x", &Point::x), member("y", &Point::y), member("z", &Point::z));
  }
};

struct Scan {
  std::uint32_t number = 7;
  double time = 0.5;
  std::string frame = "base_link";
  std::vector<Point> points;

  void serialize(Cdr& out) const { out << number << time << frame << points; }
  void deserialize(Cdr& in) { in >> number >> time >> frame >> points; }
  friend constexpr auto describe(Type<Scan>) {
    return structure("Scan", member("number", &Scan::number), member("time", &Scan::time),
                     member("frame", &Scan::frame), member("points", &Scan::points));
  }
};

Scan scan_for(const benchmark::State& state) {
  return {.points = std::vector<Point>(static_cast<std::size_t>(state.range()))};
}

template <class Step>
void repeat(benchmark::State& state, Step step) {
  for ([[maybe_unused]] auto turn : state) {
    step();
    benchmark::ClobberMemory();
  }
}

void encode_wirecall(benchmark::State& state) {
  const Scan scan = scan_for(state);
  cdr::Buffer payload;
  repeat(state, [&] {
    payload.truncate(0);
    cdr::detail::encode_into(payload, scan);
  });
}

void encode_fast_cdr(benchmark::State& state) {
  const Scan scan = scan_for(state);
  eprosima::fastcdr::FastBuffer payload;
  repeat(state, [&] { Cdr{payload, Cdr::DEFAULT_ENDIAN, Cdr::DDS_CDR}.serialize_encapsulation() << scan; });
}

void decode_wirecall(benchmark::State& state) {
  Scan scan = scan_for(state);
  const cdr::Buffer payload = cdr::encode(scan);
  repeat(state, [&] {
    if (cdr::decode(payload.bytes(), scan) != cdr::DecodeError::none)
      state.SkipWithError("it does not decode");
  });
}

void decode_fast_cdr(benchmark::State& state) {
  Scan scan = scan_for(state);
  cdr::Buffer bytes = cdr::encode(scan);
  eprosima::fastcdr::FastBuffer payload{reinterpret_cast<char*>(bytes.data()), bytes.size()};
  repeat(state, [&] { Cdr{payload, Cdr::DEFAULT_ENDIAN, Cdr::DDS_CDR}.read_encapsulation() >> scan; });
}

void parse_reply(benchmark::State& state) {
  struct : rtps::DatagramSink {
    void send(const rtps::Locator& /*to*/, const rtps::Datagram& sent) override { datagram = sent.joined(); }
    std::size_t max_datagram_size(const rtps::Locator& /*to*/) const override { return 1472; }
    rtps::Buffer datagram;
  } sink;
  const std::array<std::uint8_t, 20> payload{};
  rtps::MessageBuilder message{sink, {{1}}, {}};
  message.begin({}, {{2}}, 1472);
  message.add(rtps::Data{{}, {1}, {.related_identity = rtps::SampleIdentity{}}, payload}, rtps::Timestamp{});
  message.add(rtps::Heartbeat{{}, {1}, {1}, 1});
  message.add(rtps::AckNack{{}, {{2}}, 1});
  message.flush();

  repeat(state, [&] {
    rtps::MessageParser parser{sink.datagram.bytes(), {}};
    int count = 0;
    while (parser.next()) ++count;
    if (count != 3) state.SkipWithError("it does not parse");
  });
}

}  // namespace

BENCHMARK(encode_wirecall)->Arg(1)->Arg(1000);
BENCHMARK(encode_fast_cdr)->Arg(1)->Arg(1000);
BENCHMARK(decode_wirecall)->Arg(1)->Arg(1000);
BENCHMARK(decode_fast_cdr)->Arg(1)->Arg(1000);
BENCHMARK(parse_reply);
