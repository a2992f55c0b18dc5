// What XTypes parses: TypeLookup's messages and TypeObjects, types as XML and XSD, dynamic values, and
// content filters.

#include <fmt/core.h>

#include <wirecall/dds/detail/payload_filter.hpp>
#include <wirecall/dynamic/detail/access.hpp>

#include "../../discovery/types/lookup_messages.hpp"
#include "../../xtypes/src/type_object_format.hpp"
#include "idl/implied.hpp"
#include "target.hpp"
#include "wirecall-idl/generator.hpp"
#include "xtypes/random.hpp"

namespace wirecall::fuzz {
namespace {

const std::vector<DynamicType>& sample_types() {
  static const std::vector<DynamicType> types = [] {
    std::vector<DynamicType> all;
    for (const char* name : {"all::Bag", "all::Tree", "all::Derived", "all::Primitives"})
      all.push_back(DynamicType::load(TESTS_FOLDER "/idl/files/everything.idl", name));
    for (std::uint32_t seed = 0; seed < 4; ++seed) all.push_back(test::RandomTypes{seed, "r"}.top("Top"));
    return all;
  }();
  return types;
}

std::vector<xtypes::TypeObject> objects_for(const DynamicType& type, xtypes::Equivalence kind) {
  return xtypes::type_objects(*detail::DynamicAccess::model(type)->declaration, kind);
}

/// All that a program does with a type that a peer has told it.
void use(const DynamicType& type, Bytes payload) {
  if (type.kind() < TypeKind::structure) return;
  require(type == type, "a type differs from itself");  // NOLINT(misc-redundant-expression)
  for (const DynamicType& other : sample_types())
    other.why_not_assignable_from(type), type.why_not_assignable_from(other);
  for (const TypeForm form : {TypeForm::idl, TypeForm::xml, TypeForm::xsd})
    require(type.to_text(form).find('\x1b') == std::string::npos, "an escape reached the terminal");
  DynamicData value;
  static_cast<void>(detail::type_support_of(type)->decode(payload, &value, {}));
}

// A change would hardly ever keep its hash, so the input is given the one that it has. It may use the
// samples' types.
void take_type_object(Bytes input) try {
  static const auto known = [] {
    std::map<xtypes::TypeId, Buffer> objects;
    for (const DynamicType& type : sample_types()) {
      for (const auto kind : {xtypes::Equivalence::minimal, xtypes::Equivalence::complete}) {
        for (const xtypes::TypeObject& object : objects_for(type, kind))
          objects.emplace(object.id, object.bytes);
      }
    }
    return objects;
  }();
  discovery::parse_lookup_request(input);
  discovery::parse_lookup_reply(input);
  xtypes::read_type_information(input, std::endian::little);

  const xtypes::TypeId id{
      input.size() > 4 && input[4] == 0xf1 ? xtypes::Equivalence::minimal : xtypes::Equivalence::complete,
      xtypes::format::equivalence_hash(input)};
  xtypes::TypeAssembler assembler{id};
  assembler.add(id, input);
  while (!assembler.missing().empty()) {
    const auto next = known.find(assembler.missing().front());
    if (next == known.end()) return;
    assembler.add(next->first, next->second.bytes());
  }
  use(detail::DynamicAccess::type(assembler.finish()), std::array<std::uint8_t, 64>{0, 1});
} catch (const xtypes::InvalidType& error) {
  require(std::string_view{error.what()}.find('\x1b') == std::string_view::npos,
          "an escape reached the terminal");
}

std::vector<Buffer> type_object_seeds() {
  std::vector<Buffer> seeds;
  for (const DynamicType& type : sample_types()) {
    const auto minimal = objects_for(type, xtypes::Equivalence::minimal);
    const auto complete = objects_for(type, xtypes::Equivalence::complete);
    for (const xtypes::TypeObject& object : complete) seeds.push_back(object.bytes);
    const discovery::LookupRequest request{.ids = {minimal.front().id}};
    seeds.insert(seeds.end(), {minimal.front().bytes, type_information(minimal, complete, 2),
                               serialize(request, {}), serialize_reply(request, {minimal.data()})});
  }
  return seeds;
}

void take_xml_types(Bytes input) try {
  const std::string text{input.begin(), input.end()};
  const std::string own = text.find("schema") != std::string::npos ? "a.xsd" : "a.xml";
  const idl::Model model = idl::load(own, {.read = [&](const std::string& path) {
                                       return path == own ? std::optional{text} : std::nullopt;
                                     }});
  for (const idl::Form form : {idl::Form::idl, idl::Form::xml, idl::Form::xsd})
    write(idl::entries_in_use(model), form);
} catch (const idl::Error& error) {
  require(std::string_view{error.what()}.find('\x1b') == std::string_view::npos,
          "an escape reached the terminal");
}

std::vector<Buffer> xml_type_seeds() {
  std::vector<Buffer> seeds;
  for (const DynamicType& type : sample_types())
    seeds.insert(seeds.end(),
                 {from_text(type.to_text(TypeForm::xml)), from_text(type.to_text(TypeForm::xsd))});
  return seeds;
}

// The first byte picks the type, and the second says whether the rest is JSON, XML or a payload.
void take_value(Bytes input) try {
  if (input.size() < 2) return;
  const DynamicType& type = sample_types()[input[0] % sample_types().size()];
  const Bytes rest = input.subspan(1);
  const std::string text{rest.begin(), rest.end()};
  if (DynamicData key; rest[0] == 0) detail::type_support_of(type)->read_key(rest, std::nullopt, &key, {});
  const DynamicData value = rest[0] == 0     ? DynamicData::from_payload(type, rest)
                            : rest[0] == '<' ? DynamicData::from_xml(type, text)
                                             : DynamicData::from_json(type, text);
  require(DynamicData::from_payload(type, value.to_payload(cdr::Representation::xcdr2).bytes()) == value,
          "XCDR changed a value");
  require(DynamicData::from_json(type, value.to_json()) == value,
          ("JSON changed " + value.to_json()).c_str());
  require(DynamicData::from_xml(type, value.to_xml()) == value, "XML changed a value");
} catch (const dds::core::InvalidArgumentError& error) {
  require(std::string_view{error.what()}.find('\x1b') == std::string_view::npos,
          "an escape reached the terminal");
}

std::vector<Buffer> value_seeds() {
  std::vector<Buffer> seeds;
  for (std::uint8_t index = 0; const DynamicType& type : sample_types()) {
    const DynamicData value = test::RandomTypes{index, "r"}.value(type);
    for (const Buffer& form :
         {from_text(value.to_json()), from_text(value.to_xml()), value.to_payload(cdr::Representation::xcdr1),
          value.to_payload(cdr::Representation::xcdr2), value.to_payload(cdr::Representation::xml)})
      seeds.emplace_back(std::array{index}).append(form.bytes());
    ++index;
  }
  return seeds;
}

// The first byte picks the type. An expression follows, whose second half is also its parameter, then a NUL
// and a payload.
void take_filter(Bytes input) try {
  if (input.empty()) return;
  const auto type = detail::type_support_of(sample_types()[input[0] % sample_types().size()]);
  const Bytes rest = input.subspan(1);
  const std::string expression{rest.begin(), std::ranges::find(rest, 0)};
  detail::compile_announced({{rest.begin(), rest.end()}}, true, *type, {});
  ContentFilter source{expression};
  if (expression.find("%0") != std::string::npos)
    source.parameters = {expression.substr(expression.size() / 2)};
  const auto filter = detail::compile(source, *type, {});
  if (filter == nullptr) return;
  const auto at_writer = detail::compile_announced(filter->property("t"), true, *type, {});
  const Bytes payload = rest.subspan(std::min(expression.size() + 1, rest.size()));
  require(at_writer != nullptr && at_writer->passes(payload) == filter->passes(payload),
          "a writer judges otherwise than the reader");
} catch (const dds::core::InvalidArgumentError& error) {
  require(std::string_view{error.what()}.find('\x1b') == std::string_view::npos,
          "an escape reached the terminal");
}

/// A comparison of some number or text within that member.
std::string test_of(std::string path, DynamicType type) {
  for (int depth = 0; depth < 8 && type.kind() >= TypeKind::sequence; ++depth) {
    const bool is_list = type.kind() <= TypeKind::array;
    if (!is_list && (type.kind() < TypeKind::structure || type.members().empty())) break;
    path += is_list ? "[0]" : "." + type.members().back().name;
    type = is_list ? type.element_type() : type.members().back().type;
  }
  return path + (type.kind() == TypeKind::string ? " NOT LIKE 'a%_'" : " BETWEEN -1 AND 0x20");
}

std::vector<Buffer> filter_seeds() {
  std::vector<Buffer> seeds;
  for (std::uint8_t index = 0; const DynamicType& type : sample_types()) {
    const DynamicData value = test::RandomTypes{index, "r"}.value(type);
    for (const DynamicMember& member : type.members()) {
      const std::string part = test_of(member.name, member.type);
      for (const auto representation : {cdr::Representation::xcdr1, cdr::Representation::xcdr2}) {
        Buffer& seed = seeds.emplace_back(std::array{index});
        seed.append(from_text(fmt::format("{0} OR NOT ({0}){1}", part, '\0')).bytes());
        seed.append(value.to_payload(representation).bytes());
      }
    }
    ++index;
  }
  return seeds;
}

}  // namespace

const Target content_filters{"filters", &take_filter, &filter_seeds};
const Target type_objects{"typeobjects", &take_type_object, &type_object_seeds};
const Target xml_types{"xmltypes", &take_xml_types, &xml_type_seeds};
const Target dynamic_values{"values", &take_value, &value_seeds};

}  // namespace wirecall::fuzz
