// Values as XML (XTypes 7.4.4).

#include <fmt/core.h>
#include <pugixml.hpp>

#include "idl/source.hpp"
#include "text.hpp"

namespace wirecall::detail {
namespace {

constexpr std::array<std::uint8_t, 2> xml_encapsulation{0x00, 0x04};

class XmlWriter {
 public:
  void element(std::string_view name, const Place& value) {
    check_output(text);
    const auto characters = characters_of(value);
    if (characters && !is_xml(*characters)) {
      text += fmt::format("<{} units=\"", name);
      for (const std::uint32_t unit : characters->units) text.append(std::to_string(unit)).append(" ");
      text.back() = '"';
      text += "/>";
      return;
    }
    text += fmt::format("<{}>", name);
    characters ? escaped(characters->utf8) : content(value);
    text += fmt::format("</{}>", name);
  }

  std::string text;

 private:
  /// XML has no way at all to write most control characters.
  static bool is_xml(const Characters& characters) {
    const auto is_barred = [](unsigned char c) { return c < ' ' && c != '\t' && c != '\n' && c != '\r'; };
    return characters.is_unicode && std::ranges::none_of(characters.utf8, is_barred) &&
           characters.utf8.find("\xef\xbf\xbe") == std::string::npos &&
           characters.utf8.find("\xef\xbf\xbf") == std::string::npos;
  }

  void escaped(std::string_view utf8) {
    while (!utf8.empty()) {
      const char32_t code = idl::take_utf8(utf8);
      std::string one;
      idl::append_utf8(one, code);
      text += code == '<'                  ? "&lt;"
              : code == '>'                ? "&gt;"
              : code == '&'                ? "&amp;"
              : one == idl::printable(one) ? one
                                           : fmt::format("&#{};", std::uint32_t{code});
    }
  }

  void content(const Place& value) {
    const xtypes::Type& type = value.type();
    if (value.is(xtypes::Declaration::Kind::bitmask)) {
      for (const std::string& flag : flags_of(value)) text.append(text.back() == '>' ? "" : " ").append(flag);
      return;
    }
    if (type.kind == xtypes::Type::Kind::primitive || value.is(xtypes::Declaration::Kind::enumeration))
      return void(text += scalar_text(value));
    const Depth depth{depth_};
    if (value.is(xtypes::Declaration::Kind::union_)) {
      Cell cell;
      element("discriminator", discriminator_of(value, cell));
      if (value.branch() != nullptr) element(value.branch()->name, value.selected());
      return;
    }
    for (std::size_t i = 0; i < value.size(); ++i) {
      if (type.kind == xtypes::Type::Kind::map) {
        text += "<item>";
        element("key", value.part(2 * i));
        element("value", value.part(2 * i + 1));
        text += "</item>";
      } else if (value.part(i).is_present()) {
        element(type.declaration != nullptr ? type.declaration->member_at(i).name : "item", value.part(i));
      }
    }
  }

  std::size_t depth_ = 0;
};

[[noreturn]] void refuse_xml(const std::string& why) {
  throw dds::core::InvalidArgumentError{"the XML " + why};
}

void count_value(std::size_t& count) {
  if (++count > text_limits::values)
    refuse_xml(fmt::format("has more than {} values; use XCDR", text_limits::values));
}

Tree tree_of(pugi::xml_node node, std::size_t depth, std::size_t& count) {
  if (depth > text_limits::depth)
    refuse_xml(fmt::format("is nested more than {} deep; flatten it", text_limits::depth));
  count_value(count);
  const std::string_view name = node.name();
  Tree tree{Tree::Kind::element, std::string{name.substr(name.find(':') + 1)}};
  if (const pugi::xml_attribute units = node.attribute("units")) {
    tree.kind = Tree::Kind::list;
    for (std::string_view rest = units.value(); !rest.empty(); count_value(count)) {
      const std::string& word =
          tree.children
              .emplace_back(Tree{Tree::Kind::literal, {}, std::string{rest.substr(0, rest.find(' '))}})
              .text;
      rest.remove_prefix(std::min(word.size() + 1, rest.size()));
    }
    return tree;
  }
  for (const pugi::xml_node child : node) {
    child.type() == pugi::node_element ? tree.children.push_back(tree_of(child, depth + 1, count))
                                       : void(tree.text += child.value());
  }
  return tree;
}

}  // namespace

std::string write_xml(const Place& value) {
  const xtypes::Declaration* const named = value.declared_type().declaration;
  XmlWriter writer;
  writer.element(named != nullptr ? named->scoped_name(".") : "value", value);
  return std::move(writer.text);
}

Tree parse_xml(std::string_view text) {
  if (text.size() > text_limits::input_size)
    refuse_xml(fmt::format("is larger than {} MiB; use XCDR", text_limits::input_size >> 20));
  // The parser would otherwise build them all before any is counted.
  if (static_cast<std::size_t>(std::ranges::count(text, '<')) > 2 * text_limits::values)
    refuse_xml(fmt::format("has more than {} values; use XCDR", text_limits::values));
  pugi::xml_document document;
  const auto result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_ws_pcdata);
  if (!result)
    refuse_xml(
        fmt::format("is malformed at character {}: {}; mend it there", result.offset, result.description()));
  for (pugi::xml_node next = document.document_element().next_sibling(); !next.empty();
       next = next.next_sibling()) {
    if (next.type() == pugi::node_element)
      refuse_xml("has more than one element at its top; give one value at a time");
  }
  std::size_t count = 0;
  return tree_of(document.document_element(), 0, count);
}

bool is_xml_payload(cdr::Bytes payload) {
  return payload.size() >= cdr::detail::encapsulation_size &&
         std::ranges::equal(payload.first(2), xml_encapsulation);
}

cdr::Buffer xml_payload(const Place& value) {
  const std::string text = write_xml(value);
  const std::size_t padding = cdr::detail::padding_for(text.size(), 4);
  cdr::Buffer payload{xml_encapsulation};
  cdr::detail::ByteWriter out{payload, std::endian::big};
  out.write(static_cast<std::uint16_t>(padding));
  out.write_octets({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
  out.write_zeros(padding);
  return payload;
}

cdr::DecodeError read_xml_payload(cdr::Bytes payload, const Place& value) try {
  const std::string_view text{reinterpret_cast<const char*>(payload.data()) + cdr::detail::encapsulation_size,
                              payload.size() - cdr::detail::encapsulation_size};
  fill(value, parse_xml(text.substr(0, text.find_last_not_of('\0') + 1)), Author::peer);
  return cdr::DecodeError::none;
} catch (const dds::core::InvalidArgumentError&) {
  return cdr::DecodeError::invalid_xml;
}

}  // namespace wirecall::detail
