// The bytes here are written by hand from RTPS 9.4, so that builder and parser cannot share a mistake.

#include "cdr/support.hpp"
#include "rtps/scripted_peer.hpp"

namespace wirecall::rtps {
namespace {

using cdr::from_hex;
using cdr::to_hex;

constexpr const char* header = "52545053 02055743 02020202 02020202 02020202 ";
constexpr const char* to_us = "0e010c00 01010101 01010101 01010101 ";
constexpr const char* stamp = "09010800 01000000 00000080 ";
constexpr const char* heartbeat = "07031c00 00000104 00000203 00000000 02000000 01000000 03000000 07000000 ";
constexpr std::array<std::uint8_t, 8> payload{0, 1, 0, 0, 0xa, 0xb, 0xc, 0xd};
constexpr SampleIdentity request{{our_prefix, EntityId{0x503}}, {9}};

std::string join(std::initializer_list<std::string_view> parts) {
  std::string text;
  for (const std::string_view part : parts) text += part;
  return text;
}

struct Parsed {
  explicit Parsed(std::initializer_list<std::string_view> hex) : bytes{from_hex(join(hex))} {
    MessageParser parser{bytes, default_vendor_id};
    while (const auto submessage = parser.next()) submessages.push_back(*submessage);
    envelope = parser.envelope();
    malformed = parser.malformed();
  }

  const Data& data() const { return std::get<Data>(submessages.at(0)); }

