#pragma once

#include <algorithm>

#include "type_object_format.hpp"

namespace wirecall::xtypes {

/// A decoder that clears the padding before each field that it reads. Fast DDS 3 hashes a TypeObject with
/// zeros there, and sends it with whatever its buffer held.
class TypeObjectDecoder : public cdr::detail::Decoder {
 public:
  TypeObjectDecoder(cdr::Buffer& object, const cdr::DecodeLimits& limits)
      : Decoder{object.bytes(), std::endian::little, limits}, object_{object.data()} {}
  /// Goes on where that one is, and clears nothing.
  explicit TypeObjectDecoder(const Decoder& other) : Decoder{other} {}

  template <class T>
  T get() {
    clear_padding(sizeof(T));
    return Decoder::get<T>();
  }

  void get_string(std::string& text, cdr::detail::Site site = format::unbounded) {
    clear_padding(4);
    Decoder::get_string(text, site);
  }

  std::size_t get_count(std::size_t element_size) {
    clear_padding(4);
    return Decoder::get_count(format::unbounded, element_size, 0);
  }

  /// Calls `read` within a DHEADER, and skips what it leaves.
  template <class Read>
  void within_length(Read&& read) {
    clear_padding(4);
    const Outer outer = begin_delimited();
    read();
    end_delimited(outer);
  }

 private:
  void clear_padding(std::size_t alignment) {
    if (object_ == nullptr || !ok()) return;
    const auto at = static_cast<std::size_t>(get_octets(0).data() - object_);
    std::fill_n(object_ + at, std::min(cdr::detail::padding_for(at, alignment), remaining()), 0);
  }

  std::uint8_t* object_ = nullptr;
};

}  // namespace wirecall::xtypes
