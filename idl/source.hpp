#pragma once

#include "idl.hpp"

namespace wirecall::idl {

/// A file's bytes as UTF-8 with plain line ends. It may be UTF-16 or have a byte-order mark, and bytes that
/// are not UTF-8 are read as Latin-1.
std::string decode_source(std::string_view bytes);

void append_utf8(std::string& text, char32_t code);

/// Removes the first character of text that is not empty. A byte that starts no UTF-8 character is itself.
char32_t take_utf8(std::string_view& text);

/// Counts how deep a recursion is, and refuses to go beyond the limit.
class Nesting {
 public:
  Nesting(std::size_t& depth, Position position, std::string_view what);
  Nesting(const Nesting&) = delete;
  Nesting& operator=(const Nesting&) = delete;
  ~Nesting() { --depth_; }

 private:
  std::size_t& depth_;
};

}  // namespace wirecall::idl