  Octets bytes;
  std::vector<Submessage> submessages;
  Envelope envelope;
  bool malformed = false;
};

/// Building gives the little-endian bytes, and either order parses to something that builds them again.
template <class Kind>
void expect_wire_form(const Kind& submessage, const std::string& little, const std::string& big) {
  const std::string expected = to_hex(from_hex(join({header, to_us, little})));
  EXPECT_EQ(to_hex(datagram_of(submessage).bytes()), expected);
  for (const std::string& hex : {little, big}) {
    const Parsed parsed{header, hex};
    ASSERT_EQ(parsed.submessages.size(), 1U) << hex;
    EXPECT_FALSE(parsed.malformed);
    EXPECT_EQ(to_hex(datagram_of(std::get<Kind>(parsed.submessages[0])).bytes()), expected);
  }
}

Parsed data_with_qos(std::string_view parameters, std::string_view from = header) {
  return Parsed{from, "15070000 00001000 00000104 00000203 00000000 05000000", parameters,
                "01000000 00010000"};
}

TEST(WireForm, Data) {
  expect_wire_form(Data{route, {5}, {}, payload},
                   join({stamp, "15051c00 00001000 00000104 00000203 00000000 05000000 00010000 0a0b0c0d"}),
                   "1504001c 00000010 00000104 00000203 00000000 00000005 00010000 0a0b0c0d");
}

TEST(WireForm, RelatedIdentityTravelsUnderBothNumbers) {
  expect_wire_form(Data{route, {5}, {.related_identity = request}, payload},
                   join({stamp,
                         "15075800 00001000 00000104 00000203 00000000 05000000"
                         "83001800 01010101 01010101 01010101 00000503 00000000 09000000"
                         "0f801800 01010101 01010101 01010101 00000503 00000000 09000000"
                         "01000000 00010000 0a0b0c0d"}),
                   "1506003c 00000010 00000104 00000203 00000000 00000005"
                   "00830018 01010101 01010101 01010101 00000503 00000000 00000009"
                   "00010000 00010000 0a0b0c0d");
}

TEST(WireForm, DisposeHasKeyHashStatusAndKey) {
  expect_wire_form(Data{route, {5}, {.key_hash = KeyHash{0xee}, .status = 3}, payload},
                   join({stamp,
                         "150b3c00 00001000 00000104 00000203 00000000 05000000"
                         "70001000 ee000000 00000000 00000000 00000000 71000400 00000003"
                         "01000000 00010000 0a0b0c0d"}),
                   "150a003c 00000010 00000104 00000203 00000000 00000005"
                   "00700010 ee000000 00000000 00000000 00000000 00710004 00000003"
                   "00010000 00010000 0a0b0c0d");
}

TEST(WireForm, DataFragWithAShortLastFragment) {
  expect_wire_form(DataFrag{{route, {5}, {}, Bytes{payload}.first(6)}, 3, 4, 14},
                   join({stamp,
                         "16012800 00001c00 00000104 00000203 00000000 05000000"
                         "03000000 02000400 0e000000 00010000 0a0b0000"}),
                   "16000028 0000001c 00000104 00000203 00000000 00000005"
                   "00000003 00020004 0000000e 00010000 0a0b0000");
}

TEST(WireForm, Heartbeat) {
  expect_wire_form(Heartbeat{route, {2}, {0x100000003}, 7, true}, heartbeat,
                   "0702001c 00000104 00000203 00000000 00000002 00000001 00000003 00000007");
}

TEST(WireForm, HeartbeatFrag) {
  expect_wire_form(HeartbeatFrag{route, {5}, 300, 7},
                   "13011800 00000104 00000203 00000000 05000000 2c010000 07000000",
                   "13000018 00000104 00000203 00000000 00000005 0000012c 00000007");
}

TEST(WireForm, AckNack) {
  expect_wire_form(AckNack{route, set_of(SequenceNumber{5}, {0, 33}), 7, true},
                   "06032000 00000104 00000203 00000000 05000000 22000000 00000080 00000040 07000000",
                   "06020020 00000104 00000203 00000000 00000005 00000022 80000000 40000000 00000007");
}

TEST(WireForm, NackFrag) {
  expect_wire_form(NackFrag{route, {5}, set_of(FragmentNumber{9}, {0, 2}), 7},
                   "12012000 00000104 00000203 00000000 05000000 09000000 03000000 000000a0 07000000",
                   "12000020 00000104 00000203 00000000 00000005 00000009 00000003 a0000000 00000007");
}

TEST(WireForm, Gap) {
  expect_wire_form(Gap{route, {2}, set_of(SequenceNumber{5}, {1})},
                   "08012000 00000104 00000203 00000000 02000000 00000000 05000000 02000000 00000040",
                   "08000020 00000104 00000203 00000000 00000002 00000000 00000005 00000002 40000000");
}

TEST(Parser, InfoSubmessagesFillTheEnvelope) {
  const Envelope envelope = Parsed{header, to_us, stamp}.envelope;
  EXPECT_EQ(envelope.source, their_prefix);
  EXPECT_EQ(envelope.destination, our_prefix);
  EXPECT_EQ(envelope.timestamp, Timestamp{1500ms});
}

TEST(Parser, InfoSrcChangesTheSenderAndVoidsTheTimestamp) {
  const Envelope envelope =
      Parsed{header, stamp, "0c011400 00000000 02010110 03000000 00000000 00000000"}.envelope;
  EXPECT_EQ(envelope.source, GuidPrefix{{3}});
  EXPECT_EQ(envelope.vendor, cyclone_vendor_id);
  EXPECT_EQ(envelope.timestamp, Timestamp{});
}

TEST(Parser, SkipsPaddingEmptyTimestampsAndUnknownSubmessages) {
  const Parsed parsed{header,   stamp, "01010000", "01010400 ffffffff", "09030000", "80010400 ffffffff",
                      heartbeat};
  EXPECT_EQ(parsed.submessages.size(), 1U);
  EXPECT_EQ(parsed.envelope.timestamp, Timestamp{});
  EXPECT_FALSE(parsed.malformed);
}

TEST(Parser, LengthZeroReachesToTheEnd) {
  const Parsed parsed{header, "15050000 00001000 00000104 00000203 00000000 05000000 00010000 0a"};
  EXPECT_EQ(to_hex(parsed.data().payload), "00010000 0a");
}

TEST(Parser, SkipsFieldsThatALaterVersionAddsToData) {
  const Parsed parsed{header, "15051c00 00001400 00000104 00000203 00000000 05000000 ffffffff 00010000"};
  EXPECT_EQ(to_hex(parsed.data().payload), "00010000");
}

TEST(Parser, TakesEitherRelatedIdentityAndPrefersTheStandardOne) {
  constexpr const char* standard = "83001800 01010101 01010101 01010101 00000503 00000000 09000000";
  constexpr const char* legacy = "0f801800 01010101 01010101 01010101 00000503 00000000 08000000";
  EXPECT_EQ(data_with_qos(join({standard, legacy})).data().qos.related_identity, request);
  EXPECT_EQ(data_with_qos(join({legacy, standard})).data().qos.related_identity, request);
  EXPECT_EQ(data_with_qos(legacy).data().qos.related_identity, (SampleIdentity{request.writer, {8}}));
  EXPECT_EQ(data_with_qos("0f800400 00000000").data().qos.related_identity, std::nullopt);
}

TEST(Parser, ReadsPrivateInlineQosOnlyFromOurVendor) {
  constexpr const char* from_cyclone = "52545053 02010110 02020202 02020202 02020202";
  EXPECT_EQ(data_with_qos("00900400 03000000").data().qos.remote_exception, 3U);
  EXPECT_EQ(data_with_qos("00900400 03000000", from_cyclone).data().qos.remote_exception, 0U);
}

TEST(Parser, UnknownInlineQosVoidsASampleOnlyIfItMustBeUnderstood) {
  EXPECT_FALSE(data_with_qos("77070400 00000000").data().unusable);
  EXPECT_TRUE(data_with_qos("77470400 00000000").data().unusable);
}

TEST(Parser, KeyWithoutAStatusIsNotData) {
  EXPECT_TRUE(
      (Parsed{header, "15091800 00001000 00000104 00000203 00000000 05000000 00010000"}.data().unusable));
  const Parsed fragment{header, "16052400 00001c00 00000104 00000203 00000000 05000000",
                        "01000000 01000400 08000000 00010000"};
  EXPECT_TRUE(std::get<DataFrag>(fragment.submessages.at(0)).data.unusable);
}

TEST(Parser, InvalidSubmessageVoidsTheRestButNotWhatCameBefore) {
  const std::pair<const char*, const char*> cases[] = {
      {"number 0", "15051800 00001000 00000104 00000203 00000000 00000000 00010000"},
      {"number near overflow", "15051800 00001000 00000104 00000203 ffffff7f ffffffff 00010000"},
      {"data and key", "150d1800 00001000 00000104 00000203 00000000 05000000 00010000"},
      {"payload inside the fields", "15051800 00000800 00000104 00000203 00000000 05000000 00010000"},
      {"no sentinel", "15031c00 00001000 00000104 00000203 00000000 05000000 71000400 00000003"},
      {"short key hash", "15032000 00001000 00000104 00000203 00000000 05000000 70000400 00000000 01000000"},
      {"backward range", "07011c00 00000104 00000203 00000000 05000000 00000000 03000000 07000000"},
      {"257 bits", "06011800 00000104 00000203 00000000 05000000 01010000 07000000"},
      {"fragment 0",
       "16012400 00001c00 00000104 00000203 00000000 05000000 00000000 01000400 08000000 00010000"},
      {"fragment size 0",
       "16012400 00001c00 00000104 00000203 00000000 05000000 01000000 01000000 08000000 00010000"},
      {"beyond the sample",
       "16012400 00001c00 00000104 00000203 00000000 05000000 03000000 01000400 08000000 00010000"},
      {"short fragment",
       "16012400 00001c00 00000104 00000203 00000000 05000000 01000000 01000800 10000000 00010000"},
      {"overrun", "0701ff00"},
  };
  for (const auto& [fault, hex] : cases) {
    const Parsed parsed{header, heartbeat, hex, heartbeat};
    EXPECT_TRUE(parsed.malformed) << fault;
    EXPECT_EQ(parsed.submessages.size(), 1U) << fault;
  }
}

TEST(Parser, RefusesAHugeSampleInTinyFragments) {
  EXPECT_TRUE((Parsed{header, "16012400 00001c00 00000104 00000203 00000000 05000000",
                      "01000000 01000100 00000004 00000000"}
                   .malformed));
}

TEST(Parser, RefusesOtherProtocolsAndMajorVersions) {
  EXPECT_TRUE((Parsed{"52545058 02055743 02020202 02020202 02020202", heartbeat}.malformed));
  EXPECT_TRUE((Parsed{"52545053 03005743 02020202 02020202 02020202", heartbeat}.malformed));
}

TEST(Parser, TruncationIsMalformedExceptBetweenSubmessages) {
  const Buffer whole =
      datagram_of(Data{route, {5}, {.related_identity = request}, payload}, Gap{route, {2}, {{5}}});
  std::vector<std::size_t> accepted;
  for (std::size_t size = 0; size <= whole.size(); ++size) {
    if (!Parsed{to_hex(whole.bytes().first(size))}.malformed) accepted.push_back(size);
  }
  EXPECT_THAT(accepted, testing::ElementsAre(20, 36, 48, 140, 172));
}

TEST(WireForm, DurationsSurviveTheirBinaryFraction) {
  for (const Duration length :
       {Duration{}, Duration{1ns}, Duration{100ms}, Duration{1s - 1ns}, Duration::infinite()}) {
    Buffer bytes;
    ByteWriter out{bytes, std::endian::little};
    write(out, length);
    ByteReader in{bytes.bytes(), std::endian::little};
    EXPECT_EQ(read_duration(in), length) << to_string(length);
  }
}

}  // namespace
}  // namespace wirecall::rtps
