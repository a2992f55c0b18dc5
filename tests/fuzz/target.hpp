#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include <wirecall/cdr/buffer.hpp>

namespace wirecall::fuzz {

using cdr::Buffer;
using cdr::Bytes;

/// One parser under test. libFuzzer drives it in `./dev fuzz`, and a seeded mutator in the ordinary tests.
struct Target {
  const char* name;
  /// A finding is a crash, a sanitizer's report, or an exception.
  void (*run)(Bytes input);
  /// Valid inputs to start from.
  std::vector<Buffer> (*seeds)();
};

extern const Target datagrams;
extern const Target discovery_data;
extern const Target cdr_payloads;
extern const Target idl_text;
extern const Target qos_xml;
extern const Target type_objects;
extern const Target xml_types;
extern const Target dynamic_values;
extern const Target content_filters;

inline std::vector<Target> all_targets() {
  return {datagrams,    discovery_data, cdr_payloads,   idl_text,       qos_xml,
          type_objects, xml_types,      dynamic_values, content_filters};
}

inline void require(bool holds, const char* otherwise) {
  if (!holds) throw std::logic_error{otherwise};
}

inline Buffer from_text(std::string_view text) {
  return Buffer{{reinterpret_cast<const std::uint8_t*>(text.data()), text.size()}};
}

}  // namespace wirecall::fuzz
