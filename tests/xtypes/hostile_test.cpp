// Sizes, depths and circles that would exhaust whoever believed them.

#include "cdr/support.hpp"
#include "support.hpp"

namespace wirecall::test {
namespace {

std::string times(std::string_view text, std::size_t count) {
  std::string all;
  while (count-- != 0) all += text;
  return all;
}

/// A model that no builder would let pass.
struct Forger {
  xtypes::Declaration& add(xtypes::Declaration::Kind kind, const std::vector<xtypes::Type>& members = {}) {
    xtypes::Declaration& added = model.add(kind, "T" + std::to_string(model.declarations.size()));
    for (std::uint32_t id = 0; const xtypes::Type& type : members) {
      added.members.push_back({.name = "m" + std::to_string(id), .type = type, .id = id});
      ++id;
    }
    return added;
  }

  static void expect_refusal(const xtypes::Declaration& type, const char* why) {
    EXPECT_THAT([&] { assembled(type_objects(type, xtypes::Equivalence::complete)); },
                testing::ThrowsMessage<xtypes::InvalidType>(HasSubstr(why)));
  }

  xtypes::Model model;
};

TEST(Hostile, TypeObjectsAreRefused) {
  using enum xtypes::Declaration::Kind;
  const auto of = [](const xtypes::Declaration& it) { return xtypes::Type::of(it); };
  Forger forger;

  xtypes::Declaration& itself = forger.add(structure, {{}});
  itself.members.front().type = of(itself);
  Forger::expect_refusal(itself, "holds itself");

  xtypes::Declaration& own_base = forger.add(structure);
  own_base.bases = {&own_base};
  EXPECT_THROW(check_structure(of(own_base)), xtypes::InvalidType);  // which even the forger cannot write

  xtypes::Declaration& own_alias = forger.add(alias);
  own_alias.type = of(own_alias);
  Forger::expect_refusal(forger.add(structure, {of(own_alias)}), "nested more than");

  const xtypes::Declaration* doubling = &forger.add(structure, {{}});
  for (int i = 0; i < 40; ++i) doubling = &forger.add(structure, {of(*doubling), of(*doubling)});
  Forger::expect_refusal(*doubling, "more than 268435456 values");

  const xtypes::Declaration* chain = &forger.add(structure);
  for (int i = 0; i < 300; ++i)
    chain = &forger.add(structure, {{.kind = xtypes::Type::Kind::sequence, .arguments = {of(*chain)}}});
  Forger::expect_refusal(*chain, "nested more than");

  xtypes::Type nested;
  for (int i = 0; i < 100; ++i) nested = {.kind = xtypes::Type::Kind::sequence, .arguments = {nested}};
  Forger::expect_refusal(forger.add(structure, {nested}), "malformed");
  Forger::expect_refusal(
      forger.add(structure, {{.kind = xtypes::Type::Kind::array, .bound = UINT32_MAX, .arguments = {{}}}}),
      "values");
  Forger::expect_refusal(forger.add(structure, std::vector<xtypes::Type>(5000)), "more than 4096 members");
  Forger::expect_refusal(forger.add(union_), "has no branch");

  xtypes::Declaration& shouting = forger.add(structure, {{}});
  shouting.members.front().name = "\x1b[2J";
  Forger::expect_refusal(shouting, "no identifier");

  for (const char* idl : {"struct T { long x; };", "struct T { long x; sequence<T> more; };"}) {
    auto objects = objects_of(type_in(idl));
    std::ranges::replace(std::span{objects.front().bytes.data(), objects.front().bytes.size()}, 'x', 'z');
    EXPECT_THROW(assembled(objects), xtypes::InvalidType);
  }
}

TEST(Hostile, WhatStandsInTheGapsOfATypeObjectIsNoPartOfItsHash) {
  // An enum as Fast DDS 3.4.3 sent it, with bytes of an earlier message in its gaps.
  const auto sent = cdr::from_hex(
      "6a010000 f2400000 3b000000 20000000 33000000 6570726f 73696d61 3a3a6661 73746464 733a3a64 64733a3a "
      "7270633a 3a52656d 6f746545 78636570 74696f6e 436f6465 5f740000 22010000 06000000 1f000000 06000000 "
      "00000000 00006fde 0d000000 52454d4f 54455f45 585f4f4b 0000006e 28000000 06000000 01000000 00000100 "
      "16000000 52454d4f 54455f45 585f554e 53555050 4f525445 44000000 2d000000 06000000 02000000 00000000 "
      "1b000000 52454d4f 54455f45 585f494e 56414c49 445f4152 47554d45 4e540000 00000000 2d000000 06000000 "
      "03000000 000089ad 1b000000 52454d4f 54455f45 585f4f55 545f4f46 5f524553 4f555243 45530000 00000001 "
      "2e000000 06000000 04000000 00008e0f 1c000000 52454d4f 54455f45 585f554e 4b4e4f57 4e5f4f50 45524154 "
      "494f4e00 00000000 2e000000 06000000 05000000 00000000 1c000000 52454d4f 54455f45 585f554e 4b4e4f57 "
      "4e5f4558 43455054 494f4e00 0000 ");
  xtypes::TypeObject object{{xtypes::Equivalence::complete}, cdr::Buffer{sent}};
  std::ranges::copy(cdr::from_hex("1eb879541a5ce170f5406073deb4"), object.id.hash.begin());
  EXPECT_EQ(assembled({object}).members().back().name, "REMOTE_EX_UNKNOWN_EXCEPTION");

  *std::ranges::find(std::span{object.bytes.data(), object.bytes.size()}, 'K') = 'k';
  EXPECT_THROW(assembled({object}), xtypes::InvalidType);
}

TEST(Hostile, JsonAndXmlAreRefused) {
  const DynamicType tree = type_in("struct T { sequence<T> more; };");
  EXPECT_ERROR(InvalidArgumentError, "nested more than 200",
               DynamicData::from_json(tree, times("{\"more\": [", 100'000)));
  EXPECT_ERROR(InvalidArgumentError, "nested more than 200",
               DynamicData::from_xml(tree, times("<more>", 100'000) + times("</more>", 100'000)));
  const std::string huge((64 << 20) + 1, ' ');
  EXPECT_ERROR(InvalidArgumentError, "larger than 64 MiB", DynamicData::from_json(tree, huge));
  EXPECT_ERROR(InvalidArgumentError, "larger than 64 MiB", DynamicData::from_xml(tree, huge));
  // Entities are neither expanded nor fetched.
  EXPECT_EQ(DynamicData::from_xml(TypeKind::string, "<!DOCTYPE v [<!ENTITY a \"&a;&a;\">]><v>&a;</v>")
                .get<std::string>(),
            "&a;");

  EXPECT_ERROR(InvalidArgumentError, "nested more than 64",
               DynamicType::parse(times("<module name='m'>", 50'000) + times("</module>", 50'000),
                                  TypeForm::xml, "T"));
  EXPECT_ERROR(InvalidArgumentError, "it has none",
               DynamicType::parse("<include file='text.xml'/>", TypeForm::xml, "T"));
  EXPECT_ERROR(InvalidArgumentError, "elements; use a sequence",
               DynamicType::parse(
                   "<struct name='T'><member name='a' type='byte' arrayDimensions='65536,65536'/></struct>",
                   TypeForm::xml, "T"));
  EXPECT_ERROR(
      InvalidArgumentError, "is not declared",
      DynamicType::parse("<schema><simpleType name='T'><restriction base='T'/></simpleType></schema>",
                         TypeForm::xsd, "T"));
}

TEST(Hostile, PayloadsCostNoMoreThanTheirLimits) {
  const auto refuses = [](const char* idl, const std::vector<std::uint8_t>& payload, const char* why) {
    EXPECT_ERROR(InvalidArgumentError, why, DynamicData::from_payload(type_in(idl), payload));
  };
  refuses("struct E {}; struct T { sequence<E> all; };", {0, 1, 0, 0, 0xff, 0xff, 0xff, 0x7f}, "more memory");
  refuses("struct T { octet all[200000000]; };", {0, 1, 0, 0, 1, 2, 3, 4}, "ends before");
  refuses("struct T { @external T next; };", {0, 1, 0, 0}, "nest deeper");
  EXPECT_ERROR(InvalidArgumentError, "nested more than 500",
               DynamicData{type_in("struct T { @external T next; };")}.to_json());
}

}  // namespace
}  // namespace wirecall::test
