// Sizes, depths and circles that would exhaust whoever believed them.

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
