// An XML Schema as types: those that xsd_writer.cpp writes, and plain ones from elsewhere.

#include <utility>

#include "source.hpp"
#include "xml.hpp"

namespace wirecall::idl {
namespace {

Node child_named(Node parent, std::string_view name) {
  return parent.find_child([&](Node it) { return local_name(it.name()) == name; });
}

Node info_of(Node node) {
  return child_named(child_named(child_named(node, "annotation"), "appinfo"), "idl");
}

/// Its elements but for annotations.
std::vector<Node> parts_of(Node node) {
  std::vector<Node> parts = elements_of(node);
  std::erase_if(parts, [](Node it) { return local_name(it.name()) == "annotation"; });
  return parts;
}

class XsdReader {
 public:
  XsdReader(Translation& out, Node schema) : out_{out} {
    if (local_name(schema.name()) != "schema") out_.refuse_element(schema, "a schema");
    for (const Node part : parts_of(schema)) {
      const std::string_view kind = local_name(part.name());
      if (kind != "simpleType" && kind != "complexType" && kind != "element")
        out_.refuse_element(part, "simpleType, complexType or element");
      const Node body = kind == "element" ? child_named(part, "complexType") : part;
      const std::string name = out_.required(part, "name");
      if (body.empty() || name.starts_with("idl-")) continue;
      if (!definitions_.emplace(name, Definition{body, name}).second)
        out_.refuse(part, fmt::format("'{}' is defined twice; rename one", name));
      order_.push_back(name);
    }
  }

  void run() {
    for (const std::string& name : order_) define(definitions_.at(name));
  }

 private:
  struct Definition {
    Node node;
    std::string name;
    bool is_begun = false;
    bool is_declared = false;
  };

  /// A type as a declarator has it.
  struct Spelled {
    std::string type;
    std::string dimensions{};
  };

  /// What a complexType holds.
  static Node body_of(Node definition) {
    const Node extension = child_named(child_named(definition, "complexContent"), "extension");
    const Node holder = extension.empty() ? definition : extension;
    return holder.find_child(
        [](Node it) { return local_name(it.name()) == "sequence" || local_name(it.name()) == "all"; });
  }

  static std::string_view keyword_of(Node definition) {
    if (const Node info = info_of(definition); !info.attribute("kind").empty())
      return info.attribute("kind").value() == std::string_view{"bitset"} ? "bitset" : "typedef";
    if (local_name(definition.name()) == "complexType")
      return child_named(body_of(definition), "choice").empty() ? "struct" : "union";
    if (!child_named(definition, "list").empty()) return "bitmask";
    return child_named(child_named(definition, "restriction"), "enumeration").empty() ? "typedef" : "enum";
  }

  /// Has `write` called with the last part of the name, within the modules of the others.
  template <class Write>
  void in_modules(const Definition& definition, Write&& write) {
    const std::string scoped = out_.name(definition.node, definition.name, ".");
    out_.at(definition.node);
    std::string closing;
    std::size_t start = 0;
    for (std::size_t end = 0; (end = scoped.find("::", start)) != std::string::npos;
         start = end + 2, closing += "};")
      out_.add("module " + scoped.substr(start, end - start) + " {");
    write(scoped.substr(start));
    out_.at(definition.node);
    out_.add(closing);
  }

  /// A schema may use a type before it defines it, and IDL may not.
  void prepare(Node node, bool is_by_value) {
    const Nesting nesting{out_.depth, out_.position_of(node), "types"};
    is_by_value = is_by_value && !out_.is_true(info_of(node), "external") &&
                  (!repeats(node) || node.attribute("minOccurs").as_uint(1) != 0);
    for (const char* attribute : {"type", "base"}) {
      const auto found = definitions_.find(local_name(node.attribute(attribute).value()));
      if (found == definitions_.end() || found->second.is_declared) continue;
      Definition& used = found->second;
      const std::string_view keyword = keyword_of(used.node);
      if ((keyword != "struct" && keyword != "union") || (is_by_value && !used.is_begun)) {
        define(used);
      } else {
        in_modules(used, [&](const std::string& name) { out_.add(fmt::format("{} {};", keyword, name)); });
        used.is_declared = true;
      }
    }
    for (const Node part : parts_of(node)) prepare(part, is_by_value);
  }

