#include <cfloat>

#include "support.hpp"
#include "types.hpp"

namespace wirecall::cdr {
namespace {

using namespace sample;

template <class T>
void expect_wire(const T& value, Representation representation, std::endian order, const std::string& hex) {
  EXPECT_EQ(to_hex(encode(value, representation, order).bytes()), hex);
  EXPECT_TRUE(decoded<T>(from_hex(hex)) == value) << hex;
}

// The data is from Cyclone DDS 0.10.2 (idlc, dds_stream_writeLE and BE). Header and final padding are added.

TEST(CycloneBytes, Primitives) {
  expect_wire(primitives(), xcdr1, little,
              "00010000 01000000 00000000 00000000 0000f83f 7800feff fe000000 fdffffff ffffffff 0000803e "
              "04000000 05000000 00000000 08070605 04030201");
  expect_wire(primitives(), xcdr1, big,
              "00000000 01000000 00000000 3ff80000 00000000 7800fffe fe000000 ffffffff fffffffd 3e800000 "
              "00040000 00000005 00000000 01020304 05060708");
  expect_wire(primitives(), xcdr2, little,
              "00070000 01000000 00000000 0000f83f 7800feff fe000000 fdffffff ffffffff 0000803e 04000000 "
              "05000000 08070605 04030201");
  expect_wire(primitives(), xcdr2, big,
              "00060000 01000000 3ff80000 00000000 7800fffe fe000000 ffffffff fffffffd 3e800000 00040000 "
              "00000005 01020304 05060708");
}

TEST(CycloneBytes, CollectionsAndFinalUnions) {
  expect_wire(collections(), xcdr1, little,
              "00010001 02000000 03000000 61620000 01000000 00000000 00000000 02000000 01000000 02000000 "
              "00000000 00000000 0000e03f 03000000 04000000 00000000 0000f0bf 01000200 03000400 05000600 "
              "02000000 61000000 02000000 62000000 02000000 63000000 02000000 64000000 01000000 02000000 "
              "03000000 01000100 02000000 03000000 01020300 00000000 03000000 02000000 00000000 00000000 "
              "0000f83f 09000300 03000000 68690000");
  expect_wire(collections(), xcdr1, big,
              "00000001 00000002 00000003 61620000 00000001 00000000 00000000 00000002 00000001 00000002 "
              "00000000 3fe00000 00000000 00000003 00000004 bff00000 00000000 00010002 00030004 00050006 "
              "00000002 61000000 00000002 62000000 00000002 63000000 00000002 64000000 00000001 00000002 "
              "00000003 01000100 00000002 00000003 01020300 00000000 00000003 00020000 00000000 3ff80000 "
              "00000000 00090003 00000003 68690000");
  expect_wire(collections(), xcdr2, little,
              "00070001 11000000 02000000 03000000 61620000 01000000 00000000 00000000 24000000 02000000 "
              "01000000 02000000 00000000 0000e03f 03000000 04000000 00000000 0000f0bf 01000200 03000400 "
              "05000600 1e000000 02000000 61000000 02000000 62000000 02000000 63000000 02000000 64000000 "
              "08000000 01000000 02000000 03000000 01000100 10000000 02000000 03000000 01020300 00000000 "
              "1b000000 03000000 02000000 00000000 0000f83f 09000300 03000000 68690000");
  expect_wire(collections(), xcdr2, big,
              "00060001 00000011 00000002 00000003 61620000 00000001 00000000 00000000 00000024 00000002 "
              "00000001 00000002 3fe00000 00000000 00000003 00000004 bff00000 00000000 00010002 00030004 "
              "00050006 0000001e 00000002 61000000 00000002 62000000 00000002 63000000 00000002 64000000 "
              "00000008 00000001 00000002 00000003 01000100 00000010 00000002 00000003 01020300 00000000 "
              "0000001b 00000003 00020000 3ff80000 00000000 00090003 00000003 68690000");
}

TEST(CycloneBytes, AppendableWithBaseAndOptionals) {
  expect_wire(truck(), xcdr2, little,
              "00090000 24000000 07000000 07010000 00000000 00000440 00000000 0c000000 02000000 04000000 "
              "736b7900");
  expect_wire(truck(), xcdr2, big,
              "00080000 00000024 00000007 07010000 40040000 00000000 00000000 0000000c 00000002 00000004 "
              "736b7900");
}

TEST(CycloneBytes, MutableWithEveryLengthCode) {
  expect_wire(record(), xcdr2, little,
              "000b0000 bc000000 00000080 01000000 01000010 02000000 0a000020 01000000 0b000030 00000000 "
              "0000f83f 70dda55f 04000000 72656400 14000050 03000000 01020300 15000040 06000000 01000000 "
              "04000000 16000060 02000000 05000000 06000000 17000070 01000000 00000000 0000e03f 18000050 "
              "0a000000 01000000 02000000 74000000 19000040 08000000 07000000 08000000 1a000050 06000000 "
              "02000000 6c000000 1b000040 09000000 05000000 09000000 07000000 1d0000a0 0a000000");
  expect_wire(record(), xcdr2, big,
              "000a0000 000000bc 80000000 01000000 10000001 00020000 2000000a 00000001 3000000b 3ff80000 "
              "00000000 5fa5dd70 00000004 72656400 50000014 00000003 01020300 40000015 00000006 00000001 "
              "00040000 60000016 00000002 00000005 00000006 70000017 00000001 3fe00000 00000000 50000018 "
              "0000000a 00000001 00000002 74000000 40000019 00000008 00000007 00000008 5000001a 00000006 "
              "00000002 6c000000 4000001b 00000009 00000005 00000009 07000000 a000001d 0000000a");
}

TEST(CycloneBytes, Recursive) {
  expect_wire(tree(), xcdr1, little,
              "00010000 01000000 02000000 02000000 01000000 03000000 00000000 04000000 00000000");
  expect_wire(tree(), xcdr1, big,
              "00000000 00000001 00000002 00000002 00000001 00000003 00000000 00000004 00000000");
  expect_wire(tree(), xcdr2, little,
              "00070000 01000000 28000000 02000000 02000000 10000000 01000000 03000000 04000000 00000000 "
              "04000000 04000000 00000000");
  expect_wire(tree(), xcdr2, big,
              "00060000 00000001 00000028 00000002 00000002 00000010 00000001 00000003 00000004 00000000 "
              "00000004 00000004 00000000");
}

// From Fast CDR 1.0.26, which gives Cyclone's bytes for Primitives too.

TEST(FastCdrBytes, Maps) {
  expect_wire(tables(), xcdr1, little,
              "00010000 02000000 02000000 61000000 00000000 00000000 0000e03f 03000000 62630000 00000000 "
              "00000040 01000000 01000000 04000000 6f6e6500");
  expect_wire(tables(), xcdr1, big,
              "00000000 00000002 00000002 61000000 00000000 3fe00000 00000000 00000003 62630000 40000000 "
              "00000000 00000001 00010000 00000004 6f6e6500");
}

#if LDBL_MANT_DIG == 64
TEST(FastCdrBytes, LongDoubleOnX86) {
  const Box<long double> value{1.5};
  expect_wire(value, xcdr1, little, "00010000 00000000 000000c0 ff3f0000 00000000");
  // Fast CDR sends whatever is in the six unused bytes.
  EXPECT_EQ(decoded<Box<long double>>(from_hex("00000000 03f4747f 943a3fff c0000000 00000000")).value, 1.5);
}
#endif

// From Fast CDR 2.3.5: the RPC types for `long addition(long, long)`.

struct Operands {
  std::int32_t a{};
  std::int32_t b{};

