// The XML representation of types (XTypes 7.3.2), read.

#include "annotations.hpp"
#include "source.hpp"
#include "xml.hpp"

namespace wirecall::idl {
namespace {

constexpr std::string_view type_attributes =
    " name type nonBasicTypeName stringMaxLength sequenceMaxLength arrayDimensions mapMaxLength mapKeyType "
    "key_type"
    " mapKeyNonBasicTypeName mapKeyStringMaxLength elementTryConstruct elementExternal ";

class XmlReader {
 public:
  explicit XmlReader(Translation& out) : out_{out} {}

  void definition(Node node) {
    const Nesting nesting{out_.depth, out_.position_of(node), "elements"};
    const std::string_view kind = local_name(node.name());
    out_.at(node);
    // Fast DDS wraps each declaration in <type>.
    if (kind == "dds" || kind == "types" || kind == "type") return contents(node, kind == "dds");
    if (kind == "directive") return directive(node);
    if (kind == "include")
      return out_.read(out_.required(node, "file"), node, [&](Node root) { definition(root); });
    if (kind == "module") {
      out_.add_marks(node, " name ");
      out_.add("module " + out_.name_of(node) + " {");
      contents(node, false);
      out_.at(node);
      return out_.add("};");
    }
    if (kind == "forward_dcl")
      return out_.add((node.attribute("kind").value() == std::string_view{"union"} ? "union " : "struct ") +
                      out_.name_of(node) + ";");
    if (kind == "typedef" || kind == "const") return simple(node, kind);
    if (kind == "struct" || kind == "valuetype" || kind == "exception" || kind == "annotation" ||
        kind == "union" || kind == "enum" || kind == "bitmask" || kind == "bitset")
      return constructed(node, kind);
    out_.refuse_element(
        node, "types, module, struct, union, enum, bitmask, bitset, typedef, const, annotation or include");
  }

 private:
  /// A <dds> may also hold QoS, domains and more, in place of types or beside them.
  void contents(Node node, bool is_dds) {
    constexpr std::string_view of_types =
        " annotation bitmask bitset const enum exception forward_dcl include module struct type typedef "
        "union valuetype ";
    const std::vector<Node> children = elements_of(node);
    const auto holds_types = [](Node it) { return local_name(it.name()) == "types"; };
    const bool has_types = std::ranges::any_of(children, holds_types);
    for (const Node child : children) {
      const bool is_definition =
          of_types.find(fmt::format(" {} ", local_name(child.name()))) != std::string_view::npos;
      if (!is_dds || holds_types(child) || (!has_types && is_definition)) definition(child);
    }
  }

  void directive(Node node) const {
    const std::string kind = out_.required(node, "kind");
    if (is_for_other_compilers(key_of(kind))) return;
    out_.refuse(node, fmt::format("a directive of the kind '{}' is not supported; write it as an attribute "
                                  "of the type or the member",
                                  kind));
  }

  /// The user's annotations on an element, and then the built-in ones.
  void annotations(Node node, std::string_view others) {
    for (const Node child : elements_of(node)) {
      if (local_name(child.name()) != "annotate") continue;
      out_.at(child);
      out_.add("@" + out_.name_of(child) + "(" +
               join(elements_of(child), ", ",
                    [&](Node it) {
                      return out_.name_of(it) + " = " + out_.value(it, out_.required(it, "value"), "");
                    }) +
               ")");
    }
    out_.at(node);
    out_.add_marks(node, others, node.attribute("type").value());
  }

  /// With its comma. Empty where it is absent or -1.
  std::string bound(Node node, const char* attribute) const {
    const std::string_view text = node.attribute(attribute).as_string("-1");
    return text == "-1" ? "" : ", " + out_.expression(node, text);
  }

  std::string basic_type(Node node, const char* attribute, const char* non_basic, const char* length) const {
    const std::string word =
        node.attribute(attribute).as_string(node.attribute(non_basic).empty() ? "" : "nonBasic");
    if (word.empty()) out_.required(node, attribute);
    if (word == "string" || word == "wstring")
      return bound(node, length).empty() ? word : word + "<" + bound(node, length).substr(2) + ">";
    if (!node.attribute(length).empty())
      out_.refuse(node, fmt::format("{} is only for a string; remove it", length));
    if (word == "nonBasic") return out_.name(node, out_.required(node, non_basic));
    const auto* const found = std::ranges::find(xml_primitives, word == "octet" ? "byte" : word);
    if (found != xml_primitives.end())
      return spell(Type::of(static_cast<Primitive>(found - xml_primitives.begin())));
    // Before XTypes 1.2 they had IDL's names.
    const std::map<std::string_view, const char*> earlier{{"char", "char"},
                                                          {"wchar", "wchar"},
                                                          {"short", "short"},
                                                          {"long", "long"},
                                                          {"float", "float"},
                                                          {"double", "double"},
                                                          {"unsignedShort", "uint16"},
                                                          {"unsignedLong", "uint32"},
                                                          {"longLong", "int64"},
                                                          {"unsignedLongLong", "uint64"},
                                                          {"longDouble", "long double"}};
    return earlier.contains(word) ? earlier.at(word) : out_.name(node, word);
  }

