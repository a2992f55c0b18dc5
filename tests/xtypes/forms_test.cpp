// Types as IDL, XML, XSD and TypeObjects.

#include "idl/implied.hpp"
#include "process.hpp"
#include "random.hpp"
#include "support.hpp"
#include "wirecall-idl/generator.hpp"

namespace wirecall::test {
namespace {

const std::string everything_idl = TESTS_FOLDER "/idl/files/everything.idl";

std::string converted(const std::string& path, const char* form) {
  const auto result = support::Process{{WIRECALL_IDL, "--convert", form, path}}.finish();
  EXPECT_EQ(result.status, 0);
  return result.output;
}

TEST(Forms, EverythingSurvivesEachConversion) {
  for (const char* form : {"idl", "xml", "xsd"}) {
    SCOPED_TRACE(form);
    const std::string text = converted(everything_idl, form);
    const TextFile file{std::string{"all."} + form, text};
    for (const char* name : {"Primitives", "Tree", "Derived", "Square", "Bag", "Either", "Awkward",
                             "Machine_Request", "Machine_Reply"}) {
      const DynamicType before = DynamicType::load(everything_idl, std::string{"all::"} + name);
      const DynamicType after = DynamicType::load(file.path, std::string{"all::"} + name);
      EXPECT_EQ(after, before);
      EXPECT_EQ(DynamicData{after}.to_json(), DynamicData{before}.to_json());
    }
    EXPECT_EQ(converted(file.path, form), text);
    idl::Model model = idl::load(file.path, {});
    const idl::Implied implied = idl::add_implied_types(model, Mapping::enhanced);
    EXPECT_THAT(generate_cpp(model, implied, {"all"}).header, HasSubstr("struct Derived : ::all::Base {"));
    if (form == std::string_view{"xsd"}) continue;
    EXPECT_THAT(converted(file.path, "idl"), testing::AllOf(HasSubstr(R"(@Unit(symbol = "m"))"),
                                                            HasSubstr(R"(const wstring WIDE = "€";)")));
  }
}

TEST(Forms, TheRarerAnnotationsSurviveEachConversionAndATypeObject) {
  const std::string marked_idl = TESTS_FOLDER "/idl/files/marked.idl";
  for (const char* form : {"idl", "xml", "xsd"}) {
    const TextFile file{std::string{"marked."} + form, converted(marked_idl, form)};
    for (const char* name : {"Keyed", "Preset", "Lenient", "Driven", "UnionKey", "ExternalKey", "Elements",
                             "Pump", "Ranges", "Node", "OnlyNew", "hashed::Inherits"}) {
      const DynamicType before = DynamicType::load(marked_idl, std::string{"marked::"} + name);
      const DynamicType after = DynamicType::load(file.path, before.name());
      EXPECT_EQ(after.to_text(TypeForm::idl), before.to_text(TypeForm::idl)) << form;
      EXPECT_EQ(DynamicData{after}.to_json(), DynamicData{before}.to_json()) << form;
      EXPECT_EQ(objects_of(assembled(objects_of(before))).front().id, objects_of(before).front().id) << name;
    }
  }
}

TEST(Forms, OtherVendorsSpellingsOfXmlAreRead) {
  EXPECT_EQ(DynamicType::parse(R"(<types><directive kind="copyC">#include "a.h"</directive>
        <bitmask name="M" bit_bound="8"><bit_value name="A"/></bitmask>
        <valuetype name="B"><member name="m" type="nonBasic" nonBasicTypeName="M" must_understand="true"/></valuetype>
        <struct name="T" baseClass="B"><directive kind="copy">text</directive>
          <member name="p" type="long" pointer="true"/></struct></types>)",
                               TypeForm::xml, "T"),
            type_in("@bit_bound(8) bitmask M { A }; struct B { @must_understand M m; };"
                    "struct T : B { @external long p; };"));
  EXPECT_ERROR(
      InvalidArgumentError, "a directive of the kind 'key'",
      DynamicType::parse(R"(<struct name="T"><directive kind="key"/></struct>)", TypeForm::xml, "T"));
}

TEST(Forms, InterfacesSurviveAsIdl) {
  const std::string text = R"(module m {
  @final exception Hot {
    long degrees;
  };
  interface Base {
    readonly attribute long age raises (Hot);
  };
  /// Bakes.
  @DDSRequestTopic(name = "in") interface Oven : Base {
    @idempotent @feed long watch(in string _in);
    @mutable void set(inout long a, @optional out short b) raises (::m::Hot);
  };
};
)";
  EXPECT_EQ(converted(TextFile{"oven.idl", text}.path, "idl"), text);
}

