#pragma once

#include <map>
#include <optional>

#include <wirecall/rtps/duration.hpp>

#include "document.hpp"

namespace wirecall::profiles {

/// One entity's policies, field by field and under the names of DDS-XML: "history/depth" is that element. A
/// later profile overrides single fields. Reading a field takes it away, so what is left was not understood.
class Fields {
 public:
  explicit Fields(const Documents& documents) : documents_{documents} {}

  /// Adds the fields of a policy under that name.
  void add(Element policy, const std::string& name);
  void set(const std::string& field, Element element) { fields_[field] = element; }

  const Documents& documents() const { return documents_; }
  const std::map<std::string, Element>& left() const { return fields_; }

  /// Null if the profile leaves it out.
  Element take(const std::string& field);
  /// The index of its value among `words`. Each may be written with `DDS_` before it and `suffix` after it.
  /// Beyond `supported` of them it is refused.
  std::optional<std::size_t> take_choice(const std::string& field,
                                         std::initializer_list<std::string_view> words,
                                         std::string_view suffix, std::size_t supported);
  // These leave the value as it is if the profile has no such field.
  void take(const std::string& field, bool& flag);
  void take(const std::string& field, Duration& duration);

  // Each throws if the element does not hold such a value.
  std::int64_t number(Element element, std::int64_t least, std::int64_t most) const;
  bool flag(Element element) const;
  Duration duration(Element element) const;
  std::vector<std::uint8_t> octets(Element element) const;
  /// In upper case, and without `DDS_`.
  std::string word(Element element) const;

  static constexpr std::int64_t infinite = 0x7fffffff;

 private:
  const Documents& documents_;
  std::map<std::string, Element> fields_;
};

}  // namespace wirecall::profiles
