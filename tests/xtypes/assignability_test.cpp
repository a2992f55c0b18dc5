// The rules that tests/interop/types_test.cpp cannot put to Cyclone, and the words of a refusal.

#include <wirecall/xtypes/detail/assignability.hpp>

#include "land.hpp"
#include "process.hpp"
#include "support.hpp"

namespace wirecall::test {
namespace {

struct Verdict {
  const char* reader;
  const char* writer;
  /// Empty if it is assignable.
  const char* refusal;
  TypeConsistency policy{};
};

TEST(Assignability, ARefusalNamesTheMemberAndTheRule) {
  constexpr const char* x_and_y = "@appendable struct T { long x; long y; };";
  const Verdict verdicts[] = {
      {"struct I { long a; }; @mutable struct T { I in_; };",
       "struct I { short a; }; @mutable struct T { I in_; };",
       "T.in_.a: the reader has long and the writer short; neither converts to the other"},
      {"struct T { long x; };", "struct T { long x; long y; };",
       "T.y: only the writer has it; a final type cannot gain or lose a member"},
      {"struct T { long x; long y; };", x_and_y,
       "the reader has a type that is final and the writer one that is appendable"},
      {"@appendable struct T { long x; long z; };", x_and_y, "T.z: the writer has 'y' under its id, 1"},
      {"@appendable struct T { long x; long z; };", x_and_y, "", {.ignore_member_names = true}},
      {x_and_y, "@appendable struct T { long x; };", ""},
      {x_and_y,
       "@appendable struct T { long x; };",
       "T.y: only the reader has it; prevent_type_widening is on",
       {.prevent_type_widening = true}},
      {"@appendable struct T { long x; @optional long y; };",
       "@appendable struct T { long x; };",
       "",
       {.prevent_type_widening = true}},
      {"@appendable struct T { long x; };",
       x_and_y,
       "T.y: only the writer has it; the reader allows no type coercion",
       {.allow_type_coercion = false}},
      {"typedef long L; @appendable struct T { L x; long y; };", x_and_y, "", {.allow_type_coercion = false}},
      {"struct T { string<3> s; };", "struct T { string s; };", ""},
      {"struct T { string<3> s; };",
       "struct T { string s; };",
       "T.s: the reader has string<3> and the writer string; ignore_string_bounds is off",
       {.ignore_string_bounds = false}},
      {"struct T { string s; };", "struct T { string<3> s; };", "", {.ignore_string_bounds = false}},
      {"struct T { map<long, long, 2> m; };",
       "struct T { map<long, long, 3> m; };",
       "ignore_sequence_bounds is off",
       {.ignore_sequence_bounds = false}},
      {"struct T { map<long, long> m; };", "struct T { map<short, long> m; };",
       "T.m: the reader has long and the writer short"},
      {"struct T { @key string<3> s; };", "struct T { @key string<4> s; };",
       "the reader must have room for every key"},
      {"struct T { uint8 a; int8 b; };", "struct T { octet a; char b; };", ""},
      {"struct T { wstring s; };", "struct T { string s; };", "neither converts"},
      {"bitset B { bitfield<3> a; }; struct T { B b; };",
       "bitset B { bitfield<3> a; bitfield<2> c; }; struct T { B b; };", ""},
      {"bitset B { bitfield<3> a; }; struct T { B b; };", "bitset B { bitfield<4> a; }; struct T { B b; };",
       "T.b.a: only the reader has it; bit fields must keep"},
      {"struct T; @appendable struct T { long x; sequence<T> more; };",
       "struct T; @appendable struct T { long x; sequence<T> more; long y; };", ""},
      {"@mutable struct T {};", "@mutable struct T { long x; };", ""},
      {"@mutable struct T { long x; };", "@mutable struct T { long x; @must_understand long y; };",
       "T.y: only the writer has it; a @must_understand member"},
  };
  for (const Verdict& it : verdicts) {
    const std::string why =
        type_in(it.reader).why_not_assignable_from(type_in(it.writer), it.policy).value_or("");
    EXPECT_TRUE(*it.refusal == 0 ? why.empty() : why.find(it.refusal) != std::string::npos)
        << it.reader << " from " << it.writer << ": " << why;
  }
}

TEST(Assignability, InXcdr1OnlyTheOutermostAppendableTypeCanChange) {
  const DynamicType reader =
      type_in("@appendable struct I { long a; }; @appendable struct T { I i; long after; };");
  const DynamicType writer =
      type_in("@appendable struct I { long a; long b; }; @appendable struct T { I i; long after; };");
  const auto why = [&](cdr::Representation representation) {
    return why_unassignable(*detail::DynamicAccess::model(reader), *detail::DynamicAccess::model(writer), {},
                            representation)
        .value_or("");
  };
  EXPECT_EQ(why(cdr::Representation::xcdr2), "");
  EXPECT_THAT(why(cdr::Representation::xcdr1), HasSubstr("T.i.b: only the writer has it; in XCDR1"));
}

TEST(TryConstruct, AFailureFallsBackOnTheNearestMemberWithADefault) {
  const DynamicType wider =
      type_in(R"(@appendable enum Kind { FOOT, WHEELS, WINGS }; struct Label { string text; Kind kind; };
      @appendable union Mark switch (Kind) { case FOOT: Kind stride; case WHEELS: long axles; case WINGS: double span; };
      struct T { Label label; Mark mark; long after; };)");
  const auto expect_read = [&](const char* written, const char* read) {
    const cdr::Buffer payload = DynamicData::from_json(wider, written).to_payload(cdr::Representation::xcdr2);
    land::Sign sign;
    ASSERT_EQ(cdr::decode(payload.bytes(), sign), cdr::DecodeError::none);
    EXPECT_EQ(DynamicData::from(sign).to_json(), read);
    EXPECT_EQ(DynamicData::from_payload(DynamicType::of<land::Sign>(), payload.bytes()).to_json(), read);
  };
  expect_read(R"({"label": {"text": "long", "kind": "WHEELS"}, "mark": {"axles": 2}, "after": 7})",
              R"({"label": {"text": "", "kind": "FOOT"}, "mark": {"axles": 2}, "after": 7})");
  expect_read(R"({"label": {"text": "ok", "kind": "WHEELS"}, "mark": {"span": 2}, "after": 7})",
              R"({"label": {"text": "ok", "kind": "WHEELS"}, "mark": {"stride": "FOOT"}, "after": 7})");
  expect_read(R"({"label": {"text": "ok", "kind": "WINGS"}, "mark": {"stride": "WINGS"}, "after": 7})",
              R"({"label": {"text": "", "kind": "FOOT"}, "mark": {"stride": "FOOT"}, "after": 7})");
}

support::Process::Result check_compatible(const std::string& before, const std::string& after,
                                          const char* mapping = "enhanced") {
  const TextFile old_file{"old.idl", before};
  const TextFile new_file{"new.idl", after};
  return support::Process{
      {WIRECALL_IDL, "--mapping", mapping, "--check-compatible", old_file.path, new_file.path}}
      .finish();
}

TEST(CheckCompatible, SaysWhoIsBrokenAndEndsWithAStatusForCi) {
  const auto grown = check_compatible("@appendable struct A { long x; }; interface I { void f(A a); };",
                                      "@appendable struct A { long x; long y; }; exception E {}; interface I "
                                      "{ void f(A a) raises (E); void g(); };");
  EXPECT_EQ(grown.status, 0);
  EXPECT_EQ(grown.output,
            "note: I::f: old clients take E for an unknown exception\nnote: I::g: it is new, and old "
            "services refuse it\n"
            "compatible: programs of either version work with those of the other\n");

  const auto broken =
      check_compatible("struct K { @key string<4> name; }; interface I { void f(long a); void g(); };",
                       "struct K { @key string<8> name; }; interface I { void f(long a, long b); };");
  EXPECT_EQ(broken.status, 3);
  EXPECT_THAT(broken.output, HasSubstr("breaks: K: old readers cannot read new writers: K.name"));
  EXPECT_THAT(broken.output, testing::Not(HasSubstr("new readers")));
  EXPECT_THAT(broken.output, HasSubstr("breaks: I::f: old clients cannot call new services, in any "
                                       "operation: I_f_In.b: only the reader has it"));
  EXPECT_THAT(broken.output,
              HasSubstr("breaks: I::g: old clients cannot call new services: the operation is gone"));
  EXPECT_EQ(check_compatible("struct A {", "struct A {};").status, 1);
}

TEST(CheckCompatible, KnowsWhatEachMappingAllows) {
  const std::string plain = "interface I { void f(long a); };";
  const std::string renamed = "interface I { void f(long b); };";
  const std::string inherited = "interface B { void f(long a); }; interface I : B {};";
  EXPECT_EQ(check_compatible(plain, renamed).status, 3);
  EXPECT_EQ(check_compatible(plain, renamed, "basic").status, 0);
  EXPECT_EQ(check_compatible(plain, inherited).status, 0);
  EXPECT_EQ(check_compatible(plain, inherited, "basic").status, 3);
}

}  // namespace
}  // namespace wirecall::test
