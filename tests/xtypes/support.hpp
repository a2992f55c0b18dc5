#pragma once

#include <filesystem>
#include <fstream>

#include <gmock/gmock.h>

#include <wirecall/dynamic.hpp>
#include <wirecall/dynamic/detail/access.hpp>
#include <wirecall/xtypes/detail/type_object.hpp>

#include "common/main.hpp"
#include "dds/expect.hpp"

namespace wirecall {

inline void PrintTo(const DynamicData& data, std::ostream* out) { *out << data.to_json(); }
inline void PrintTo(const DynamicType& type, std::ostream* out) { *out << type.to_text(TypeForm::idl); }

namespace test {

using cdr::Representation;
using testing::HasSubstr;

inline constexpr std::array<std::pair<Representation, std::endian>, 4> encodings{
    {{Representation::xcdr1, std::endian::little},
     {Representation::xcdr1, std::endian::big},
     {Representation::xcdr2, std::endian::little},
     {Representation::xcdr2, std::endian::big}}};

/// The type "T" of that IDL.
inline DynamicType type_in(std::string_view idl) { return DynamicType::parse(idl, TypeForm::idl, "T"); }

inline std::vector<std::uint8_t> octets_of(const cdr::Buffer& buffer) {
  return {buffer.bytes().begin(), buffer.bytes().end()};
}

inline std::vector<xtypes::TypeObject> objects_of(const DynamicType& type,
                                                  xtypes::Equivalence kind = xtypes::Equivalence::complete) {
  return type_objects(*detail::DynamicAccess::model(type)->resolved().declaration, kind);
}

inline DynamicType assembled(const std::vector<xtypes::TypeObject>& objects) {
  xtypes::TypeAssembler assembler{objects.front().id};
  while (!assembler.missing().empty()) {
    for (const xtypes::TypeObject& object : objects) assembler.add(object.id, object.bytes.bytes());
  }
  return detail::DynamicAccess::type(assembler.finish());
}

/// A file that goes with its object.
struct TextFile {
  TextFile(const std::string& name, const std::string& text)
      : path{std::filesystem::temp_directory_path() / (unique_name("xtypes") + name)} {
    std::ofstream{path} << text;
  }
  TextFile(const TextFile&) = delete;
  TextFile& operator=(const TextFile&) = delete;
  ~TextFile() { std::filesystem::remove(path); }

  std::string path;
};

}  // namespace test
}  // namespace wirecall
