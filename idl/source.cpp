#include "source.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <fstream>

#include <fmt/core.h>

namespace wirecall::idl {
namespace {

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) -> char32_t {
    const auto byte = [&](bool second) -> char32_t {
      return static_cast<unsigned char>(bytes[at + (second ? 1 : 0)]);
    };
    return byte(!big_endian) << 8 | byte(big_endian);
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if (code >> 10 == 0x36 && at + 3 < bytes.size() && unit(at + 2) >> 10 == 0x37) {
      code = 0x10000 + ((code & 0x3ff) << 10 | (unit(at += 2) & 0x3ff));
    }
    append_utf8(text, code);
  }
  return text;
}

}  // namespace

void append_utf8(std::string& text, char32_t code) {
  constexpr std::array<char32_t, 4> leads{0, 0xc0, 0xe0, 0xf0};
  const std::size_t more = (code >= 0x80 ? 1U : 0U) + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
  text += static_cast<char>(leads.at(more) | code >> (6 * more));
  for (std::size_t i = more; i-- > 0;) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3f));
}

char32_t take_utf8(std::string_view& text) {
  constexpr std::array<char32_t, 4> least{0, 0x80, 0x800, 0x10000};
  const char32_t lead = static_cast<unsigned char>(text.front());
  const std::size_t more = (lead >= 0xc0 ? 1U : 0U) + (lead >= 0xe0 ? 1U : 0U) + (lead >= 0xf0 ? 1U : 0U);
  char32_t code = lead & (0x3fU >> more);
  bool is_valid = more != 0 && more < text.size() && lead < 0xf8;
  for (std::size_t i = 1; is_valid && i <= more; ++i) {
    is_valid = (text[i] & 0xc0) == 0x80;
    code = code << 6 | (static_cast<unsigned char>(text[i]) & 0x3fU);
  }
  is_valid = is_valid && code >= least.at(more) && code <= 0x10ffff && code >> 11 != 0x1b;
  text.remove_prefix(is_valid ? 1 + more : 1);
  return is_valid ? code : lead;
}

std::string decode_source(std::string_view bytes) {
  // Without a mark, UTF-16 shows by the zero half of its first character.
  const bool big_endian = bytes.starts_with("\xfe\xff") || (bytes.size() > 1 && bytes[0] == 0);
  const bool little_endian = bytes.starts_with("\xff\xfe") || (bytes.size() > 1 && bytes[1] == 0);
  const std::string converted =
      big_endian || little_endian ? from_utf16(bytes, big_endian) : std::string{bytes};

  std::string text;
  for (std::string_view rest = converted; !rest.empty();) {
    const char32_t code = take_utf8(rest);
    // A byte-order mark is also found where files were joined, and Ctrl-Z at the end of old ones.
    if (code == 0xfeff || (code == '\r' && rest.starts_with('\n')) || (code == 0x1a && rest.empty()))
      continue;
    append_utf8(text, code == '\r' ? U'\n' : code);
  }
  return text;
}

std::optional<std::string> read_file(const std::string& path) {
  struct stat status{};
  if (::stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  std::string bytes(std::min(static_cast<std::size_t>(status.st_size), limits::file_size + 1), '\0');
  std::ifstream in{path, std::ios::binary};
  if (!in.read(bytes.data(), static_cast<std::streamsize>(bytes.size()))) return std::nullopt;
  return bytes;
}

std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const char32_t code = take_utf8(text);
    const bool turns_text_around = (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    const bool is_control = code < ' ' || (code >= 0x7f && code < 0xa0) || turns_text_around;
    if (code == '\t' || code == 0xa0) {
      shown += ' ';
    } else {
      append_utf8(shown, is_control ? U'?' : code);
    }
  }
  return shown;
}

std::string diagnostic(Position position, std::string_view severity, std::string_view message) {
  constexpr std::size_t margin = 100;
  if (position.file == nullptr) return fmt::format("{}: {}", severity, printable(message));

  const std::string_view text = position.file->text;
  const std::string_view before = text.substr(0, position.offset);
  // A file may draw thousands of warnings, so its lines are counted once.
  std::vector<std::size_t>& ends = position.file->line_ends;
  if (ends.empty()) {
    for (std::size_t at = text.find('\n'); at != std::string_view::npos; at = text.find('\n', at + 1))
      ends.push_back(at);
    ends.push_back(text.size());
  }
  const auto line = std::ranges::lower_bound(ends, before.size());
  const std::string_view left = before.substr(line == ends.begin() ? 0 : *std::prev(line) + 1);
  const std::string_view right = text.substr(before.size(), *line - before.size());
  const auto characters = [](std::string_view part) {
    return static_cast<std::size_t>(
        std::ranges::count_if(part, [](char byte) { return (byte & 0xc0) != 0x80; }));
  };
  const std::string shown = printable(left.substr(left.size() - std::min(left.size(), margin)));
  return fmt::format("{}:{}:{}: {}: {}\n  {}{}\n  {}^", printable(position.file->path),
                     1 + (line - ends.begin()), 1 + characters(left), severity,
                     printable(message.substr(0, 1000)), shown, printable(right.substr(0, margin)),
                     std::string(characters(shown), ' '));
}

Nesting::Nesting(std::size_t& depth, Position position, std::string_view what) : depth_{depth} {
  if (depth >= limits::nesting) {
    throw Error{position,
                fmt::format("{} are nested more than {} deep; flatten them", what, limits::nesting)};
  }
  ++depth_;
}

}  // namespace wirecall::idl
