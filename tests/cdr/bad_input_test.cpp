#include "support.hpp"
#include "types.hpp"

namespace wirecall::cdr {
namespace {

using namespace sample;
using enum DecodeError;

TEST(BadInput, EncapsulationMustFitTheType) {
  for (const char* hex : {"00030000", "00050000", "00090000", "000b0000", "00110000", "01010000"}) {
    EXPECT_EQ(error_of<Empty>(from_hex(hex)), wrong_encapsulation) << hex;
  }
  EXPECT_EQ(error_of<Vehicle>(from_hex("00070000 07000000 00")), wrong_encapsulation);
  EXPECT_EQ(error_of<Record>(from_hex("00010000 023f0000")), wrong_encapsulation);
  EXPECT_EQ(error_of<Empty>(from_hex("00010003 00")), truncated);
}

TEST(BadInput, ImpossibleValuesAreRefused) {
  EXPECT_EQ(error_of<Box<bool>>(from_hex("00010000 02")), invalid_boolean);
  EXPECT_EQ(error_of<Box<std::vector<bool>>>(from_hex("00010000 01000000 02")), invalid_boolean);
  EXPECT_EQ(error_of<Box<Color>>(from_hex("00010000 03000000")), unknown_enumerator);
  EXPECT_EQ(error_of<Box<Gear>>(from_hex("00010000 01")), unknown_enumerator);
  EXPECT_EQ(error_of<Box<std::string>>(from_hex("00010000 00000000")), invalid_string);
  EXPECT_EQ(error_of<Box<std::string>>(from_hex("00010000 01000000 61")), invalid_string);
  EXPECT_EQ(error_of<Box<std::u16string>>(from_hex("00010000 01000000 61")), invalid_string);
}

TEST(BadInput, BoundsHoldAtEveryLevel) {
  using Names = Box<std::vector<std::string>>;
  EXPECT_EQ(error_of<Collections>(encode(Names{{"a", "b", "c", "d", "e"}}).bytes()), bound_exceeded);
  EXPECT_EQ(error_of<Collections>(encode(Names{{"123456789"}}).bytes()), bound_exceeded);
  EXPECT_EQ(error_of<Tables>(from_hex("00010000 00000000 01000000 01000000 05000000 61616161 00")),
            bound_exceeded);

  const Collections full{.names = {"12345678", "b", "c", "d"}};
  EXPECT_TRUE(decoded<Collections>(encode(full).bytes()) == full);
}

TEST(BadInput, RepeatsAreRefused) {
  EXPECT_EQ(error_of<Record>(from_hex("00030000 01000200 02000000 01000200 02000000 023f0000")), duplicate);
  EXPECT_EQ((error_of<Box<std::map<char, char>>>(from_hex("00010000 02000000 61016102"))), duplicate);
}

TEST(BadInput, MemberStaysWithinItsHeaderAndItsType) {
  EXPECT_EQ(error_of<Record>(from_hex("000b0000 0c000000 0b000020 00000000 00000000")), truncated);
  // Eight times this count is zero in 32 bits.
  EXPECT_EQ(error_of<Record>(from_hex("000b0000 08000000 63000070 00000020")), truncated);
  EXPECT_EQ(error_of<Record>(from_hex("00030000 013f0400 01000000 00000000 023f0000")),
            invalid_member_header);
  EXPECT_EQ(error_of<Signal>(from_hex("000b0000 05000000 00000000 70")), invalid_member_header);
}

template <class Collection>
void expect_refused_without_allocating(Bytes payload, DecodeError expected) {
  Box<Collection> box;
  EXPECT_EQ(decode(payload, box), expected);
  EXPECT_EQ(box.value.capacity(), Collection{}.capacity());
}

TEST(BadInput, LengthBeyondThePayloadAllocatesNothing) {
  const auto payload = from_hex("00010000 feffff7f 00000000");
  expect_refused_without_allocating<std::string>(payload, truncated);
  expect_refused_without_allocating<std::u16string>(payload, truncated);
  expect_refused_without_allocating<std::vector<double>>(payload, truncated);
  expect_refused_without_allocating<std::vector<std::string>>(payload, truncated);
  expect_refused_without_allocating<std::vector<Empty>>(payload, too_large);
}

using Sparse = Box<std::optional<std::array<char, 1 << 16>>>;

TEST(BadInput, TinyElementsThatAreLargeInMemoryAllocateNothing) {
  auto payload = from_hex("00070000 84000000 80000000");
  payload.resize(payload.size() + 0x80);
  expect_refused_without_allocating<std::vector<Sparse>>(payload, too_large);
  EXPECT_EQ(error_of<Box<std::vector<Sparse>>>(payload, {.base_memory = 16 << 20}), none);
  EXPECT_EQ(error_of<Box<std::vector<Sparse>>>(payload, {.memory_per_byte = SIZE_MAX}), none);
}

TEST(BadInput, AllCollectionsShareOneMemoryLimit) {
  using Rows = Box<std::vector<std::vector<Empty>>>;
  const DecodeLimits limits{.base_memory = 400, .memory_per_byte = 0};
  EXPECT_EQ(error_of<Rows>(from_hex("00010000 01000000 ff000000"), limits), none);
  EXPECT_EQ(error_of<Rows>(from_hex("00010000 02000000 ff000000 ff000000"), limits), too_large);
}

TEST(BadInput, NestingIsLimited) {
  const auto chain = [](std::size_t depth) {
    std::string hex = "00010000";
    while (--depth != 0) hex += "0000000001000000";
    return from_hex(hex + "0000000000000000");
  };
  EXPECT_EQ(error_of<Tree>(chain(100)), none);
  EXPECT_EQ(error_of<Tree>(chain(101)), too_deep);
  EXPECT_EQ(error_of<Tree>(chain(50'000)), too_deep);
  EXPECT_EQ(error_of<Tree>(chain(101), {.max_depth = 101}), none);
}

template <class T>
void expect_every_prefix_refused(const T& value, Representation representation, std::endian order) {
  const Buffer whole = encode(value, representation, order);
  for (std::size_t size = 0; size < whole.size(); ++size) {
    // A copy of the exact size lets the address sanitizer see a read past the end.
    const std::vector<std::uint8_t> prefix(whole.data(), whole.data() + size);
    EXPECT_NE(error_of<T>(prefix), none) << to_hex(prefix);
  }
}

TEST(BadInput, TruncationAtEveryByteIsRefused) {
  in_every_encoding([](auto... encoding) {
    expect_every_prefix_refused(primitives(), encoding...);
    expect_every_prefix_refused(collections(), encoding...);
    expect_every_prefix_refused(Box<Truck>{truck()}, encoding...);
    expect_every_prefix_refused(record(), encoding...);
    expect_every_prefix_refused(tree(), encoding...);
    expect_every_prefix_refused(tables(), encoding...);
    expect_every_prefix_refused(wide_signal(), encoding...);
  });
}

}  // namespace
}  // namespace wirecall::cdr
