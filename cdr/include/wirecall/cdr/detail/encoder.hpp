#pragma once

#include <limits>

#include <wirecall/cdr/detail/byte_stream.hpp>
#include <wirecall/cdr/detail/framing.hpp>
#include <wirecall/cdr/detail/member_info.hpp>

namespace wirecall::cdr::detail {

[[noreturn]] void throw_bound_exceeded(Site site, std::size_t size);
[[noreturn]] void throw_out_of_range(const MemberInfo& member);
[[noreturn]] void throw_unknown_enumerator(Site site, std::string_view enum_name, std::int64_t value);
[[noreturn]] void throw_wrong_branch(std::string_view union_name, std::int64_t discriminator,
                                     const MemberInfo* selected, const MemberInfo* held);
[[noreturn]] void throw_too_deep(Site site, std::size_t limit);
[[noreturn]] void throw_payload_too_large(std::size_t size);
[[noreturn]] void throw_xml_needs_dynamic_data();

/// Appends XCDR to a buffer: all of writing that does not depend on the type being written.
class Encoder {
 public:
  /// A member whose header still lacks its length.
  struct OpenMember {
    const MemberInfo* info;
    LengthCode code;
    std::size_t start;
    std::size_t outer_origin;
  };

  Encoder(Buffer& out, Representation representation, std::endian order)
      : out_{&out}, origin_{out.size()}, max_alignment_{max_alignment(representation)}, order_{order} {}

  bool is_xcdr2() const { return max_alignment_ == max_alignment(Representation::xcdr2); }

  void begin_payload(Extensibility kind) {
    const auto representation = is_xcdr2() ? Representation::xcdr2 : Representation::xcdr1;
    const std::array<std::uint8_t, encapsulation_size> header{0,
                                                              encapsulation_id(representation, kind, order_)};
    origin_ += header.size();
    std::memcpy(out_->extend(header.size()), header.data(), header.size());
  }

  /// Pads to four bytes and notes in the options by how many (XTypes 7.6.3.1.2).
  void end_payload() {
    const std::size_t size = out_->size() - origin_;
    if (size > std::numeric_limits<std::uint32_t>::max()) throw_payload_too_large(size);
    if (const std::size_t count = padding(4); count != 0) {
      align(4);
      out_->data()[origin_ - 1] = static_cast<std::uint8_t>(count);
    }
  }

  template <Number T>
  void put(T value) {
    if (order_ != std::endian::native) value = byte_swapped(value);
    const std::size_t count = padding(sizeof value);
    std::uint8_t* place = out_->extend(count + sizeof value);
    // Padding is shorter than the value, so one store of a fixed size clears it.
    std::memset(place, 0, sizeof value);
    std::memcpy(place + count, &value, sizeof value);
  }

  void put_scalars(const void* first, std::size_t count, std::size_t size);
  void put_long_double(long double value);
  /// XCDR2 that was written before, from a place that was aligned to four.
  void put_aligned(Bytes encoded) {
    align(4);
    out_->append(encoded);
  }
  void put_string(std::string_view text, Site site);
  void put_string(std::u16string_view text, Site site);

  void put_count(std::size_t count, Site site) {
    if (!site.allows(count)) throw_bound_exceeded(site, count);
    put(static_cast<std::uint32_t>(count));
  }

  /// Copies plain structs whole, unless byte order or position make them look different here.
  bool put_plain(const void* first, std::size_t size, std::size_t first_alignment, std::size_t alignment) {
    align(first_alignment);
    if (order_ != std::endian::native || padding(alignment) != 0) return false;
    std::memcpy(out_->extend(size), first, size);
    return true;
  }

  /// Around a value that has a DHEADER in XCDR2, and nothing in XCDR1.
  std::size_t begin_delimited() {
    if (is_xcdr2()) put(std::uint32_t{0});
    return out_->size();
  }
  void end_delimited(std::size_t start) {
    if (is_xcdr2()) fill_in_length(start);
  }

  /// Around a member of a mutable type, or an optional one in XCDR1.
  OpenMember begin_member(const MemberInfo& info, LengthCode code);
  void end_member(const OpenMember& open);

  /// Ends a mutable type, which starts with `begin_delimited`.
  void end_mutable(std::size_t start);

  /// Around an external member. The default value of a type that holds itself in one may have no end.
  void enter_external(Site site) {
    if (++external_depth_ > max_external_depth) throw_too_deep(site, max_external_depth);
  }
  void leave_external() { --external_depth_; }

 private:
  static constexpr std::size_t max_external_depth = 500;

  std::size_t padding(std::size_t alignment) const {
    return padding_for(out_->size() - origin_, alignment) & (max_alignment_ - 1);
  }
  void align(std::size_t alignment) { ByteWriter{*out_, order_}.write_zeros(padding(alignment)); }
  void fill_in_length(std::size_t start);
  void end_xcdr1_member(const OpenMember& open);

  Buffer* out_;
  std::size_t origin_;
  std::size_t max_alignment_;
  std::endian order_;
  std::size_t external_depth_ = 0;
};

}  // namespace wirecall::cdr::detail
