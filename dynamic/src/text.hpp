#pragma once

#include <wirecall/dynamic/detail/access.hpp>

#include "place.hpp"

// What JSON and XML have in common: how scalars are spelled, and how a parsed document fills a value.
namespace wirecall::detail {

namespace text_limits {
inline constexpr std::size_t input_size = std::size_t{64} << 20;
inline constexpr std::size_t output_size = std::size_t{256} << 20;
inline constexpr std::size_t values = 4'000'000;
inline constexpr std::size_t depth = 200;
}  // namespace text_limits

// A wide string's cell has its UTF-16 as in memory.
std::u16string wide_units(std::string_view bytes);
std::string wide_bytes(std::u16string_view units);
std::string wide_bytes(std::string_view utf8);

/// A string's or a character's.
struct Characters {
  /// Valid only if `is_unicode`.
  std::string utf8;
  /// A narrow string may hold any bytes, and a wide one half a pair.
  bool is_unicode = true;
  std::vector<std::uint32_t> units;
};
std::optional<Characters> characters_of(const Place& value);

/// A number, a boolean or an enumerator. NaN and the infinities are as XML Schema has them.
std::string scalar_text(const Place& value);
/// As in "a number from 1 to 5".
std::string range_text(const xtypes::Range& range);
/// A bitmask's flags by name, and then any other bits as one number.
std::vector<std::string> flags_of(const Place& mask);
/// The union's discriminator, in `cell`.
Place discriminator_of(const Place& value, Cell& cell);
/// Throws `cdr::EncodeError` beyond the limit.
void check_output(const std::string& text);

/// A parsed document.
struct Tree {
  /// An XML element can be any of the others.
  enum class Kind : std::uint8_t { null, literal, string, list, object, element };

  Kind kind = Kind::null;
  std::string name{};
  std::string text{};
  std::vector<Tree> children{};
};

/// Who wrote a document. A user must give each member and no other. A peer's version of the type may differ,
/// and `@try_construct` applies. A user of ROS 2 may leave members out, as its own tools allow.
enum class Author { user, ros_user, peer };

/// Fills a cell that is not set. Throws `dds::core::InvalidArgumentError`, naming the member from `path` on.
void fill(const Place& value, const Tree& tree, Author author, std::string path = {});

std::string write_json(const Place& value, bool hides_filler = false);
Tree parse_json(std::string_view text);
std::string write_xml(const Place& value);
Tree parse_xml(std::string_view text);

bool is_xml_payload(cdr::Bytes payload);
cdr::Buffer xml_payload(const Place& value);
cdr::DecodeError read_xml_payload(cdr::Bytes payload, const Place& value);

}  // namespace wirecall::detail
