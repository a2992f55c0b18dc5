#pragma once

#include <deque>
#include <string>
#include <vector>

#include <pugixml.hpp>

#include <wirecall/dds/errors.hpp>

namespace wirecall::profiles {

using Element = pugi::xml_node;

/// The XML texts that one profile is read from. It can say where each of their elements stands.
class Documents {
 public:
  /// Each returns the node that holds the root element.
  Element read(const std::string& path);
  /// For a text that is not a file. Errors in it are reported as `place`.
  Element add(const std::string& text, std::string place);

  /// "file:line: ".
  std::string place_of(Element element) const;

  template <class Error = dds::core::InvalidArgumentError>
  [[noreturn]] void refuse(Element at, const std::string& why) const {
    throw Error{place_of(at) + why};
  }

  /// Refuses any attribute but these, XML's own and those of another namespace.
  void allow_attributes(Element element, std::initializer_list<std::string_view> known) const;

  /// Its text, with each `$(NAME)` of Connext and `${NAME}` of Fast DDS replaced by that variable.
  std::string value_of(Element element) const;

 private:
  struct Document {
    std::string place(std::ptrdiff_t offset) const;

    std::string path{};
    /// Stands for the path and the line if there is no file.
    std::string fixed_place{};
    /// In UTF-8, which is what the parser's offsets count in.
    std::string text{};
    pugi::xml_document xml{};
  };

  Element parse(Document& document);
  std::string variable(const std::string& name, Element at) const;

  std::deque<Document> documents_;
};

/// Without a namespace prefix.
std::string_view name_of(Element element);
std::vector<Element> elements_in(Element parent);
/// The first of that name, or null.
Element element_in(Element parent, std::string_view name);
/// All its text, without the white space around it.
std::string text_of(Element element);
/// Whether `name` is in a list whose names each have a space before and after them.
bool is_among(std::string_view name, std::string_view list);

}  // namespace wirecall::profiles