  void define(Definition& definition) {
    if (std::exchange(definition.is_begun, true)) return;
    const Node node = definition.node;
    const std::string_view keyword = keyword_of(node);
    prepare(node, keyword != "typedef");
    in_modules(definition, [&](const std::string& name) {
      if (keyword == "typedef") {
        const Spelled type = spelled_out(node, true);
        out_.add_marks(info_of(node), " kind ");
        return out_.add(fmt::format("typedef {} {}{};", type.type, name, type.dimensions));
      }
      out_.add_marks(info_of(node), keyword == "bitset" ? " kind bitBound " : "");
      out_.add(fmt::format("{} {}", keyword, name));
      keyword == "enum" || keyword == "bitmask" ? enumerators(node)
      : keyword == "bitset"                     ? bitfields(node)
                                                : aggregate(node);
      out_.at(node);
      out_.add("};");
    });
    definition.is_declared = true;
  }

  static bool repeats(Node element) {
    const std::string_view most = element.attribute("maxOccurs").as_string("1");
    return most != "1" ||
           (element.attribute("name").value() == std::string_view{"item"} &&
            !element.attribute("maxOccurs").empty() && !element.attribute("minOccurs").empty());
  }

  std::string named(Node node, std::string_view reference) const {
    const std::string_view name = local_name(reference);
    if (definitions_.contains(reference)) return "::" + out_.name(node, name, ".");
    if (name == "string" || name == "idl-wstring") return name == "string" ? "string" : "wstring";
    const auto* const found = std::ranges::find(xsd_primitives, name, local_name);
    if (found != xsd_primitives.end())
      return spell(Type::of(static_cast<Primitive>(found - xsd_primitives.begin())));
    if (definitions_.contains(name)) return "::" + out_.name(node, name, ".");
    out_.refuse(node, fmt::format("'{}' is not defined here and is no type that DDS has; define it, or use "
                                  "int, double, string or the like",
                                  reference));
  }

  /// The collection that an element which repeats stands for.
  Spelled collection(Node element) {
    const std::string most = element.attribute("maxOccurs").value();
    const std::string bound = most == "unbounded" ? "" : ", " + out_.expression(element, most);
    if (element.attribute("minOccurs").value() == most && !bound.empty()) {
      const Spelled inner = type_of(element);
      return {inner.type, "[" + bound.substr(2) + "]" + inner.dimensions};
    }
    const auto plain = [&](Node it) {
      const Spelled inner = type_of(it);
      if (!inner.dimensions.empty())
        out_.refuse(it, "an array within a sequence or a map needs a name; define it as a type");
      return inner.type;
    };
    const std::string marks = out_.element_marks(info_of(element));
    const std::vector<Node> pair = parts_of(body_of(child_named(element, "complexType")));
    if (pair.size() == 2 && pair.front().attribute("name").value() == std::string_view{"key"})
      return {fmt::format("map<{}, {}{}{} >", plain(pair.front()), marks, plain(pair.back()), bound)};
    return {fmt::format("sequence<{}{}{} >", marks, plain(element), bound)};
  }

  Spelled type_of(Node element) {
    if (!element.attribute("type").empty()) return {named(element, element.attribute("type").value())};
    const std::vector<Node> parts = parts_of(element);
    if (parts.empty()) out_.required(element, "type");
    return spelled_out(parts.front(), false);
  }

