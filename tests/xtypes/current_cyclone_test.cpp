// What Cyclone DDS 11 needs, which differs from what Debian's 0.10 does. A participant that has Cyclone's
// vendor id and names no early version stands in for it. Each key below is what Cyclone 11 itself sends for
// that value.

#include <fmt/format.h>

#include <wirecall/cdr/detail/parameter_list.hpp>
#include <wirecall/discovery/detail/participant_data.hpp>
#include <wirecall/rtps/detail/vendor.hpp>

#include "common/simulation.hpp"
#include "support.hpp"

namespace wirecall::test {
namespace {

std::string words_of(cdr::Bytes bytes) {
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); i += 4)
    text += fmt::format("{}{:02x}", i == 0 ? "" : " ", fmt::join(bytes.subspan(i, 4), ""));
  return text;
}

/// What a reader of that vendor is sent when that instance is disposed.
std::string key_sent(const DynamicData& key, rtps::VendorId vendor) {
  Simulation net;
  DataReader<DynamicData> reader{net.add({.vendor_id = vendor}), "t", key.type()};
  reader.receive_nondata_samples(true);
  DataWriter<DynamicData> writer{net.add(), "t", key.type()};
  EXPECT_TRUE(writer.wait_for_matches(1, 5s));
  std::string sent;
  net.filter = [&](const Packet& packet) {
    for (const rtps::Submessage& submessage : submessages(packet)) {
      const auto* const data = std::get_if<rtps::Data>(&submessage);
      if (data != nullptr && !is_builtin(data->route.writer)) sent = words_of(data->payload);
    }
    return true;
  };
  writer.dispose(key);
  EXPECT_TRUE(reader.wait_for_data(1s));
  EXPECT_EQ(reader.take()[0].data(), key);
  net.filter = nullptr;
  return sent;
}

TEST(CurrentCyclone, AKeyHasTheHeadersOfItsType) {
  const auto sent = [](const std::string& idl, const char* json) {
    return key_sent(DynamicData::from_json(type_in(idl), json), rtps::cyclone_vendor_id);
  };
  EXPECT_EQ(sent("@appendable struct T { @key string<128> color; long x; };", R"({"color": "BLUE", "x": 0})"),
            "00090003 09000000 05000000 424c5545 00000000");
  EXPECT_EQ(sent("@mutable struct T { long x; @key @id(7) short b; @key @id(3) long a; };",
                 R"({"x": 0, "b": 2, "a": 1})"),
            "000b0000 10000000 07000010 02000000 03000020 01000000");
  EXPECT_EQ(
      sent("@appendable struct In { long x; @key long a; }; @final struct T { @key In inner; @key long b; };",
           R"({"inner": {"x": 0, "a": 1}, "b": 2})"),
      "00070000 04000000 01000000 02000000");
}

TEST(CurrentCyclone, OnlyFastDdsGetsAShortKeyPadded) {
  const DynamicData key = DynamicData::from_json(type_in("struct T { @key long id; };"), R"({"id": 1})");
  EXPECT_EQ(key_sent(key, rtps::cyclone_vendor_id), "00010000 01000000");
  EXPECT_EQ(key_sent(key, rtps::fast_dds_vendor_id), "00010000 01000000 00000000 00000000 00000000");
}

TEST(EarlyCyclone, AKeyThatFitsBothFormsIsReadInItsOwn) {
  const DynamicType type = type_in("struct T { @key @id(9) long z; @key @id(1) short a; };");
  const std::array<std::uint8_t, 12> flat{0, 1, 0, 0, 3, 0, 0, 0, 1, 0, 0, 0};
  DynamicData key;
  ASSERT_TRUE(
      detail::type_support_of(type)->read_key(flat, std::nullopt, &key, {}, cdr::detail::KeyForm::flat));
  EXPECT_EQ(key.to_json(), R"({"z": 1, "a": 3})");
}

TEST(CurrentCyclone, IsToldApartByTheVersionThatItAnnounces) {
  const auto is_early = [](std::string_view internals) {
    cdr::Buffer payload;
    auto list = cdr::detail::ParameterListWriter::encapsulated(payload);
    list.add(0x50,
             [](rtps::ByteWriter& out) { rtps::write(out, rtps::Guid{{{1}}, rtps::EntityId::participant}); });
    list.add(0x8007, [&](rtps::ByteWriter& out) {
      out.write_zeros(20);
      out.write_string(internals);
    });
    list.finish();
    return discovery::parse_participant_data(payload.bytes(), false).value().is_early_cyclone;
  };
  EXPECT_TRUE(is_early("host/0.10.2/Linux/Linux"));
  EXPECT_TRUE(is_early("host/0.7.0/Linux/Linux"));
  EXPECT_FALSE(is_early("10.0.0.1/11.0.1/Linux/Linux"));
  EXPECT_FALSE(is_early("host/0.11.0/Linux/Linux"));
}

/// Whether a participant of that vendor learns the type of our writer.
bool is_told(const DynamicType& type, rtps::VendorId vendor, const Topic& topic = "t") try {
  Simulation net;
  const DataWriter<DynamicData> writer{net.add(), topic, type};
  return find_type(net.add({.vendor_id = vendor}), "t", 5s) == type;
} catch (const dds::core::TimeoutError&) {
  return false;
}

TEST(CurrentCyclone, IsToldTheTypesThatItCanRead) {
  for (const char* member : {"sequence<uint8> a;", "int8 a;", "wchar a;", "wstring a;"}) {
    const DynamicType type = type_in(fmt::format("struct T {{ {} }};", member));
    EXPECT_TRUE(is_told(type, rtps::cyclone_vendor_id)) << member;
    EXPECT_FALSE(is_told(type, rtps::fast_dds_vendor_id)) << member;
  }
  EXPECT_FALSE(is_told(type_in("struct T { uint8 a; map<long, long> b; };"), rtps::cyclone_vendor_id));
  Topic of_ros{"t"};
  of_ros.type_name = "p::msg::dds_::T_";
  for (const char* idl : {"struct T { uint8 a; };", "struct T { long a; };"}) {
    EXPECT_FALSE(is_told(type_in(idl), rtps::cyclone_vendor_id, of_ros));
    EXPECT_TRUE(is_told(type_in(idl), rtps::default_vendor_id, of_ros));
  }
}

TEST(CurrentCyclone, ThatItTellsOctetFromUint8IsReportedHereToo) {
  Simulation net;
  const DataWriter<DynamicData> ours{net.add(), "t", type_in("struct T { uint8 a; };")};
  const DynamicType with_octet = type_in("struct T { octet a; };");
  const DataReader<DynamicData> theirs{net.add({.vendor_id = rtps::cyclone_vendor_id}), "t", with_octet};
  const DataReader<DynamicData> lenient{net.add(), "t", with_octet};
  net.run_for(2s);
  EXPECT_THAT(ours.mismatches().at(theirs.guid()).reason,
              testing::HasSubstr("the reader has octet and the writer uint8"));
  EXPECT_EQ(ours.matches().at(0).guid, lenient.guid());
}

}  // namespace
}  // namespace wirecall::test
