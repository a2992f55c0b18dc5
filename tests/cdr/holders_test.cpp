// Types that stand for the one value they hold: bitmasks, bitsets and external members.

#include "support.hpp"

namespace wirecall::cdr {
namespace {

struct Lamps {
  std::uint16_t bits = 0;

  friend constexpr auto describe(Type<Lamps>) { return bitmask("Lamps", &Lamps::bits); }
};

struct Fields {
  std::uint8_t bits = 0;

  friend constexpr auto describe(Type<Fields>) { return bitset("Fields", &Fields::bits); }
};

struct Panel {
  Lamps lamps;
  Fields fields;

  friend constexpr auto describe(Type<Panel>) {
    return structure("Panel", member("lamps", &Panel::lamps).key(), member("fields", &Panel::fields))
        .mutable_();
  }
};

template <class T, Extensibility Kind = Extensibility::final>
struct One {
  T value{};

  friend constexpr auto describe(Type<One>) {
    auto description = structure("One", member("value", &One::value));
    description.extensibility = Kind;
    return description;
  }
};

struct Nothing {
  friend constexpr auto describe(Type<Nothing>) { return structure("Nothing").appendable(); }
};

TEST(Bits, AreTheNumberThatHoldsThem) {
  EXPECT_EQ(to_hex(encode(One<Lamps>{{0x0102}}, xcdr1, big).bytes()), "00000002 01020000");
  const Buffer payload = encode(One<Lamps, Extensibility::mutable_>{{0x0102}}, xcdr2, big);
  EXPECT_EQ(to_hex(payload.bytes()), "000a0002 00000006 10000000 01020000");
  in_every_encoding([](Representation representation, std::endian order) {
    const auto panel = decoded<Panel>(encode(Panel{{0x8001}, {0x7f}}, representation, order).bytes());
    EXPECT_EQ(panel.lamps.bits, 0x8001);
    EXPECT_EQ(panel.fields.bits, 0x7f);
  });
}

TEST(Bits, CanBeAKey) { EXPECT_EQ(key_hash(Panel{{0x0102}, {9}}), (KeyHash{1, 2})); }

TEST(External, IsCopiedAndComparedByValue) {
  const External<int> original = 1;
  External<int> copy = original;
  EXPECT_TRUE(copy == original);
  *copy = 0;
  EXPECT_EQ(*original, 1);
  EXPECT_TRUE(copy == External<int>{});
}

TEST(External, HasTheBytesOfItsValue) {
  EXPECT_EQ(to_hex(encode(One<External<double>>{1.5}).bytes()), to_hex(encode(One<double>{1.5}).bytes()));
}

TEST(External, CountsAgainstTheMemoryLimit) {
  using Large = One<std::array<char, 1 << 20>, Extensibility::appendable>;
  const Buffer payload = encode(One<std::vector<One<Nothing>>>{std::vector<One<Nothing>>(100)});
  EXPECT_EQ(error_of<One<std::vector<One<External<Large>>>>>(payload.bytes()), DecodeError::too_large);
}

TEST(External, LetsAnAppendableValueGrowUnderAnXcdr1MemberHeader) {
  using Older = One<Nothing, Extensibility::mutable_>;
  using Newer = One<External<One<int, Extensibility::appendable>>, Extensibility::mutable_>;
  EXPECT_EQ(error_of<Newer>(encode(Older{}, xcdr1).bytes()), DecodeError::none);
}

}  // namespace
}  // namespace wirecall::cdr
