#pragma once

#include <string>

#include <wirecall/cdr/decode_limits.hpp>
#include <wirecall/cdr/detail/byte_stream.hpp>
#include <wirecall/cdr/detail/framing.hpp>
#include <wirecall/cdr/detail/member_info.hpp>
#include <wirecall/cdr/errors.hpp>

namespace wirecall::cdr::detail {

/// As much of the text as is within `bound` units and ends with a whole character.
std::string_view trimmed_to(std::string_view text, std::size_t bound);
std::u16string_view trimmed_to(std::u16string_view text, std::size_t bound);

/// Reads untrusted XCDR: all of reading that does not depend on the type being read. The first error is
/// kept, and every read after it gives zero or nothing.
class Decoder {
 public:
  /// What to return to after a part that has its own length.
  struct Outer {
    const std::uint8_t* origin;
    const std::uint8_t* end;
  };

  /// Starts behind the encapsulation header, which must be one for a type of this `kind`.
  Decoder(Bytes payload, Extensibility kind, const DecodeLimits& limits)
      : limits_{&limits}, payload_size_{payload.size()} {
    if (payload.size() < encapsulation_size || payload.size() - encapsulation_size < (payload[3] & 3U)) {
      error_ = DecodeError::truncated;
      return;
    }
    const auto representation = payload[1] < 4 ? Representation::xcdr1 : Representation::xcdr2;
    order_ = (payload[1] & 1) != 0 ? std::endian::little : std::endian::big;
    max_alignment_ = max_alignment(representation);
    if (payload[0] != 0 || payload[1] != encapsulation_id(representation, kind, order_)) {
      error_ = DecodeError::wrong_encapsulation;
      return;
    }
    origin_ = cursor_ = payload.data() + encapsulation_size;
    end_ = payload.data() + payload.size() - (payload[3] & 3U);
  }

  /// For XCDR2 that has no encapsulation header.
  Decoder(Bytes data, std::endian order, const DecodeLimits& limits)
      : origin_{data.data()},
        cursor_{origin_},
        end_{origin_ + data.size()},
        order_{order},
        limits_{&limits},
        payload_size_{data.size()} {}

  bool ok() const { return error_ == DecodeError::none; }
  DecodeError error() const { return error_; }
  bool is_xcdr2() const { return max_alignment_ == max_alignment(Representation::xcdr2); }
  std::size_t remaining() const { return static_cast<std::size_t>(end_ - cursor_); }

  void fail(DecodeError error) {
    if (ok()) error_ = error;
    cursor_ = end_;
  }

  /// The bytes are sound, but the reader's type cannot hold their value. Within an attempt reading goes on.
  void reject(DecodeError error) {
    if (attempts_ == 0) return fail(error);
    is_rejected_ = true;
  }

  /// Reading can go on after a union whose branch is unknown only if the union has a length.
  bool can_skip_branch(Extensibility kind) const {
    return kind == Extensibility::mutable_ || (kind == Extensibility::appendable && is_xcdr2());
  }
  void reject_union(Extensibility kind, DecodeError error) {
    can_skip_branch(kind) ? reject(error) : fail(error);
  }

  /// Reads a member that has a default to fall back on. Returns false if it must.
  template <class Read>
  bool attempt(Read&& read) {
    const bool was_rejected = std::exchange(is_rejected_, false);
    ++attempts_;
    read();
    --attempts_;
    return !std::exchange(is_rejected_, was_rejected);
  }

  template <Number T>
  T get() {
    T value{};
    const std::size_t count = padding(sizeof value);
    if (count + sizeof value > remaining()) [[unlikely]] {
      fail(DecodeError::truncated);
      return value;
    }
    std::memcpy(&value, cursor_ + count, sizeof value);
    cursor_ += count + sizeof value;
    return order_ == std::endian::native ? value : byte_swapped(value);
  }

  bool get_bool() {
    const auto octet = get<std::uint8_t>();
    if (octet > 1) fail(DecodeError::invalid_boolean);
    return octet == 1;
  }

