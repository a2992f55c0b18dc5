#pragma once

#include <map>

#include <wirecall/dds/qos_profile.hpp>

#include "document.hpp"

namespace wirecall::profiles {

/// One entity's policies, field by field: "history/depth" is that element. A later profile overrides single
/// fields.
class Policies {
 public:
  explicit Policies(const Document& document) : document_{document} {}

  /// Adds what an element such as `datawriter_qos` holds. Of a `topic_qos`, only what `is_writer`'s kind of
  /// entity has.
  void add(Element entity, bool is_writer);

  // Each throws if a field is left that it cannot honour.
  void read(DataWriterQos& qos);
  void read(DataReaderQos& qos);
  std::vector<std::string> read_partitions();
  void finish() const;

 private:
  Element take(const std::string& field);
  template <class Qos>
  void read_common(Qos& qos);
  void read(const std::string& field, Duration& duration);
  void read(TypeConsistency& policy);
  std::vector<cdr::Representation> representations();
  /// Refuses any duration but that.
  void require(const std::string& field, Duration fixed);
  /// The index of its value among `words`; beyond `supported` of them it is refused.
  std::optional<std::size_t> choose(const std::string& field, std::initializer_list<std::string_view> words,
                                    std::size_t supported);
  std::int64_t number(Element element, std::int64_t least, std::int64_t most) const;
  std::vector<std::uint8_t> octets(Element element) const;

  const Document& document_;
  std::map<std::string, Element> fields_;
};

}  // namespace wirecall::profiles
