#include <wirecall/cdr/detail/parameter_list.hpp>

#include "support.hpp"

namespace wirecall::cdr::detail {
namespace {

TEST(Buffer, KeepsItsBytesAsItGrows) {
  Buffer buffer{from_hex("010203")};
  std::memset(buffer.extend(100'000), 7, 100'000);
  ASSERT_EQ(buffer.size(), 100'003U);
  EXPECT_EQ(to_hex(buffer.bytes().first(5)), "01020307 07");
}

TEST(Buffer, CopiesAreIndependentAndMovesKeepTheMemory) {
  Buffer original{from_hex("0102")};
  Buffer copy;
  copy = original;
  original.data()[0] = 9;
  EXPECT_EQ(to_hex(copy.bytes()), "0102");

  const std::uint8_t* memory = original.data();
  const Buffer moved = std::move(original);
  EXPECT_EQ(moved.data(), memory);
}

TEST(Buffer, TruncatingKeepsTheMemoryAndNeverGrows) {
  Buffer buffer{from_hex("010203")};
  const std::uint8_t* memory = buffer.data();
  buffer.truncate(10);
  EXPECT_EQ(buffer.size(), 3U);
  buffer.truncate(0);
  EXPECT_TRUE(buffer.empty());
  EXPECT_EQ(buffer.extend(3), memory);
}

TEST(Buffer, RefusesASizeThatWouldOverflow) {
  Buffer buffer{from_hex("01")};
  EXPECT_THROW(buffer.extend(std::numeric_limits<std::size_t>::max()), std::bad_alloc);
  EXPECT_EQ(buffer.size(), 1U);
}

TEST(ByteWriter, WritesAlignsAndOverwritesInItsOrder) {
  for (const std::endian order : {little, big}) {
    Buffer buffer;
    ByteWriter out{buffer, order};
    out.write(std::uint16_t{0});
    out.align(4);
    out.write_string("abc");
    out.write(1.5);
    out.overwrite(0, std::uint16_t{0x0102});
    EXPECT_EQ(to_hex(buffer.bytes()), order == little ? "02010000 04000000 61626300 00000000 0000f83f"
                                                      : "01020000 00000004 61626300 3ff80000 00000000");
  }
}

TEST(ByteReader, ReadsInItsOrder) {
  const auto bytes = from_hex("0102ffff 00000002 6100 0708 09");
  ByteReader in{bytes, big};
  EXPECT_EQ(in.read<std::uint16_t>(), 0x0102);
  in.align(4);
  EXPECT_EQ(in.read_string(), "a");
  EXPECT_EQ(to_hex(in.read_octets<2>()), "0708");
  EXPECT_EQ(to_hex(in.rest()), "09");
  EXPECT_TRUE(in.ok());
}

TEST(ByteReader, GivesNothingOnceItHasRunPastTheEnd) {
  const auto bytes = from_hex("010203");
  ByteReader in{bytes, little};
  EXPECT_EQ(in.read<std::uint32_t>(), 0U);
  EXPECT_EQ(in.read<std::uint8_t>(), 0);
  EXPECT_FALSE(in.ok());
}

TEST(ByteReader, RefusesAStringWithoutItsNul) {
  for (const char* hex : {"00000000", "01000000 61", "ffffffff 6100"}) {
    const auto bytes = from_hex(hex);
    ByteReader in{bytes, little};
    EXPECT_EQ(in.read_string(), "");
    EXPECT_FALSE(in.ok()) << hex;
  }
}

TEST(ParameterList, PadsEachValueAndEndsWithASentinel) {
  Buffer buffer;
  auto list = ParameterListWriter::encapsulated(buffer);
  list.add(0x0005, [](ByteWriter& out) { out.write_string("a"); });
  list.finish();
  EXPECT_EQ(to_hex(buffer.bytes()), "00030000 05000800 02000000 61000000 01000000");
}

TEST(ParameterList, ReadsBigEndianSkipsPadsAndStopsAtTheSentinel) {
  const auto bytes = from_hex("00020000 00000004 ffffffff 00150004 00000007 00010000 aa");
  auto list = ParameterListReader::encapsulated(bytes);
  auto parameter = list.next();
  ASSERT_TRUE(parameter);
  EXPECT_EQ(parameter->id, 0x0015);
  EXPECT_EQ(parameter->value.read<std::uint32_t>(), 7U);
  EXPECT_FALSE(list.next());
  EXPECT_TRUE(list.ok());
  EXPECT_EQ(to_hex(list.rest()), "aa");
}

TEST(ParameterList, IsNotOkWhenMalformed) {
  for (const char* hex : {"", "00010000 01000000", "00030000", "00030000 05000800 00000000",
                          "00030000 05000200 00000100 0000"}) {
    const auto bytes = from_hex(hex);
    auto list = ParameterListReader::encapsulated(bytes);
    EXPECT_FALSE(list.next()) << hex;
    EXPECT_FALSE(list.ok()) << hex;
  }
}

}  // namespace
}  // namespace wirecall::cdr::detail
