#include <limits>

#include <wirecall/cdr/detail/decoder.hpp>

#include "copy_scalars.hpp"

namespace wirecall::cdr::detail {
namespace {

constexpr MemberId not_a_member = max_member_id + 1;

std::size_t memory_allowed(const DecodeLimits& limits, std::size_t payload_size) {
  std::size_t total = 0;
  const bool overflows = __builtin_mul_overflow(limits.memory_per_byte, payload_size, &total) ||
                         __builtin_add_overflow(total, limits.base_memory, &total);
  return overflows ? std::numeric_limits<std::size_t>::max() : total;
}

bool fits(std::size_t count, std::size_t size, std::size_t room) {
  std::size_t total = 0;
  return !__builtin_mul_overflow(count, size, &total) && total <= room;
}

}  // namespace

std::string_view trimmed_to(std::string_view text, std::size_t bound) {
  if (text.size() <= bound) return text;
  for (int back = 0; back < 3 && bound != 0 && (text[bound] & 0xc0) == 0x80; ++back) --bound;
  return text.substr(0, bound);
}

std::u16string_view trimmed_to(std::u16string_view text, std::size_t bound) {
  const bool splits_pair = text.size() > bound && bound != 0 && text[bound] >> 10 == 0x37;
  return text.substr(0, splits_pair ? bound - 1 : bound);
}

bool Decoder::exceeds_bound(std::size_t size, Site site) {
  if (site.allows(size)) return false;
  if (!site.trims()) reject(DecodeError::bound_exceeded);
  return true;
}

Bytes Decoder::take(std::uint64_t size) {
  if (size > remaining()) {
    fail(DecodeError::truncated);
    return {};
  }
  const Bytes bytes{cursor_, static_cast<std::size_t>(size)};
  cursor_ += bytes.size();
  return bytes;
}

Decoder::Outer Decoder::enter(std::uint64_t size) {
  const Outer outer{origin_, end_};
  if (size > remaining()) {
    fail(DecodeError::truncated);
  } else {
    end_ = cursor_ + size;
  }
  return outer;
}

void Decoder::get_scalars(void* first, std::size_t count, std::size_t size) {
  if (count == 0) return;
  align(size);
  const Bytes bytes = take(std::uint64_t{count} * size);
  if (!bytes.empty()) copy_scalars(first, bytes.data(), count, size, order_);
}

long double Decoder::get_long_double() {
  std::array<std::uint8_t, long_double_size> bytes{};
  get_scalars(bytes.data(), 1, bytes.size());
  long double value = 0;
  std::memcpy(&value, bytes.data(), long_double_value_size);
  return value;
}

void Decoder::get_string(std::string& text, Site site) {
  const Bytes bytes = take(get<std::uint32_t>());
  if (bytes.empty() || bytes.back() != 0) return fail(DecodeError::invalid_string);
  const std::string_view whole{reinterpret_cast<const char*>(bytes.data()), bytes.size() - 1};
  text.assign(exceeds_bound(whole.size(), site) ? trimmed_to(whole, site.bound()) : whole);
}

void Decoder::get_string(std::u16string& text, Site site) {
  const bool is_long = site.member->has_long_characters;
  const std::size_t size = get<std::uint32_t>();
  if (size > remaining() / (is_long ? sizeof(char32_t) : 1)) return fail(DecodeError::truncated);
  if (!is_long && size % sizeof(char16_t) != 0) return fail(DecodeError::invalid_string);
  const std::size_t count = is_long ? size : size / sizeof(char16_t);
  const bool is_too_long = exceeds_bound(count, site);
  if (!ok()) return;
  text.resize(count);
  if (is_long) {
    // Each is one unit of UTF-16, however many bytes it takes.
    for (char16_t& unit : text) {
      const auto wide = get<std::uint32_t>();
      unit = static_cast<char16_t>(wide);
      if (unit != wide) return fail(DecodeError::invalid_string);
    }
  } else {
    get_scalars(text.data(), text.size(), sizeof(char16_t));
  }
  if (is_too_long) text.resize(trimmed_to(text, site.bound()).size());
}

std::size_t Decoder::get_count(Site site, std::size_t wire_size, std::size_t memory_size) {
  const std::size_t count = get<std::uint32_t>();
  if (exceeds_bound(count, site) && !ok()) return 0;
  if (!fits(count, wire_size, remaining())) {
    fail(DecodeError::truncated);
  } else if (!fits(count, memory_size, memory_allowed(*limits_, payload_size_) - memory_used_)) {
    fail(DecodeError::too_large);
  } else {
    memory_used_ += count * memory_size;
    return count;
  }
  return 0;
}

void Decoder::claim_memory(std::size_t size) {
  if (size > memory_allowed(*limits_, payload_size_) - memory_used_) return fail(DecodeError::too_large);
  memory_used_ += size;
}

bool Decoder::ends_before(std::size_t min_size) const {
  // Not every XCDR1 writer says how much padding it added, so what could be padding and cannot be the
  // member counts as the end.
  const bool only_padding = !is_xcdr2() && remaining() == padding(4) && remaining() < min_size;
  return remaining() == 0 || only_padding;
}

bool Decoder::enter_member(MemberHeader& header) {
  align(4);
  return is_xcdr2() ? enter_xcdr2_member(header) : enter_xcdr1_member(header);
}

bool Decoder::enter_xcdr1_member(MemberHeader& header) {
  std::uint32_t flags = get<std::uint16_t>();
  std::uint32_t length = get<std::uint16_t>();
  MemberId id = flags & pid::mask;
  if (id == pid::list_end) return false;
  if (id == pid::extended) {
    if (length != pid::extended_length) fail(DecodeError::invalid_member_header);
    // The flags of the short id are about the extended header itself, not about the member.
    const auto word = get<std::uint32_t>();
    flags = word >> pid::extended_flag_shift;
    id = word & max_member_id;
    length = get<std::uint32_t>();
  } else if (id > pid::max_short) {
    if (id == pid::ignore) flags = 0;
    id = not_a_member;
  }
  if (!ok()) return false;
  header = {(flags & pid::vendor_specific) != 0 ? not_a_member : id, (flags & pid::must_understand) != 0,
            enter(length)};
  origin_ = cursor_;
  return ok();
}

bool Decoder::enter_xcdr2_member(MemberHeader& header) {
  if (remaining() == 0) return false;
  const auto word = get<std::uint32_t>();
  const std::uint32_t code_bits = word >> emheader::length_code_shift & 7U;
  const auto code = static_cast<LengthCode>(code_bits);
  std::uint64_t length = code < LengthCode::separate ? 1U << code_bits : get<std::uint32_t>();
  if (!ok()) return false;
  if (code > LengthCode::separate) {
    constexpr std::array<std::uint64_t, 3> units{1, 4, 8};
    length = 4 + length * units[code_bits - static_cast<std::uint32_t>(LengthCode::counted_1)];
    cursor_ -= 4;
  }
  header = {word & max_member_id, (word & emheader::must_understand) != 0, enter(length)};
  return ok();
}

bool MemberReader::next() {
  if (state_ == State::after) return false;
  if (state_ == State::inside) in_->leave(header_.outer);
  state_ = in_->enter_member(header_) ? State::inside : State::after;
  return state_ == State::inside;
}

std::size_t MemberReader::next_known(std::span<const MemberInfo> known, std::span<bool> seen) {
  const auto has_id = [this](const MemberInfo& info) { return info.id == header_.id; };
  while (next()) {
    const bool in_order = expected_ < known.size() && has_id(known[expected_]);
    const std::size_t index =
        in_order ? expected_ : static_cast<std::size_t>(std::ranges::find_if(known, has_id) - known.begin());
    if (index == known.size()) {
      if (header_.must_understand) in_->reject(DecodeError::unknown_required_member);
    } else if (std::exchange(seen[index], true)) {
      // Each repeat could make us fill in a large member again for a few bytes of input.
      in_->fail(DecodeError::duplicate);
    } else {
      expected_ = index + 1;
      return index;
    }
  }
  in_->end_delimited(outer_);
  return known.size();
}

}  // namespace wirecall::cdr::detail
