#pragma once

#include <string>
#include <vector>

#include <pugixml.hpp>

#include <wirecall/dds/errors.hpp>

namespace wirecall::profiles {

using Element = pugi::xml_node;

/// An XML file that can say on which line each of its elements is.
class Document {
 public:
  explicit Document(std::string path);

  Element root() const { return xml_.document_element(); }

  template <class Error = dds::core::InvalidArgumentError>
  [[noreturn]] void refuse(Element at, const std::string& why) const {
    throw Error{place(at.offset_debug()) + why};
  }

  /// Refuses any attribute but these, XML's own and those of another namespace.
  void allow_attributes(Element element, std::initializer_list<std::string_view> known) const;

 private:
  /// "file:line: ".
  std::string place(std::ptrdiff_t offset) const;

  std::string path_;
  /// In UTF-8, which is what the parser's offsets count in.
  std::string text_;
  pugi::xml_document xml_;
};

/// Without a namespace prefix.
std::string_view name_of(Element element);
std::vector<Element> elements_in(Element parent);
/// All its text, without the white space around it.
std::string text_of(Element element);

}  // namespace wirecall::profiles
