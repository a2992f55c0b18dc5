#include "document.hpp"

#include <iconv.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <memory>

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>

namespace wirecall::profiles {
namespace {

using dds::core::InvalidArgumentError;

std::string read_file(const std::string& path) {
  constexpr off_t largest = 4 << 20;
  struct stat status{};
  const bool is_file = ::stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode);
  if (is_file && status.st_size > largest) {
    throw InvalidArgumentError{
        fmt::format("the QoS file {} is larger than 4 MiB; split it", rtps::quote(path))};
  }
  std::string bytes(is_file ? static_cast<std::size_t>(status.st_size) : 0, '\0');
  if (is_file && std::ifstream{path, std::ios::binary}.read(bytes.data(), status.st_size)) return bytes;
  throw InvalidArgumentError{
      fmt::format("cannot read the QoS file {}; check its path, which starts at the working directory",
                  rtps::quote(path))};
}

/// By its first bytes, or else by its XML declaration. Empty for UTF-8.
std::string encoding_of(const std::string& bytes) {
  pugi::xml_document probe;
  // The rest may be broken, or in an encoding that the parser does not know.
  const std::string_view start = std::string_view{bytes}.substr(0, bytes.find('>') + 1);
  const pugi::xml_encoding found =
      probe.load_buffer(bytes.data(), std::min<std::size_t>(bytes.size(), 4)).encoding;
  if (found == pugi::encoding_utf16_le) return "UTF-16LE";
  if (found == pugi::encoding_utf16_be) return "UTF-16BE";
  if (found == pugi::encoding_utf32_le) return "UTF-32LE";
  if (found == pugi::encoding_utf32_be) return "UTF-32BE";
  // A mark of UTF-8 outweighs a declaration that an editor has left as it was.
  if (!start.starts_with("<?xml")) return {};
  probe.load_buffer(start.data(), start.size(), pugi::parse_declaration | pugi::parse_fragment,
                    pugi::encoding_utf8);
  const std::string declared = probe.first_child().attribute("encoding").value();
  // The declaration was just read byte by byte, so the file is not really in UTF-16.
  return declared.starts_with("UTF") || declared.starts_with("utf") ? "" : declared;
}

/// The parser would convert a few encodings too, but then gives offsets into a text that it keeps to itself.
std::string to_utf8(std::string bytes, const std::string& path) {
  const std::string encoding = encoding_of(bytes);
  if (encoding.empty()) return bytes;
  const auto refuse = [&](std::string_view why) {
    return InvalidArgumentError{fmt::format("the QoS file {} {} {}; save the file as UTF-8, and declare that",
                                            rtps::quote(path), why, rtps::quote(encoding))};
  };
  iconv_t opened = ::iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) throw refuse("declares the unknown encoding");
  const std::unique_ptr<void, int (*)(iconv_t)> converter{opened, &::iconv_close};

  std::string text(4 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t from_size = bytes.size();
  std::size_t to_size = text.size();
  ::iconv(converter.get(), &from, &from_size, &to, &to_size);
  if (from_size != 0) throw refuse("has bytes that are not valid in its encoding,");
  text.resize(text.size() - to_size);
  return text;
}

}  // namespace

Element Documents::read(const std::string& path) {
  std::string text = to_utf8(read_file(path), path);
  Document& document = documents_.emplace_back();
  document.path = path;
  document.text = std::move(text);
  return parse(document);
}

Element Documents::add(const std::string& text, std::string place) {
  Document& document = documents_.emplace_back();
  document.fixed_place = std::move(place);
  document.text = text;
  return parse(document);
}

Element Documents::parse(Document& document) {
  const pugi::xml_parse_result result = document.xml.load_buffer(document.text.data(), document.text.size(),
                                                                 pugi::parse_default, pugi::encoding_utf8);
  if (result) return document.xml.root();
  const std::string place = document.place(result.offset);
  documents_.pop_back();
  throw InvalidArgumentError{
      fmt::format("{}this is not XML ({}); correct it here", place, result.description())};
}

std::string Documents::place_of(Element element) const {
  const auto document =
      std::ranges::find(documents_, element.root(), [](const Document& it) { return it.xml.root(); });
  return document == documents_.end() ? "" : document->place(element.offset_debug());
}

// The environment goes before the file's own <configuration_variables>, as it does in Connext.
std::string Documents::variable(const std::string& name, Element at) const {
  if (const char* const value = std::getenv(name.c_str())) return value;  // NOLINT(concurrency-mt-unsafe)
  for (const Document& document : documents_) {
    const Element list =
        element_in(element_in(document.xml.document_element(), "configuration_variables"), "value");
    for (const Element entry : elements_in(list)) {
      if (text_of(element_in(entry, "name")) == name) return text_of(element_in(entry, "value"));
    }
  }
  refuse(at, fmt::format("the variable {} is not set; set it in the environment", rtps::quote(name)));
}

std::string Documents::value_of(Element element) const {
  constexpr std::size_t longest = std::size_t{4} << 20;
  const std::string text = text_of(element);
  std::string value;
  std::size_t done = 0;
  for (std::size_t start = text.find('$'); start != std::string::npos; start = text.find('$', start + 1)) {
    const char opening = text[start + 1];
    if (opening != '(' && opening != '{') continue;
    const std::size_t end = text.find(opening == '(' ? ')' : '}', start);
    if (end == std::string::npos) break;
    value.append(text, done, start - done).append(variable(text.substr(start + 2, end - start - 2), element));
    if (value.size() > longest)
      refuse(element, "with its variables this value is longer than 4 MiB; shorten it");
    start = end;
    done = end + 1;
  }
  return value.append(text, done);
}

void Documents::allow_attributes(Element element, std::initializer_list<std::string_view> known) const {
  for (const pugi::xml_attribute attribute : element.attributes()) {
    const std::string_view name = attribute.name();
    if (name == "xmlns" || name.find(':') != std::string_view::npos || std::ranges::count(known, name) != 0)
      continue;
    std::string remedy;
    for (const std::string_view word : known) remedy.append(remedy.empty() ? "write " : " or ").append(word);
    refuse(element,
           fmt::format("{} has no attribute {}; {}", rtps::quote(name_of(element)), rtps::quote(name),
                       remedy.empty() ? "write the value as an element" : remedy));
  }
}

std::string Documents::Document::place(std::ptrdiff_t offset) const {
  if (!fixed_place.empty()) return fixed_place;
  const std::string_view before =
      std::string_view{text}.substr(0, static_cast<std::size_t>(std::max<std::ptrdiff_t>(offset, 0)));
  const std::string name = rtps::quote(path);
  return fmt::format("{}:{}: ", name.substr(1, name.size() - 2),
                     1 + std::max(std::ranges::count(before, '\n'), std::ranges::count(before, '\r')));
}

std::string_view name_of(Element element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

std::vector<Element> elements_in(Element parent) {
  std::vector<Element> elements;
  for (const Element child : parent) {
    if (child.type() == pugi::node_element) elements.push_back(child);
  }
  return elements;
}

Element element_in(Element parent, std::string_view name) {
  return parent.find_child(
      [&](Element it) { return it.type() == pugi::node_element && name_of(it) == name; });
}

bool is_among(std::string_view name, std::string_view list) {
  return list.find(fmt::format(" {} ", name)) != std::string_view::npos;
}

std::string text_of(Element element) {
  constexpr const char* blanks = " \t\r\n";
  std::string text;
  for (const Element child : element) text += child.value();
  text.erase(text.find_last_not_of(blanks) + 1);
  return text.erase(0, text.find_first_not_of(blanks));
}

}  // namespace wirecall::profiles
