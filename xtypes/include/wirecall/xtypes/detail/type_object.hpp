#pragma once

#include <array>

#include <wirecall/cdr/detail/decoder.hpp>
#include <wirecall/cdr/detail/encoder.hpp>
#include <wirecall/xtypes/detail/validity.hpp>

// Types as peers tell them to each other (XTypes 7.3.4).
namespace wirecall::xtypes {

/// A minimal TypeObject has what assignability needs. A complete one has names too.
enum class Equivalence : std::uint8_t { minimal = 0xf1, complete = 0xf2 };

/// The TypeIdentifier of a type that has a TypeObject.
struct TypeId {
  Equivalence kind = Equivalence::minimal;
  std::array<std::uint8_t, 14> hash{};
  /// Types that refer to each other in a circle share a hash, and are counted from 1 (XTypes 7.3.4.9).
  std::int32_t component_size = 0;
  std::int32_t component_index = 0;

  friend auto operator<=>(const TypeId&, const TypeId&) = default;
};

void write(cdr::detail::Encoder& out, const TypeId& id);
/// Reads any TypeIdentifier. Nothing if it is one that has no TypeObject.
std::optional<TypeId> read_type_id(cdr::detail::Decoder& in);

struct TypeObject {
  TypeId id;
  /// XCDR2, little-endian, from its DHEADER on.
  cdr::Buffer bytes;
};

/// A struct's or a union's, and then those of all that it uses.
std::vector<TypeObject> type_objects(const Declaration& type, Equivalence kind);

/// Writes the TypeInformation of SEDP, which lists at most `most_listed` of the types used.
cdr::Buffer type_information(const std::vector<TypeObject>& minimal, const std::vector<TypeObject>& complete,
                             std::size_t most_listed);

struct TypeIds {
  std::optional<TypeId> minimal;
  std::optional<TypeId> complete;
};

/// Both are empty if it is no TypeInformation.
TypeIds read_type_information(cdr::Bytes information, std::endian order);

/// Puts a type together from TypeObjects that a peer sends, trusting none of them.
class TypeAssembler {
 public:
  explicit TypeAssembler(const TypeId& type) : type_{&declaration_for(type)} {}

  /// The types that are referred to and have not been added.
  std::vector<TypeId> missing() const;
  /// Ignores one that is not missing. Throws `InvalidType`, and is then of no more use.
  void add(const TypeId& id, cdr::Bytes object);
  /// Of all that was added.
  std::size_t bytes() const { return bytes_; }

  /// Once nothing is missing. Throws `InvalidType`.
  SharedType finish();

 private:
  friend class TypeObjectReader;

  Declaration& declaration_for(const TypeId& id);
  void check_components() const;

  Model model_;
  std::map<TypeId, Declaration*> declarations_;
  /// The objects of circles, whose hash can be checked only when all are there.
  std::map<TypeId, cdr::Buffer> components_;
  const Declaration* type_;
  std::size_t bytes_ = 0;
};

}  // namespace wirecall::xtypes
