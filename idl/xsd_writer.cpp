// Types as an XML Schema (XTypes 7.3.3) that their values in XML are valid against. What a schema cannot say
// stands in an <idl> element of its appinfo, in the attributes of the XML representation.

#include "xml.hpp"

namespace wirecall::idl {
namespace {

std::string dotted_name(const Declaration& declaration) {
  return join(path_of(declaration), ".", std::identity{});
}

Node add(Node parent, const char* element,
         std::initializer_list<std::pair<const char*, std::string>> attributes = {}) {
  const Node node = parent.append_child(("xsd:" + std::string{element}).c_str());
  for (const auto& [name, value] : attributes) set(node, name, value);
  return node;
}

/// It must be the node's first child.
Node add_info(Node node) { return add(add(node, "annotation"), "appinfo").append_child("idl"); }

void add_info(Node node, const AppliedMarks& marks) {
  if (!marks.empty()) set(add_info(node), marks);
}

bool is_simple(const Type& declared) {
  const Type& type = declared.resolved();
  return type.declaration != nullptr ? type.declaration->kind < Declaration::Kind::bitset
                                     : type.arguments.empty();
}

/// Empty for a type that must be spelled out.
std::string schema_name(const Type& type) {
  if (type.kind == Type::Kind::primitive)
    return std::string{xsd_primitives.at(static_cast<std::size_t>(type.primitive))};
  if (type.kind == Type::Kind::named) return dotted_name(*type.declaration);
  if (!type.arguments.empty() || type.bound != 0) return "";
  return type.kind == Type::Kind::string ? "xsd:string" : "idl-wstring";
}

void set_element_type(Node element, const Type& type);

/// Fills a simpleType or a complexType.
void spell_out(Node definition, const Type& type) {
  if (const std::string name = schema_name(type); !name.empty()) {
    is_simple(type) ? add(definition, "restriction", {{"base", name}})
                    : add(add(definition, "complexContent"), "extension", {{"base", name}});
    return;
  }
  const std::string bound = type.bound == 0 ? "unbounded" : std::to_string(type.bound);
  if (type.arguments.empty()) {
    add(add(definition, "restriction", {{"base", schema_name({type.kind})}}), "maxLength",
        {{"value", bound}});
    return;
  }
  const Node item = add(
      add(definition, "sequence"), "element",
      {{"name", "item"}, {"minOccurs", type.kind == Type::Kind::array ? bound : "0"}, {"maxOccurs", bound}});
  if (type.element_try_construct != TryConstruct::discard || type.has_external_elements)
    set_element_marks(add_info(item), type);
  if (type.kind != Type::Kind::map) return set_element_type(item, type.arguments.front());
  const Node pair = add(add(item, "complexType"), "sequence");
  set_element_type(add(pair, "element", {{"name", "key"}}), type.arguments.front());
  set_element_type(add(pair, "element", {{"name", "value"}}), type.arguments.back());
}

void set_element_type(Node element, const Type& type) {
  if (const std::string name = schema_name(type); !name.empty()) return set(element, "type", name);
  spell_out(add(element, is_simple(type) ? "simpleType" : "complexType"), type);
}

void add_element(Node parent, const Member& member, const Declaration& owner) {
  const Node element = add(parent, "element", {{"name", member.name}});
  AppliedMarks marks = marks_of(member, owner);
  if (std::erase_if(marks, [](const auto& it) { return it.first->attribute == "optional"; }) != 0)
    set(element, "minOccurs", "0");
  if (owner.kind == Declaration::Kind::union_) {
    Node info = add_info(element);
    set(info, marks);
    for (const Value& label : member.labels) set(info.append_child("case"), "value", idl_literal(label));
    if (member.is_default) set(info.append_child("case"), "value", "default");
  } else if (owner.kind == Declaration::Kind::bitset) {
    const Node info = add_info(element);
    set(info, "position", std::to_string(member.number));
    set(info, "bitBound", std::to_string(member.width));
  } else {
    add_info(element, marks);
  }
  set_element_type(element, member.type);
}

void add_definition(Node schema, const Declaration& it) {
  using enum Declaration::Kind;
  const Node definition =
      add(schema, is_simple(Type::of(it)) ? "simpleType" : "complexType", {{"name", dotted_name(it)}});
  if (it.kind == alias) {
    const Node info = add_info(definition);
    set(info, "kind", "typedef");
    set(info, marks_of(it));
    return spell_out(definition, it.type);
  }
  if (it.kind == bitset) {
    const Node info = add_info(definition);
    set(info, "kind", "bitset");
    set(info, "bitBound", std::to_string(it.bit_bound));
    set(info, marks_of(it));
  } else {
    add_info(definition, marks_of(it));
  }
  if (it.kind == enumeration || it.kind == bitmask) {
    const Node names = add(it.kind == bitmask ? add(add(definition, "list"), "simpleType") : definition,
                           "restriction", {{"base", "xsd:string"}});
    for (const Member& member : it.members)
      add_info(add(names, "enumeration", {{"value", member.name}}), marks_of(member, it));
    return;
  }
  const bool extends = !it.bases.empty() && it.kind != bitset;
  Node members = add(extends ? add(add(definition, "complexContent"), "extension",
                                   {{"base", dotted_name(*it.bases.front())}})
                             : definition,
                     "sequence");
  if (it.kind == union_) {
    const Node discriminator = add(members, "element", {{"name", "discriminator"}});
    add_info(discriminator, marks_of_discriminator(it));
    set_element_type(discriminator, it.type);
    members = add(members, "choice", {{"minOccurs", "0"}});
  }
  for (const Member* member : it.all_members()) {
    if (!extends || (member >= it.members.data() && member < it.members.data() + it.members.size()))
      add_element(members, *member, it);
  }
  if (it.kind != bitset) add(schema, "element", {{"name", dotted_name(it)}, {"type", dotted_name(it)}});
}

}  // namespace

std::string write_xsd(const std::vector<Model::Entry>& entries) {
  std::vector<Model::Entry> types;
  std::ranges::copy_if(entries, std::back_inserter(types), [](const Model::Entry& entry) {
    return !entry.is_forward && entry.declaration->kind >= Declaration::Kind::alias &&
           entry.declaration->kind <= Declaration::Kind::union_;
  });
  const Spellable spellable{types, &Spellable::is_misplaced_array};
  pugi::xml_document document;
  Node schema = add(document, "schema", {{"xmlns:xsd", "http://www.w3.org/2001/XMLSchema"}});
  for (const Model::Entry& entry : spellable.entries) add_definition(schema, *entry.declaration);

  constexpr std::array<std::pair<const char*, const char*>, 5> own{{{"idl-char", "xsd:string"},
                                                                    {"idl-wchar", "xsd:string"},
                                                                    {"idl-wstring", "xsd:string"},
                                                                    {"idl-uint8", "xsd:unsignedByte"},
                                                                    {"idl-longDouble", "xsd:double"}}};
  for (const auto& [name, base] : own) {
    const std::string_view wanted = name;
    if (schema
            .find_node([&](Node it) {
              return it.attribute("type").value() == wanted || it.attribute("base").value() == wanted;
            })
            .empty())
      continue;
    const Node restriction =
        add(add(schema, "simpleType", {{"name", name}}), "restriction", {{"base", base}});
    if (wanted.ends_with("char")) add(restriction, "length", {{"value", "1"}});
  }
  return text_of(document);
}

}  // namespace wirecall::idl
