#include "support.hpp"
#include "types.hpp"

namespace wirecall::cdr {
namespace {

using namespace sample;

struct Short {
  std::uint8_t id{};

  friend constexpr auto describe(Type<Short>) {
    return structure("S", member("id", &Short::id)).appendable();
  }
};

struct Long {
  std::uint8_t id{};
  std::int32_t retries = 3;
  std::optional<std::string> note = "initial";

  bool operator==(const Long&) const = default;
  friend constexpr auto describe(Type<Long>) {
    return structure("S", member("id", &Long::id), member("retries", &Long::retries),
                     member("note", &Long::note))
        .appendable();
  }
};

const Long used{9, 9, "stale"};

TEST(Appendable, MissingMembersGetDefaultsAndExtraOnesAreSkipped) {
  in_every_encoding([](auto... encoding) {
    EXPECT_TRUE(decoded(encode(Short{1}, encoding...).bytes(), used) == (Long{1, 3, std::nullopt}));
    EXPECT_EQ(decoded<Short>(encode(Long{2}, encoding...).bytes()).id, 2);
  });
}

TEST(Appendable, UndeclaredXcdr1PaddingIsNotAMember) {
  EXPECT_TRUE(decoded(from_hex("00010000 01000000"), used) == (Long{1, 3, std::nullopt}));
}

TEST(Appendable, EvolvesInsideASequenceInXcdr2) {
  const auto longer = decoded<Box<std::vector<Long>>>(encode(Box<std::vector<Short>>{{{1}, {2}}}).bytes());
  ASSERT_EQ(longer.value.size(), 2U);
  EXPECT_TRUE(longer.value[1] == (Long{2, 3, std::nullopt}));
  EXPECT_EQ(decoded<Box<std::vector<Short>>>(encode(longer).bytes()).value.at(1).id, 2);
}

struct Old {
  std::string name;
  Short part;
  std::vector<double> dropped;

  friend constexpr auto describe(Type<Old>) {
    return structure("M", member("name", &Old::name).id(1), member("part", &Old::part),
                     member("dropped", &Old::dropped))
        .mutable_();
  }
};

struct New {
  std::optional<std::int32_t> unit;
  std::string added = "none";
  Long part;
  std::string name;

  friend constexpr auto describe(Type<New>) {
    return structure("M", member("unit", &New::unit).id(0x10000).must_understand(),
                     member("added", &New::added).id(7), member("part", &New::part).id(2),
                     member("name", &New::name).id(1))
        .mutable_();
  }
};

TEST(Mutable, MembersAreAddedRemovedReorderedAndGrown) {
  in_every_encoding([](auto... encoding) {
    const New newer =
        decoded(encode(Old{"a", {1}, {0.5}}, encoding...).bytes(), New{5, "stale", used, "stale"});
    EXPECT_EQ(newer.name, "a");
    EXPECT_EQ(newer.added, "none");
    EXPECT_FALSE(newer.unit);
    EXPECT_TRUE(newer.part == (Long{1, 3, std::nullopt}));

    const Old older = decoded(encode(newer, encoding...).bytes(), Old{"stale", {9}, {9}});
    EXPECT_EQ(older.name, "a");
    EXPECT_EQ(older.part.id, 1);
    EXPECT_TRUE(older.dropped.empty());
  });
}

TEST(Mutable, UnknownMemberThatMustBeUnderstoodDropsTheSample) {
  in_every_encoding([](auto... encoding) {
    const Buffer payload = encode(New{.unit = 5}, encoding...);
    EXPECT_EQ(error_of<Old>(payload.bytes()), DecodeError::unknown_required_member);
    EXPECT_EQ(decoded<New>(payload.bytes()).unit, 5);
  });
  EXPECT_EQ(error_of<Old>(from_hex("00030000 63400000 023f0000")), DecodeError::unknown_required_member);
}

TEST(Union, UnknownDiscriminatorNeedsAMonostate) {
  EXPECT_TRUE(decoded(from_hex("00010000 09000000 ffffffff"), Choice{3, "old"}) == (Choice{9, {}}));
  EXPECT_EQ(error_of<Signal>(from_hex("000b0000 05000000 00000000 3f")), DecodeError::unknown_discriminator);
}

}  // namespace
}  // namespace wirecall::cdr