TEST(Forms, ValuesInXmlAreValidAgainstTheSchema) {
  for (std::uint32_t seed = 0; seed < 20; ++seed) {
    RandomTypes random{seed, "r"};
    const DynamicType type = random.top("Top");
    std::string xml = random.value(type).to_xml();
    // Text that XML cannot hold has a form of our own.
    for (std::size_t at = 0; (at = xml.find(" units=\"")) != std::string::npos;) {
      const std::size_t start = xml.rfind('<', at) + 1;
      xml.replace(at, xml.find('>', at) + 1 - at, ">a</" + xml.substr(start, at - start) + ">");
    }
    const TextFile schema{"schema.xsd", type.to_text(TypeForm::xsd)};
    const TextFile value{"value.xml", xml};
    EXPECT_EQ(
        support::Process({XMLLINT, "--nonet", "--noout", "--quiet", "--schema", schema.path, value.path})
            .finish()
            .status,
        0)
        << seed;
  }
}

TEST(Forms, XmlAndSchemasAsOthersWriteThemAreRead) {
  const DynamicType expected = type_in(R"(enum Colour { RED, @value(5) BLUE }; struct P { double x; };
      struct T { string<8> name; sequence<P, 3> points; @optional Colour colour; };)");
  EXPECT_EQ(DynamicType::parse(R"(<dds xmlns="http://www.omg.org/dds"><qos_library name="unused"/><types>
        <const name="MOST" type="long" value="3"/>
        <type><enum name="Colour"><enumerator name="RED"/><enumerator name="BLUE" value="5"/></enum></type>
        <struct name="P"><member name="x" type="float64"/></struct>
        <struct name="T" extensibility="final">
          <member name="name" type="string" stringMaxLength="8" key="false"/>
          <member name="points" type="nonBasic" nonBasicTypeName="P" sequenceMaxLength="MOST"/>
          <member name="colour" type="Colour" optional="true"/>
        </struct></types></dds>)",
                               TypeForm::xml, "T"),
            expected);
  EXPECT_EQ(DynamicType::parse(R"(<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
        <xs:element name="T"><xs:complexType><xs:sequence>
          <xs:element name="name"><xs:simpleType><xs:restriction base="xs:string"><xs:maxLength value="8"/></xs:restriction></xs:simpleType></xs:element>
          <xs:element name="points" type="tns:P" minOccurs="0" maxOccurs="3"/>
          <xs:element name="colour" type="Colour" minOccurs="0"/>
        </xs:sequence></xs:complexType></xs:element>
        <xs:complexType name="P"><xs:sequence><xs:element name="x" type="xs:double"/></xs:sequence></xs:complexType>
        <xs:simpleType name="Colour"><xs:restriction base="xs:string"><xs:enumeration value="RED"/>
          <xs:enumeration value="BLUE"><xs:annotation><xs:appinfo><idl value="5"/></xs:appinfo></xs:annotation></xs:enumeration>
        </xs:restriction></xs:simpleType></xs:schema>)",
                               TypeForm::xsd, "T"),
            expected);
}

TEST(Forms, WrongXmlIsRefusedAtItsPlaceAndItsTextStaysText) {
  const std::pair<const char*, const char*> cases[] = {
      {"<member name='x' type='Nothing'/>", "text.xml:2:2: error: 'Nothing' is not declared"},
      {"<member name='x' type='int32' keyy='true'/>", "has no attribute 'keyy'"},
      {"<member name='x' type='int32' key='yes'/>", "give true or false"},
      {"<member name='x'/>", "has no attribute 'type'"},
      {"<member name='x; long y' type='int32'/>", "is no name"},
      {"<member name='x' type='int32' id='1) long y; @id(2'/>", "is no value"},
      {"<member name='x' type='int32' arrayDimensions='2 /*'/>", "is no value"},
      {"<membr name='x' type='int32'/>", "<membr> is not supported here; write member"},
      {"<member", "this is not XML"}};
  for (const auto& [member, error] : cases) {
    const std::string xml = std::string{"<struct name='T'>\n"} + member + "</struct>";
    EXPECT_ERROR(InvalidArgumentError, error, DynamicType::parse(xml, TypeForm::xml, "T"));
  }
  const DynamicType type = DynamicType::parse(
      R"(<struct name="T"><member name="s" type="string" default='") long y; //'/></struct>)", TypeForm::xml,
      "T");
  EXPECT_EQ(DynamicData{type}.to_json(), R"({"s": "\") long y; //"})");
}

TEST(Forms, TypesThatUseEachOtherHaveOneHashWhicheverIsAskedFor) {
  const std::string idl = "struct B; struct A { sequence<B> b; }; struct B { A a; }; struct T { B b; };";
  const auto a = objects_of(DynamicType::parse(idl, TypeForm::idl, "A"));
  const auto t = objects_of(type_in(idl));
  EXPECT_EQ(a.front().id.component_size, 2);
  EXPECT_EQ(a.front().id, t.back().id);
  EXPECT_EQ(assembled(t), type_in(idl));
  EXPECT_EQ(type_in(assembled(t).to_text(TypeForm::idl)), type_in(idl));
}

}  // namespace
}  // namespace wirecall::test