  Bytes get_octets(std::size_t count) { return take(count); }
  /// A value that begins with a DHEADER, undecoded and with that header.
  Bytes get_delimited() {
    const Bytes body = take(get<std::uint32_t>());
    return ok() ? Bytes{body.data() - 4, body.size() + 4} : Bytes{};
  }
  void get_scalars(void* first, std::size_t count, std::size_t size);
  long double get_long_double();
  void get_string(std::string& text, Site site);
  void get_string(std::u16string& text, Site site);

  /// The size of a sequence or map whose elements each take at least `wire_size` bytes here and
  /// `memory_size` once read. It is safe to allocate: a size that fails a check comes back as zero. It may
  /// be above the bound, if the member is to be trimmed or given its default.
  std::size_t get_count(Site site, std::size_t wire_size, std::size_t memory_size);

  /// Counts an allocation against the limit, and fails beyond it.
  void claim_memory(std::size_t size);

  /// Copies plain structs whole, unless byte order or position make them look different here.
  bool get_plain(void* first, std::size_t size, std::size_t first_alignment, std::size_t alignment) {
    align(first_alignment);
    if (order_ != std::endian::native || padding(alignment) != 0 || size > remaining()) return false;
    std::memcpy(first, std::exchange(cursor_, cursor_ + size), size);
    return true;
  }

  /// Around a value that has a DHEADER in XCDR2, and nothing in XCDR1. What was not read is skipped.
  Outer begin_delimited() { return is_xcdr2() ? enter(get<std::uint32_t>()) : Outer{origin_, end_}; }
  void end_delimited(Outer outer) {
    if (is_xcdr2()) leave(outer);
  }

  /// Around the elements of a collection.
  void descend() {
    if (++depth_ > limits_->max_depth) fail(DecodeError::too_deep);
  }
  void ascend() { --depth_; }

  /// Whether an appendable struct ends before a member of at least `min_size` bytes.
  bool ends_before(std::size_t min_size) const;

  struct MemberHeader {
    /// Above `max_member_id` for what is no member at all.
    MemberId id;
    bool must_understand;
    Outer outer;
  };

  /// Reads a member's header and confines reading to its value, until `leave`. False at the end of a list.
  bool enter_member(MemberHeader& header);

  void leave(Outer outer) {
    cursor_ = ok() ? end_ : outer.end;
    origin_ = outer.origin;
    end_ = outer.end;
  }

 private:
  std::size_t padding(std::size_t alignment) const {
    return padding_for(static_cast<std::size_t>(cursor_ - origin_), alignment) & (max_alignment_ - 1);
  }
  void align(std::size_t alignment) { cursor_ += std::min(padding(alignment), remaining()); }
  Bytes take(std::uint64_t size);
  /// Whether `size` is beyond the bound, which rejects the value unless it is to be trimmed.
  bool exceeds_bound(std::size_t size, Site site);
  Outer enter(std::uint64_t size);
  bool enter_xcdr1_member(MemberHeader& header);
  bool enter_xcdr2_member(MemberHeader& header);

  const std::uint8_t* origin_ = nullptr;
  const std::uint8_t* cursor_ = nullptr;
  const std::uint8_t* end_ = nullptr;
  std::size_t max_alignment_ = 4;
  std::endian order_ = std::endian::native;
  DecodeError error_ = DecodeError::none;
  const DecodeLimits* limits_;
  std::size_t payload_size_;
  std::size_t depth_ = 0;
  std::size_t memory_used_ = 0;
  std::size_t attempts_ = 0;
  bool is_rejected_ = false;
};

/// Walks the members of a mutable type. Each call leaves the member before and enters the next.
class MemberReader {
 public:
  explicit MemberReader(Decoder& in) : in_{&in}, outer_{in.begin_delimited()} {}

  /// Enters the next member whatever its id, or returns false.
  bool next();
  const Decoder::MemberHeader& header() const { return header_; }

  /// Enters the next member that is one of `known` and returns its index, noting it in `seen`. Skips the
  /// others. At the end of the type, leaves it and returns `known.size()`.
  std::size_t next_known(std::span<const MemberInfo> known, std::span<bool> seen);

  /// Skips the remaining members and leaves the type.
  void finish() { next_known({}, {}); }

 private:
  enum class State { before, inside, after };

  Decoder* in_;
  Decoder::Outer outer_;
  Decoder::MemberHeader header_{};
  State state_ = State::before;
  std::size_t expected_ = 0;
};

}  // namespace wirecall::cdr::detail
