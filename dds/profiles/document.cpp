#include "document.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <fstream>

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

/// The parser would do this too, but then gives offsets into a text that it keeps to itself.
std::string to_utf8(const std::string& bytes) {
  pugi::xml_document probe;
  const pugi::xml_encoding encoding = probe.load_buffer(bytes.data(), bytes.size()).encoding;
  const bool is_little = encoding == pugi::encoding_utf16_le;
  if (!is_little && encoding != pugi::encoding_utf16_be && encoding != pugi::encoding_latin1) return bytes;

  const std::size_t unit = encoding == pugi::encoding_latin1 ? 1 : 2;
  const auto byte = [&](std::size_t at) -> wchar_t { return static_cast<unsigned char>(bytes[at]); };
  std::wstring codes;
  for (std::size_t at = 0; at + unit <= bytes.size(); at += unit) {
    const wchar_t code =
        unit == 1 ? byte(at) : byte(at + (is_little ? 1 : 0)) << 8 | byte(at + (is_little ? 0 : 1));
    const bool ends_pair = code >> 10 == 0x37 && !codes.empty() && codes.back() >> 10 == 0x36;
    if (ends_pair) {
      codes.back() = 0x10000 + ((codes.back() & 0x3ff) << 10 | (code & 0x3ff));
    } else {
      codes += code;
    }
  }
  return pugi::as_utf8(codes);
}

}  // namespace

Document::Document(std::string path) : path_{std::move(path)}, text_{to_utf8(read_file(path_))} {
  const pugi::xml_parse_result result =
      xml_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result)
    throw InvalidArgumentError{
        fmt::format("{}this is not XML ({}); mend it here", place(result.offset), result.description())};
}

void Document::allow_attributes(Element element, std::initializer_list<std::string_view> known) const {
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

std::string Document::place(std::ptrdiff_t offset) const {
  const std::string_view before =
      std::string_view{text_}.substr(0, static_cast<std::size_t>(std::max<std::ptrdiff_t>(offset, 0)));
  const std::string name = rtps::quote(path_);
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

std::string text_of(Element element) {
  constexpr const char* blanks = " \t\r\n";
  std::string text;
  for (const Element child : element) text += child.value();
  text.erase(text.find_last_not_of(blanks) + 1);
  return text.erase(0, text.find_first_not_of(blanks));
}

}  // namespace wirecall::profiles
