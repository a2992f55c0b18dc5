#include "compiler.hpp"

#include <filesystem>
#include <fstream>
#include <random>

#include <gmock/gmock.h>

#include "common/main.hpp"
#include "process.hpp"

namespace wirecall::idl {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

std::string repeated(const std::string& text, std::size_t times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

std::string everything() { return read_file(IDL_FOLDER "/everything.idl").value(); }

TEST(IdlCompiler, AnErrorShowsItsPlaceAndARemedy) {
  EXPECT_THAT([] { Compiler{}.compile("struct Point {};\nstruct Line {\n\tpoint from;\n};"); },
              ThrowsMessage<Error>(testing::StrEq(
                  "a.idl:3:2: error: 'point' is not declared; did you mean 'Point'?\n   point from;\n   ^")));
}

TEST(IdlCompiler, WrongIdlIsRefusedWithItsReason) {
  const std::pair<std::string, const char*> cases[] = {
      {"struct A { long x\n};", "a.idl:1:18: error: a ';' is missing"},
      {"struct A { long x;", "ends too soon"},
      {"/* open", "no end"},
      {"const string s = \"open;", "does not end on its line"},
      {"struct \xe2\x80\x9c"
       "A {};",
       "no such character"},
      {"struct A {}; enum A { B };", "already declared"},
      {"struct A { long x; short x; };", "same name"},
      {"struct A { @id(1) long x; @id(1) long y; };", "same member id"},
      {"struct A { A a; };", "not defined yet"},
      {"struct B; struct A { sequence<B> b; };", "never defined"},
      {"struct A { any x; };", "no type 'any'"},
      {"interface I {}; struct A { I i; };", "not a type of data"},
      {"struct A { @key @optional long x; };", "a key cannot"},
      {"struct A { map<float, long> m; map<A, long> n; };", "such keys"},
      {"@final struct A {}; @mutable struct B : A {};", "extensibility of its base"},
      {"@final @mutable struct A {};", "two kinds"},
      {"@key struct A {};", "@key cannot stand on"},
      {"struct A { @try_construct(TRIM) long s; };", "can be trimmed"},
      {"struct A { long x[0]; };", "cannot be zero"},
      {"struct A { long x[65536][65536]; };", "use a sequence"},
      {"const octet o = 256;", "does not fit"},
      {"const long l = 1 / 0;", "divides by zero"},
      {"const long long l = 1 << 63 << 1;", "64 bits"},
      {"const long l = 09;", "not a number"},
      {"const long l = l;", "not a constant"},
      {"@bit_bound(1) enum E { A, B, C };", "beyond what 1 bits"},
      {"bitset B { bitfield<60> a; bitfield<5> b; };", "at most 64 bits"},
      {"union U switch (float) { case 1: long a; };", "cannot switch"},
      {"union U switch (long) { case 1: long a; case 1: long b; };", "same label"},
      {"union U switch (boolean) { case TRUE: case FALSE: long a; default: long b; };",
       "no value for this default"},
      {"struct S {}; interface I { void f() raises (S); };", "not an exception"},
      {"interface I { oneway void f(); };", "no oneway"},
      {"struct S { int a; };", "write 'long'"},
      {"struct S { uint32_t a; };", "write 'uint32'"},
      {"struct S { std::vector<long> a; };", "write 'sequence'"},
      {"exception E {}; interface I { void f() throws (E); };", "write 'raises'"},
      {"interface I { void f(long a); void f(string a); };", "no overloading"},
      {"interface I { @oneway void f(); };", "not implemented"},
      {"interface I { @feed void f(); };", "needs a result"},
      {"interface I { @feed long f(out long x); };", "no out or inout"},
      {"interface I { void f(@feed long x); };", "cannot stand on"},
      {"interface I { attribute long a; long get_attribute_a(); };", "same name"},
      {"interface A { void f(); }; interface B { void f(); }; interface C : A, B {};", "same name"},
      {"interface I { void op1898(); void op3348(); };", "same hash"},
      {"@autoid struct S { long op1898; long op3348; };", "same member id"},
      {"module a { exception E {}; }; module b { exception E {}; }; interface I { void f() raises (a::E, "
       "b::E); };",
       "same member id"},
      {"struct I_Request {}; interface I {};", "both need the C++ name"},
      {"struct A { long class; long cxx_class; };", "both need the C++ name cxx_class"},
      {"interface I { void f(); void f_async(); };", "both need the C++ name f_async"},
      {"interface I { string f(long cxx_return); };", "both need the C++ name cxx_return"},
      {"@RPCRequestType struct R { dds::rpc::RequestHeader header; };", "must not begin with"},
      {"@annotation A { long n; }; @A(m = 1) struct S {};", "no member 'm'"},
      {"#include \"missing.idl\"", "name its folder with -I"},
      {"#if 1\n", "add #endif"},
      {"#endif", "no #if"},
      {"#inclde <a>", "directive is unknown"},
      {"#error stop", "#error"},
      {"#define F(a) a\nF(1, 2)", "give it 1"},
      {repeated("module m {", 100), "nested more than 64"},
      {"typedef " + repeated("sequence<", 100), "nested more than 64"},
      {"const long l = " + repeated("(", 100'000), "nested more than 64"},
      {"#define A(x) x x x x x x x x x x\nA(A(A(A(A(A(A(;)))))))", "tokens"},
      {"struct " + repeated("A", 300), "shorten it"},
      {std::string(limits::file_size + 1, ' '), "larger than 8 MiB"},
  };
  for (const auto& wrong : cases) {
    EXPECT_THAT([&] { Compiler{}.compile(wrong.first); }, ThrowsMessage<Error>(HasSubstr(wrong.second)))
        << wrong.first.substr(0, 100);
  }
  EXPECT_THAT([] { Compiler{}.compile("interface I { @mutable void f(); };", Mapping::basic); },
              ThrowsMessage<Error>(HasSubstr("7.7.1.3")));
}

TEST(IdlCompiler, SpellingsOfOneThingGiveOneHeader) {
  const std::pair<const char*, const char*> pairs[] = {
      {"struct A { @key long x; };", "struct A { long x; //@Key\n};"},
      {"struct A { @key @id(3) long x; };", "struct A { long x; //@key\n//@ID 3\n};"},
      {"struct A { long x; };", "struct A { @key(FALSE) long _x; }"},
      {"@mutable struct A {};", "@Extensible struct A {};"},
      {"@mutable struct A {};", "struct A {}; //@Extensibility MUTABLE_EXTENSIBILITY"},
      {"@appendable struct A {};", "@extensibility(EXTENSIBLE_EXTENSIBILITY) struct A {};"},
      {"@mutable struct A { @optional long x; };", "@dds::rpc::Choice struct A { long x; };"},
      {"@bit_bound(8) bitmask B { X };", "@BitSet @BitBound(8) enum B { X };"},
      {"interface I { void f(in long a); };", "//@DDSService\ninterface I { void f(long a); };"},
      {"struct A { string<4> s; };",
       "#if defined(X) || !(1 < 2)\n?\n#elif 2\n#define N 2\nstruct A { string<N * N> s; "
       "};\n#else\n'\n#endif"},
      {"struct A { dds::rpc::UnusedMember m; };",
       "module dds { module rpc { typedef octet UnusedMember; struct ReplyHeader {}; }; }; struct A { "
       "dds::rpc::UnusedMember m; };"},
  };
  for (const auto& [plain, other] : pairs)
    EXPECT_EQ(Compiler{}.compile(other), Compiler{}.compile(plain)) << other;
}

TEST(IdlCompiler, HowAFileIsSavedChangesNothing) {
  const std::string plain = "// caf\xc3\xa9\nstruct A {\n long x;\n};\n";
  const auto utf16 = [](bool big_endian) {
    std::string bytes;
    for (const char c : std::string{"// caf\xe9\nstruct A {\n long x;\n};\n"})
      bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    return bytes;
  };
  for (const std::string& saved :
       {"\xef\xbb\xbf" + plain, "\xff\xfe" + utf16(false), "\xfe\xff" + utf16(true), utf16(false),
        std::string{"// caf\xe9\r\nstruct\xc2\xa0"
                    "A {\r long\xa0x;\r\n};\x1a"}}) {
    EXPECT_EQ(Compiler{}.compile(saved), Compiler{}.compile(plain));
  }
}

TEST(IdlCompiler, IncludesAreFoundAndReadOnce) {
  Compiler compiler{
      {{"sub/b.idl", "#include \"../a.idl\"\n#include \"c.idl\"\n#include <d.idl>"},
       {"sub/c.idl", "struct C {};"},
       {"inc/d.idl", "struct D { long x[N]; };"},
       {"members.idl", "C c;"}},
      {.include_dirs = {"inc"}, .defines = {"N=2"}, .default_extensibility = Extensibility::appendable}};
  const std::string header = compiler.compile(
      "#include \"sub/b.idl\"\n#include \"sub/c.idl\"\nstruct A { D d;\n#include \"members.idl\"\n};");
  EXPECT_THAT(header, testing::AllOf(HasSubstr("::C c{}"), HasSubstr(".appendable()"),
                                     testing::Not(HasSubstr("struct C"))));
  EXPECT_THAT(compiler.idl, HasSubstr("long x[2]"));
}

TEST(IdlCompiler, OtherStacksGetAMemberUnderItsOwnNameWhereTheyCanHaveIt) {
  Compiler compiler;
  compiler.compile("struct Pose { long home; long pose; long class; };");
  EXPECT_THAT(compiler.idl, HasSubstr("  long _home;\n  long pose_;\n  long class_;\n"));
}

TEST(IdlCompiler, CommentsAreKeptAndStayComments) {
  Compiler compiler;
  const std::string header =
      compiler.compile("/** Before\n * it \x1b[2J */\n@shiny struct A { long x; // beside \\\n};");
  EXPECT_THAT(header, HasSubstr("/// Before\n/// it ?[2J\nstruct A {\n  /// beside \\.\n"));
  EXPECT_THAT(compiler.warnings, HasSubstr("a.idl:3:1: warning: @shiny is unknown"));
}

TEST(IdlCompiler, AHeaderIncludesOnlyTheLayerItNeeds) {
  EXPECT_THAT(Compiler{}.compile("struct A {};"), testing::Not(HasSubstr("wirecall/rpc")));
  for (const char* text :
       {"typedef sequence<dds::GUID_t> A;", "@DDSRequestTopic(name = \"T\") struct A {};"}) {
    EXPECT_THAT(Compiler{}.compile(text), HasSubstr("<wirecall/rpc/generated_types.hpp>")) << text;
  }
}

TEST(IdlCompiler, PrintedIdlIsIdlThatSaysTheSame) {
  Compiler compiler;
  compiler.compile(everything());
  EXPECT_EQ(compiler.warnings, "");
  const std::string printed = compiler.idl;
  EXPECT_THAT(printed, HasSubstr("@mutable struct Machine_Request"));
  compiler.compile(printed);
  EXPECT_EQ(compiler.idl, printed);
}

TEST(IdlCompiler, DamagedIdlIsCompiledOrRefusedAndNothingElse) {
  const std::string whole = everything();
  std::mt19937 random{7};
  int refused = 0;
  constexpr int trials = 400;
  for (int trial = 0; trial < trials; ++trial) {
    std::string text = whole;
    const std::size_t at = random() % text.size();
    if (trial % 4 == 0) text.resize(at);
    if (trial % 4 == 1) text[at] = static_cast<char>(random());
    if (trial % 4 == 2) text.erase(at, random() % 20);
    if (trial % 4 == 3) text.insert(at, whole.substr(random() % whole.size(), random() % 20));
    try {
      Compiler{}.compile(text, trial % 8 < 4 ? Mapping::basic : Mapping::enhanced);
    } catch (const Error& error) {
      EXPECT_THAT(error.what(), testing::StartsWith("a.idl:"));
      ++refused;
    }
  }
  EXPECT_GT(refused, trials / 2);
  EXPECT_LT(refused, trials);
}

TEST(IdlCommand, WritesAWholeHeaderOrLeavesTheOldOne) {
  const std::filesystem::path folder = testing::TempDir() + test::unique_name("wirecall-idl");
  std::filesystem::create_directories(folder);
  const auto run = [&](const char* text, const char* mapping) {
    std::ofstream{folder / "a.idl"} << text;
    return support::Process{{WIRECALL_IDL, "--mapping", mapping, "-o", folder / "out", folder / "a.idl"}}
        .finish()
        .status;
  };
  EXPECT_EQ(run("struct A {};", "basic"), 0);
  EXPECT_EQ(run("struct B {}; struct {", "basic"), 1);
  EXPECT_EQ(run("struct B {};", "corba"), 2);
  EXPECT_EQ(read_file(folder / "out/a.hpp"), Compiler{}.compile("struct A {};"));
  EXPECT_EQ(std::filesystem::remove_all(folder), 4U);
}

TEST(IdlCommand, TwoIncludedFilesOfOneNameNeedAFolderThatTellsThemApart) {
  const std::filesystem::path folder = testing::TempDir() + test::unique_name("wirecall-idl");
  for (const char* part : {"left", "right"}) {
    std::filesystem::create_directories(folder / part);
    std::ofstream{folder / part / "Types.idl"} << "module " << part << " { struct A {}; };";
  }
  std::ofstream{folder / "a.idl"} << "#include \"left/Types.idl\"\n#include \"right/Types.idl\"\n";
  EXPECT_EQ(support::Process({WIRECALL_IDL, "-o", folder, folder / "a.idl"}).finish().status, 1);
  EXPECT_EQ(support::Process({WIRECALL_IDL, "-I", folder, "-o", folder, folder / "a.idl"}).finish().status,
            0);
  EXPECT_THAT(read_file(folder / "a.hpp").value_or(""),
              HasSubstr("#include \"left/Types.hpp\"\n#include \"right/Types.hpp\""));
  std::filesystem::remove_all(folder);
}

TEST(IdlCommand, IncludedFilesGetHeadersUnlessTheyAreListed) {
  const std::filesystem::path folder = testing::TempDir() + test::unique_name("wirecall-included");
  std::filesystem::create_directories(folder);
  std::ofstream{folder / "a.idl"} << "#define N 2\n#include \"b.idl\"\n#include \"needy.idl\"\n";
  std::ofstream{folder / "b.idl"} << "#include \"c.idl\"\n#include \"listed.idl\"\nstruct B { C c; };";
  std::ofstream{folder / "c.idl"} << "struct C {};";
  std::ofstream{folder / "listed.idl"} << "struct L {};";
  std::ofstream{folder / "needy.idl"} << "struct D { long x[N]; };";
  support::Process compiler{
      {WIRECALL_IDL, "-o", folder, "--included-by", folder / "a.idl", folder / "listed.idl"}};
  EXPECT_EQ(compiler.finish().status, 0);
  EXPECT_THAT(read_file(folder / "b.hpp").value_or(""), HasSubstr("#include <c.hpp>\n#include <listed.hpp>"));
  EXPECT_THAT(read_file(folder / "c.hpp").value_or(""), HasSubstr("struct C"));
  EXPECT_THAT(read_file(folder / "needy.hpp").value_or(""), testing::StartsWith("#error"));
  EXPECT_FALSE(read_file(folder / "a.hpp") || read_file(folder / "listed.hpp"));
  std::filesystem::remove_all(folder);
}

}  // namespace
}  // namespace wirecall::idl
