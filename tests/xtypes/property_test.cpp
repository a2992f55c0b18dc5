// Random types and values.

#include "chance.hpp"
#include "everything.hpp"
#include "marked.hpp"
#include "random.hpp"
#include "support.hpp"

namespace wirecall::test {
namespace {

void expect_the_same_serializer(const detail::TypeSupport& compiled, const DynamicType& type) {
  SCOPED_TRACE(type.name());
  const DynamicType described = detail::DynamicAccess::type(model_of(*compiled.shape));
  EXPECT_EQ(objects_of(described, xtypes::Equivalence::minimal).front().id,
            objects_of(type, xtypes::Equivalence::minimal).front().id);
  EXPECT_EQ(objects_of(described).front().id, objects_of(type).front().id);
  const auto dynamic = detail::type_support_of(type);
  EXPECT_EQ(dynamic->default_representation, compiled.default_representation);

  RandomTypes random{1, "r"};
  const auto typed = compiled.make();
  for (int round = 0; round < 20; ++round) {
    const DynamicData value = round == 0 ? DynamicData{type} : random.value(type);
    for (const auto& [representation, order] : encodings) {
      if (round != 0) {
        ASSERT_EQ(compiled.decode(value.to_payload(representation, order).bytes(), typed.get(), {}),
                  cdr::DecodeError::none);
      }
      ASSERT_EQ(octets_of(compiled.encode(typed.get(), representation)),
                octets_of(value.to_payload(representation)))
          << value.to_json();
    }
    if (!compiled.is_keyed) continue;
    EXPECT_EQ(dynamic->instance_of(&value), compiled.instance_of(typed.get()));
    for (const auto form : {cdr::detail::KeyForm::usual, cdr::detail::KeyForm::flat}) {
      for (const Representation representation : {Representation::xcdr1, Representation::xcdr2}) {
        const cdr::Buffer key = compiled.encode_key(typed.get(), representation, form);
        EXPECT_EQ(octets_of(dynamic->encode_key(&value, representation, form)), octets_of(key));
        DynamicData only_key;
        EXPECT_TRUE(dynamic->read_key(key.bytes(), dynamic->instance_of(&value), &only_key, {}));
        EXPECT_EQ(dynamic->instance_of(&only_key), dynamic->instance_of(&value));
      }
    }
  }
}

template <class... Types>
void expect_the_same_serializers(const char* file) {
  (expect_the_same_serializer(detail::type_support_for<Types>,
                              DynamicType::load(file, cdr::type_name<Types>)),
   ...);
}

TEST(RandomTypes, CompiledAndDynamicGiveTheSameBytesAndHashes) {
  expect_the_same_serializers<r0::Top, r1::Top, r2::Top, r3::Top, r4::Top, r5::Top, r6::Top, r7::Top>(
      RANDOM_IDL);
  expect_the_same_serializers<all::Primitives, all::Tree, all::Derived, all::Square, all::Bag, all::Either,
                              all::Empty>(TESTS_FOLDER "/idl/files/everything.idl");
}

TEST(RandomTypes, SoDoTheRarerConstructs) {
  using namespace marked;
  expect_the_same_serializers<Keyed, Preset, Lenient, Driven, UnionKey, DiscriminatorKey, ExternalKey,
                              Elements, Pump, Node, OnlyNew, hashed::Inherits>(TESTS_FOLDER
                                                                               "/idl/files/marked.idl");
}

TEST(RandomTypes, EveryRepresentationOfAValueRoundTrips) {
  for (std::uint32_t seed = 0; seed < 150; ++seed) {
    RandomTypes random{seed, "r"};
    const DynamicType type = random.top("Top");
    const DynamicData value = random.value(type);
    for (const auto& [representation, order] : encodings)
      ASSERT_EQ(DynamicData::from_payload(type, value.to_payload(representation, order).bytes()), value)
          << seed;
    const auto bytes = octets_of(value.to_payload(Representation::xcdr2));
    for (const DynamicData& again :
         {DynamicData::from_json(type, value.to_json()), DynamicData::from_xml(type, value.to_xml()),
          DynamicData::from_payload(type, value.to_payload(Representation::xml).bytes())})
      ASSERT_EQ(octets_of(again.to_payload(Representation::xcdr2)), bytes) << seed << ": " << value.to_json();
    EXPECT_EQ((value.to_json() + value.to_xml()).find_first_of("\x1b\r\n"), std::string::npos);
  }
}

TEST(RandomTypes, EveryRepresentationOfATypeRoundTrips) {
  for (std::uint32_t seed = 0; seed < 80; ++seed) {
    RandomTypes random{seed, "r"};
    const DynamicType type = random.top("Top");
    const DynamicData value = random.value(type);
    const cdr::Buffer payload = value.to_payload(Representation::xcdr2);
    std::vector again{assembled(objects_of(type)), assembled(objects_of(type, xtypes::Equivalence::minimal))};
    EXPECT_EQ(objects_of(again.front()).front().id, objects_of(type).front().id) << seed;
    for (const TypeForm form : {TypeForm::idl, TypeForm::xml, TypeForm::xsd})
      again.push_back(DynamicType::parse(type.to_text(form), form, "r::Top"));
    for (const DynamicType& other : again) {
      ASSERT_EQ(other.why_not_assignable_from(type, {.allow_type_coercion = false}), std::nullopt) << seed;
      ASSERT_EQ(
          octets_of(DynamicData::from_payload(other, payload.bytes()).to_payload(Representation::xcdr2)),
          octets_of(payload))
          << seed;
    }
  }
}

/// What a reader is to make of a sample, worked out member by member. Nothing if it is to be discarded.
std::optional<DynamicData> as_read(const DynamicData& written, const DynamicType& type) {
  DynamicData read{type};
  for (const DynamicMember& member : type.members()) {
    if (std::ranges::count(written.type().members(), member.name, &DynamicMember::name) == 0) continue;
    const DynamicView part = written[member.name];
    const TypeKind kind = member.type.kind();
    const std::string text =
        kind == TypeKind::string || kind == TypeKind::enumeration ? part.get<std::string>() : "";
    const bool fits = member.type == part.type() || (kind == TypeKind::enumeration ? text != "BLUE"
                                                     : kind == TypeKind::string    ? text.size() <= 3
                                                                                   : part.size() <= 2);
    if (fits) {
      read[member.name] = part;
    } else if (member.try_construct == TryConstruct::discard) {
      return std::nullopt;
    } else if (member.try_construct == TryConstruct::trim && kind == TypeKind::string) {
      std::size_t size = 3;
      while (size != 0 && (text[size] & 0xc0) == 0x80) --size;
      read[member.name] = text.substr(0, size);
    } else if (member.try_construct == TryConstruct::trim) {
      read[member.name].resize(2);
      for (const std::size_t i : {0U, 1U}) read[member.name][i] = part[i];
    }
  }
  return read;
}

void expect_to_read_as_told(const DynamicType& written, const DynamicType& read,
                            const detail::TypeSupport& reader, std::array<int, 2>& outcomes) {
  ASSERT_EQ(read.why_not_assignable_from(written), std::nullopt);
  RandomTypes random{2, "r"};
  for (int round = 0; round < 12; ++round) {
    const DynamicData value = random.value(written);
    const auto expected = as_read(value, read);
    ++outcomes.at(expected ? 1 : 0);
    for (const Representation representation :
         {Representation::xcdr1, Representation::xcdr2, Representation::xml}) {
      if (representation == Representation::xml && !reader.has_xml) continue;
      const auto got = reader.make();
      ASSERT_EQ(
          reader.decode(value.to_payload(representation).bytes(), got.get(), {}) == cdr::DecodeError::none,
          expected.has_value())
          << value.to_json();
      if (expected) {
        ASSERT_EQ(DynamicData::from_payload(read, reader.encode(got.get(), Representation::xcdr2).bytes()),
                  *expected)
            << value.to_json();
      }
    }
  }
}

TEST(RandomTypes, ASampleOfAnAssignableTypeIsReadDiscardedOrTrimmedAsTryConstructSays) {
  std::array<int, 2> outcomes{};
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    const auto [written, read] = RandomTypes{seed, "r"}.versions();
    expect_to_read_as_told(written, read, *detail::type_support_of(read), outcomes);
  }
  const std::array<const detail::TypeSupport*, 8> compiled{
      &detail::type_support_for<r0::Read>, &detail::type_support_for<r1::Read>,
      &detail::type_support_for<r2::Read>, &detail::type_support_for<r3::Read>,
      &detail::type_support_for<r4::Read>, &detail::type_support_for<r5::Read>,
      &detail::type_support_for<r6::Read>, &detail::type_support_for<r7::Read>};
  for (const detail::TypeSupport* reader : compiled) {
    const std::string module{reader->name.substr(0, 4)};
    expect_to_read_as_told(DynamicType::load(RANDOM_IDL, module + "Written"),
                           DynamicType::load(RANDOM_IDL, reader->name), *reader, outcomes);
  }
  EXPECT_THAT(outcomes, testing::Each(testing::Gt(30)));
}

}  // namespace
}  // namespace wirecall::test