  std::string type(Node node) const {
    std::string text = basic_type(node, "type", "nonBasicTypeName", "stringMaxLength");
    const char* const key = node.attribute("key_type").empty() ? "mapKeyType" : "key_type";
    const bool is_map = !node.attribute(key).empty() || !node.attribute("mapMaxLength").empty() ||
                        !node.attribute("mapKeyNonBasicTypeName").empty();
    const bool is_sequence = !node.attribute("sequenceMaxLength").empty();
    const std::string marks = out_.element_marks(node);
    if (!marks.empty() && !is_map && !is_sequence)
      out_.refuse(node, "only a sequence or a map has annotations of its elements; remove them");
    text.insert(0, marks);
    if (is_sequence) text = fmt::format("sequence<{}{} >", text, bound(node, "sequenceMaxLength"));
    if (!is_map) return text;
    return fmt::format("map<{}, {}{} >",
                       basic_type(node, key, "mapKeyNonBasicTypeName", "mapKeyStringMaxLength"), text,
                       bound(node, "mapMaxLength"));
  }

  std::string declarator(Node node) const {
    std::string text = type(node) + " " + out_.name_of(node);
    const std::string_view dimensions = node.attribute("arrayDimensions").value();
    for (std::size_t start = 0, end = 0;
         !node.attribute("arrayDimensions").empty() && start <= dimensions.size(); start = end + 1) {
      end = std::min(dimensions.find(',', start), dimensions.size());
      text.append("[").append(out_.expression(node, dimensions.substr(start, end - start))).append("]");
    }
    return text;
  }

  void simple(Node node, std::string_view kind) {
    annotations(node, fmt::format("{}{}", type_attributes, kind == "const" ? "value " : ""));
    if (kind == "typedef") return out_.add("typedef " + declarator(node) + ";");
    out_.add("const " + declarator(node) + " = " +
             out_.value(node, out_.required(node, "value"), node.attribute("type").value()) + ";");
  }

  static const char* part_of(std::string_view kind) {
    if (kind == "union") return "case";
    if (kind == "enum") return "enumerator";
    if (kind == "bitmask") return "flag";
    return kind == "bitset" ? "bitfield" : "member";
  }

  void constructed(Node node, std::string_view kind) {
    annotations(node, " name baseType baseClass ");
    out_.add(fmt::format("{}{} {}", kind == "annotation" ? "@" : "", kind, out_.name_of(node)));
    const std::string_view base = node.attribute("baseType").as_string(node.attribute("baseClass").value());
    if (!base.empty()) out_.add(": " + out_.name(node, base));
    std::vector<Node> parts = elements_of(node);
    std::erase_if(parts, [this](Node it) {
      if (local_name(it.name()) == "directive") directive(it);
      return local_name(it.name()) == "annotate" || local_name(it.name()) == "directive";
    });
    std::string_view switch_type;
    if (kind == "union") {
      if (parts.empty() || local_name(parts.front().name()) != "discriminator")
        out_.refuse(node, "a <union> must begin with its <discriminator>; add one");
      out_.add("switch (");
      annotations(parts.front(), type_attributes);
      out_.add(type(parts.front()) + ")");
      switch_type = parts.front().attribute("type").value();
      parts.erase(parts.begin());
    }
    out_.add("{");
    const char* const expected = part_of(kind);
    for (const Node part : parts) {
      const std::string_view word = local_name(part.name());
      if (word != expected && (kind != "bitmask" || word != "bit_value")) out_.refuse_element(part, expected);
      out_.at(part);
      if (kind == "union") {
        union_case(part, switch_type);
      } else if (kind == "bitset") {
        bitfield(part);
      } else if (kind == "enum" || kind == "bitmask") {
        annotations(part, " name ");
        out_.add(out_.name_of(part) + ",");
      } else {
        member(part, kind == "annotation");
      }
    }
    out_.at(node);
    out_.add("};");
  }

  void member(Node node, bool is_of_annotation) {
    for (const Node child : elements_of(node)) {
      if (local_name(child.name()) != "annotate")
        out_.refuse_element(child, "annotate, or the type as attributes");
    }
    annotations(node, fmt::format("{}{}", type_attributes, is_of_annotation ? "default " : ""));
    out_.add(declarator(node));
    if (is_of_annotation && !node.attribute("default").empty())
      out_.add("default " +
               out_.value(node, node.attribute("default").value(), node.attribute("type").value()));
    out_.add(";");
  }

  void union_case(Node node, std::string_view switch_type) {
    for (const Node part : elements_of(node)) {
      const std::string_view word = local_name(part.name());
      if (word == "member" || word == "directive") {
        word == "member" ? member(part, false) : directive(part);
        continue;
      }
      if (word != "caseDiscriminator") out_.refuse_element(part, "caseDiscriminator or member");
      out_.at(part);
      const std::string label = out_.required(part, "value");
      out_.add(label == "default" ? "default:" : "case " + out_.value(part, label, switch_type) + " :");
    }
  }

  void bitfield(Node node) {
    annotations(node, " name type bitBound bit_bound ");
    const std::string width = out_.expression(
        node, out_.required(node, node.attribute("bit_bound").empty() ? "bitBound" : "bit_bound"));
    out_.add(fmt::format("bitfield<{}{} > {};", width,
                         node.attribute("type").empty() ? "" : ", " + type(node),
                         node.attribute("name").empty() ? "" : out_.name_of(node)));
  }

  Translation& out_;
};

}  // namespace

void translate_xml(Translation& translation, Node root) { XmlReader{translation}.definition(root); }

}  // namespace wirecall::idl