  bool operator==(const Operands&) const = default;
  friend constexpr auto describe(Type<Operands>) {
    return structure("In", member("a", &Operands::a), member("b", &Operands::b));
  }
};

struct Request {
  std::optional<Operands> addition;
  std::optional<Empty> representation_limits;

  bool operator==(const Request&) const = default;
  friend constexpr auto describe(Type<Request>) {
    return structure("Request", member("addition", &Request::addition),
                     member("representation_limits", &Request::representation_limits))
        .mutable_()
        .hashed_ids();
  }
};

struct Result {
  std::optional<Box<std::int32_t>> result;

  bool operator==(const Result&) const = default;
  friend constexpr auto describe(Type<Result>) {
    return structure("Result", member("result", &Result::result).hashed_id()).mutable_();
  }
};

struct Reply {
  std::optional<Result> sum;
  std::optional<std::int32_t> error;

  bool operator==(const Reply&) const = default;
  friend constexpr auto describe(Type<Reply>) {
    return structure("Reply", member("sum", &Reply::sum).hashed_id("addition"),
                     member("error", &Reply::error).hashed_id("remoteEx"))
        .mutable_();
  }
};

TEST(FastCdrBytes, MutableInXcdr1) {
  expect_wire(Request{Operands{1, 2}}, xcdr1, little,
              "00030000 013f0800 2b2ae804 08000000 01000000 02000000 023f0000");
  expect_wire(Request{{}, Empty{}}, xcdr1, little, "00030000 013f0800 8d5a200e 00000000 023f0000");
  expect_wire(Reply{Result{{{3}}}}, xcdr1, little,
              "00030000 013f0800 2b2ae804 14000000 013f0800 b4a88407 04000000 03000000 023f0000 023f0000");
  expect_wire(Reply{{}, 4}, xcdr1, little, "00030000 013f0800 f0488e0f 04000000 04000000 023f0000");
}

TEST(FastCdrBytes, ShorterLengthCodesAreRead) {
  EXPECT_TRUE(decoded<Request>(from_hex("000b0000 0c000000 2b2ae834 01000000 02000000")) ==
              (Request{Operands{1, 2}}));
  EXPECT_TRUE(decoded<Reply>(from_hex("000b0000 10000000 2b2ae854 08000000 b4a88427 03000000")) ==
              Reply{Result{{{3}}}});
}

// The rest is worked out from XTypes 7.4.3.5.

TEST(Wire, Xcdr1OptionalsHaveAHeaderAndTheirOwnAlignment) {
  expect_wire(truck(), xcdr1, little,
              "00010000 07000000 07000000 02000800 00000000 00000440 03000000 02000000 04000000 736b7900");
}

TEST(Wire, Xcdr1HeadersMayBeLongFlaggedOrPadded) {
  EXPECT_TRUE(decoded<Reply>(from_hex("00030000 017f0800 f0488e4f 08000000 04000000 00000000 027f0000")) ==
              (Reply{{}, 4}));
  // An ignored parameter, a vendor's own, and an unknown member behind a flagged extended header.
  EXPECT_EQ(decoded<Record>(from_hex("00030000 037f0000 01800400 ffffffff 017f0800 63000000 00000000 "
                                     "01000400 02000000 023f0000"))
                .small,
            2);
}

TEST(Wire, Xcdr1MemberThatOutgrowsTheShortHeaderGetsALongOne) {
  Record value = record();
  value.reals.assign(9000, 0.5);
  const Buffer payload = encode(value, xcdr1, little);
  EXPECT_NE(to_hex(payload.bytes()).find("013f0800 17000000 48190100 28230000 00000000 00000000 0000e03f"),
            std::string::npos);
  EXPECT_TRUE(decoded<Record>(payload.bytes()) == value);
}

TEST(Wire, MutableUnionAndWideString) {
  expect_wire(wide_signal(), xcdr1, little, "00030000 00000100 77000000 02000800 04000000 6800e900 023f0000");
  expect_wire(wide_signal(), xcdr2, big, "000a0000 00000014 00000000 77000000 50000002 00000004 006800e9");
}

TEST(Wire, MapHasADheaderOnlyForValuesThatAreNotPrimitive) {
  expect_wire(tables(), xcdr2, little,
              "00070000 02000000 02000000 61000000 00000000 0000e03f 03000000 62630000 00000000 00000040 "
              "10000000 01000000 01000000 04000000 6f6e6500");
}

TEST(Wire, EmptyStructTakesNoBytes) { expect_wire(Empty{}, xcdr1, little, "00010000"); }

TEST(Wire, BytesAreOctets) {
  expect_wire(Box<std::vector<std::byte>>{{std::byte{7}}}, xcdr1, little, "00010003 01000000 07000000");
}

struct Reversed {
  std::int32_t second{};
  std::int32_t first{};

  bool operator==(const Reversed&) const = default;
  friend constexpr auto describe(Type<Reversed>) {
    return structure("Reversed", member("first", &Reversed::first), member("second", &Reversed::second));
  }
};

TEST(Wire, OrderIsThatOfTheDescriptionNotOfMemory) {
  expect_wire(Box<Reversed>{{.second = 2, .first = 1}}, xcdr1, little, "00010000 01000000 02000000");
}

TEST(Wire, AlignmentCountsFromThePayloadNotFromTheBuffer) {
  Buffer buffer{from_hex("ff")};
  detail::encode_into(buffer, primitives());
  EXPECT_EQ(to_hex(buffer.bytes().subspan(1)), to_hex(encode(primitives()).bytes()));
}

}  // namespace
}  // namespace wirecall::cdr