  /// A simpleType or a complexType that is no struct, union, enum or bitmask.
  Spelled spelled_out(Node definition, bool is_typedef) {
    if (const Node restriction = child_named(definition, "restriction")) {
      const std::string base = named(restriction, out_.required(restriction, "base"));
      const std::vector<Node> facets = parts_of(restriction);
      if (facets.empty()) return {base};
      if (facets.size() != 1 || local_name(facets.front().name()) != "maxLength" ||
          (base != "string" && base != "wstring"))
        out_.refuse(
            facets.front(),
            "DDS cannot keep this restriction; keep only a string's maxLength, and give an enum a name");
      return {base + "<" + out_.expression(facets.front(), out_.required(facets.front(), "value")) + ">"};
    }
    const Node extension = child_named(child_named(definition, "complexContent"), "extension");
    if (is_typedef && !extension.empty()) return {named(extension, out_.required(extension, "base"))};
    const std::vector<Node> items = parts_of(body_of(definition));
    if (items.size() != 1 || !repeats(items.front()))
      out_.refuse(definition, "this type needs a name; define it at the top of the schema");
    return collection(items.front());
  }

  void enumerators(Node definition) {
    const Node list = child_named(child_named(definition, "list"), "simpleType");
    out_.add("{");
    for (const Node part : parts_of(child_named(list.empty() ? definition : list, "restriction"))) {
      if (local_name(part.name()) != "enumeration") out_.refuse_element(part, "enumeration");
      out_.at(part);
      out_.add_marks(info_of(part), "");
      out_.add(out_.name(part, out_.required(part, "value")) + ",");
    }
  }

  void bitfields(Node definition) {
    std::int64_t next = 0;
    const auto skip_to = [&](std::int64_t position) {
      if (position != next) out_.add(fmt::format("bitfield<{}>;", position - next));
    };
    out_.add("{");
    for (const Node field : parts_of(body_of(definition))) {
      out_.at(field);
      const std::int64_t position = info_of(field).attribute("position").as_int();
      skip_to(position);
      next = position + info_of(field).attribute("bitBound").as_int();
      out_.add(
          fmt::format("bitfield<{}, {}> {};", next - position, type_of(field).type, out_.name_of(field)));
    }
    skip_to(info_of(definition).attribute("bitBound").as_int());
  }

  void aggregate(Node definition) {
    const Node extension = child_named(child_named(definition, "complexContent"), "extension");
    if (!extension.empty()) out_.add(": " + named(extension, out_.required(extension, "base")));
    const Node body = body_of(definition);
    for (const Node part : parts_of(extension.empty() ? definition : extension)) {
      if (part != body) out_.refuse_element(part, "a sequence of elements");
    }
    std::vector<Node> members = parts_of(body);
    const Node choice = child_named(body, "choice");
    std::string switch_type;
    if (!choice.empty()) {
      if (members.size() != 2 || members.back() != choice)
        out_.refuse(choice, "a choice must follow one element, its discriminator; add that");
      switch_type = type_of(members.front()).type;
      out_.add("switch (");
      out_.add_marks(info_of(members.front()), "");
      out_.add(switch_type + ")");
      members = parts_of(choice);
    }
    out_.add("{");
    for (const Node element : members) member(element, switch_type);
  }

  void member(Node element, const std::string& switch_type) {
    if (local_name(element.name()) != "element") out_.refuse_element(element, "element");
    out_.at(element);
    const Node info = info_of(element);
    if (!switch_type.empty() && elements_of(info).empty())
      out_.refuse(element, "this branch has no label; give its appinfo <idl><case value=\"1\"/></idl>");
    for (const Node label : elements_of(info)) {
      const std::string value = out_.required(label, "value");
      out_.add(value == "default"
                   ? "default:"
                   : "case " + out_.value(label, value, switch_type.ends_with("char") ? "char" : "") + " :");
    }
    const Spelled type = repeats(element) ? collection(element) : type_of(element);
    if (!repeats(element) && element.attribute("minOccurs").as_uint(1) == 0) out_.add("@optional");
    out_.add_marks(info, "");
    if (!element.attribute("default").empty())
      out_.add("@default(" +
               out_.value(element, element.attribute("default").value(),
                          type.type.substr(0, type.type.find('<'))) +
               ")");
    out_.add(fmt::format("{} {}{};", type.type, out_.name_of(element), type.dimensions));
  }

  Translation& out_;
  std::map<std::string, Definition, std::less<>> definitions_;
  std::vector<std::string> order_;
};

}  // namespace

void translate_xsd(Translation& translation, Node root) { XsdReader{translation, root}.run(); }

}  // namespace wirecall::idl
