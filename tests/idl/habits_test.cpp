// IDL as it is written for other stacks' compilers.

#include <gmock/gmock.h>

#include "compiler.hpp"

namespace wirecall::idl {
namespace {

using testing::HasSubstr;
using Cases = std::initializer_list<std::pair<const char*, const char*>>;

/// The second of each pair says the same as the first, and draws no warning.
void expect_the_same(Cases pairs) {
  const auto meaning = [](const char* text) {
    Compiler compiler;
    std::istringstream lines{compiler.compile(text)};
    EXPECT_EQ(compiler.warnings, "");
    std::string code;
    for (std::string line; std::getline(lines, line);) {
      if (line.find("///") == std::string::npos) code += line + "\n";
    }
    return code;
  };
  for (const auto& [plain, other] : pairs) EXPECT_EQ(meaning(other), meaning(plain)) << other;
}

TEST(Habits, APragmaNamesKeys) {
  const char* const keyed = "module m { struct A { @key long x; long y; @key long z; }; };";
  expect_the_same({
      {keyed, "module m { struct A { long x; long y; long z; };\n#pragma keylist A x z\n};"},
      {keyed, "module m { struct A { long x; long y; long z; }; };\n#pragma keylist m::A x, z\n"},
      {keyed,
       "module m {\n#pragma DCPS_DATA_TYPE \"m::A\"\n#pragma DCPS_DATA_KEY \"m::A x\"\n"
       "#pragma DCPS_DATA_KEY \"m::A z\"\nstruct A { long x; long y; long z; }; };"},
      {"struct I { @key long a; long b; }; struct A { @key I i; };",
       "struct I { long a; long b; }; struct A { I i; };\n#pragma keylist A i.a"},
      {"struct A { long x; };", "struct A { long x; };\n#pragma keylist A\n"},
      {"struct A { long x; };", "struct A { long x; };\n#if 0\n#pragma keylist A x\n#endif"},
  });
}

TEST(Habits, APragmaThatCannotBeHonouredIsRefused) {
  for (const auto& wrong : Cases{
           {"struct A { long x; };\n#pragma keylist A y", "'y' is not a member"},
           {"#pragma keylist B x", "'B' is not declared"},
           {"struct A { long x[2]; };\n#pragma DCPS_DATA_KEY \"A x[0]\"", "name the whole array"},
           {"struct A { @optional long x; };\n#pragma keylist A x", "a key cannot"},
           {"struct I { long a; long b; }; struct A { I i; }; struct B { I i; };\n"
            "#pragma keylist A i.a\n#pragma keylist B i.b",
            "only one set of keys"},
           {"struct I { long a; long b; }; struct A { I i; I j; };\n#pragma keylist A i.a j",
            "only one set of keys"},
           {"struct I { long a; long b; }; struct A { I i; }; struct B { @key I i; };\n#pragma keylist A i.a",
            "only one set of keys"},
           {"struct B { long a; }; struct A : B {};\n#pragma keylist B\n#pragma keylist A a",
            "only one set of keys"},
       }) {
    EXPECT_THAT([&] { Compiler{}.compile(wrong.first); },
                testing::ThrowsMessage<Error>(HasSubstr(wrong.second)));
  }
}

TEST(Habits, ACommentMayHoldSeveralAnnotationsOrADeclarationThatIsCommentedOut) {
  const char* const both = "struct A { @key @id(40) long x; };";
  const char* const plain = "struct A { long x; long y; };";
  expect_the_same({
      {both, "struct A { long x; //@key //@ID 40\n};"},
      {both, "struct A { long x; //@key\u00a0//@ID\u00a040\n};"},
      {both, "struct A { long x; //@ID 40 //@key\n};"},
      {both, "struct A { long x; //@key @id(40)\n};"},
      {plain, "struct A { long x;\n//@key long old;\nlong y; };"},
      {plain, "struct A { long x;\n//@key\n//long old;\nlong y; };"},
      {plain, "//@copy-c #include \"a.h\" //@key\nstruct A { long x; long y; //@resolve-name false\n};"},
      {plain, R"(@verbatim(language = "comment", text = "a \d") struct A { long x; long y; };)"},
  });
  Compiler compiler;
  compiler.compile("struct A { long x; // the number //@key\n};");
  EXPECT_THAT(compiler.warnings, HasSubstr("makes no key"));
}

TEST(Habits, AnAnnotationOnItsOwnLineIsForTheDeclarationAboveUnlessOneFollowsAtOnce) {
  const char* const first = "struct A { @key long x; long y; };";
  const char* const changing = "@mutable struct A {}; struct B {};";
  expect_the_same({
      {first, "struct A { long x;\n//@key\n\nlong y; };"},
      {first, "struct A { long x //@key\n; long y; };"},
      {first, "struct A {\n//@key\nlong x; long y; };"},
      {"struct A { @key long x; };", "struct A { long x;\n//@key\n};"},
      {changing, "struct A {};\n//@Extensibility MUTABLE_EXTENSIBILITY\n\nstruct B {};"},
      {"@mutable struct A {};", "struct A {};\n//@Extensibility MUTABLE_EXTENSIBILITY"},
      {"struct A {}; @mutable struct B {};", "struct A {};\n\n//@mutable\nstruct B {};"},
  });
  for (const auto& [text, warning] :
       Cases{{"struct A { long x;\n//@key\nlong y; };", "the declaration below it"},
             {"struct A { long x; // @key\n};", "makes no key"}}) {
    Compiler compiler;
    compiler.compile(text);
    EXPECT_THAT(compiler.warnings, HasSubstr(warning));
  }
}

TEST(Habits, KeywordsInOtherCaseAndLooseConstantsAreRead) {
  expect_the_same({
      {"struct A { string s; unsigned long long n; };", "Struct A { String s; Unsigned Long Long n; };"},
      {"typedef long _String; struct A { _String s; };", "typedef long String; struct A { String s; };"},
      {R"(const char C = '\x15';)", "const char C = 0x15;"},
      {"const octet O = 97;", "const octet O = 'a';"},
      {"const boolean B = TRUE;", "const boolean B = 1;"},
      {"const long L = -1;", "const long L = 0xFFFFFFFF;"},
      {"const long L = 1000;", "const long L = 1e3;"},
      {"const long L = 2;", "#if (defined(X) ? 1 / 0 : 3) == 3\nconst long L = 1 ? 2 : 3;\n#endif"},
  });
  EXPECT_THROW(Compiler{}.compile("const long L = 1.5;"), Error);
}

TEST(Habits, ANameWithTwoUnderscoresLosesOnlyTheEscape) {
  EXPECT_THAT(Compiler{}.compile("struct A { octet __dummy; };"), HasSubstr("\"_dummy\""));
}

TEST(Habits, AStandardAnnotationWithoutEffectIsNotCalledAMisspelling) {
  Compiler compiler;
  compiler.compile("struct A { @min(1) string s; @default(9) @max(3) long n; };");
  EXPECT_THAT(compiler.warnings,
              testing::AllOf(HasSubstr("only a number has a range"), HasSubstr("outside the range"),
                             testing::Not(HasSubstr("spelling"))));
}

}  // namespace
}  // namespace wirecall::idl
