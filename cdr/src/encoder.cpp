#include <wirecall/cdr/detail/encoder.hpp>

#include "copy_scalars.hpp"

namespace wirecall::cdr::detail {

void Encoder::put_scalars(const void* first, std::size_t count, std::size_t size) {
  // Padding belongs to the first element, so an empty sequence has none.
  if (count == 0) return;
  align(size);
  copy_scalars(out_->extend(count * size), first, count, size, order_);
}

void Encoder::put_long_double(long double value) {
  std::array<std::uint8_t, long_double_size> bytes{};
  std::memcpy(bytes.data(), &value, long_double_value_size);
  put_scalars(bytes.data(), 1, bytes.size());
}

void Encoder::put_string(std::string_view text, Site site) {
  if (!site.allows(text.size())) throw_bound_exceeded(site, text.size());
  put(static_cast<std::uint32_t>(text.size() + 1));
  std::uint8_t* place = out_->extend(text.size() + 1);
  *std::copy_n(reinterpret_cast<const std::uint8_t*>(text.data()), text.size(), place) = 0;
}

void Encoder::put_string(std::u16string_view text, Site site) {
  if (!site.allows(text.size())) throw_bound_exceeded(site, text.size());
  if (site.member->has_long_characters) {
    put(static_cast<std::uint32_t>(text.size()));
    for (const char16_t unit : text) put(std::uint32_t{unit});
    return;
  }
  put(static_cast<std::uint32_t>(text.size() * sizeof(char16_t)));
  put_scalars(text.data(), text.size(), sizeof(char16_t));
}

Encoder::OpenMember Encoder::begin_member(const MemberInfo& info, LengthCode code) {
  if (is_xcdr2()) {
    if (info.has_long_characters) code = LengthCode::separate;
    // A key is always to be understood (XTypes 7.2.2.4.4.4.8).
    const std::uint32_t flag = info.must_understand || info.is_key ? emheader::must_understand : 0;
    put(flag | static_cast<std::uint32_t>(code) << emheader::length_code_shift | info.id);
    if (code == LengthCode::separate) put(std::uint32_t{0});
    return {&info, code, out_->size(), origin_};
  }
  put(std::uint32_t{0});
  if (info.id > pid::max_short) out_->extend(pid::extended_length);
  return {&info, code, out_->size(), std::exchange(origin_, out_->size())};
}

void Encoder::end_member(const OpenMember& open) {
  if (!is_xcdr2()) {
    end_xcdr1_member(open);
  } else if (open.code == LengthCode::separate) {
    fill_in_length(open.start);
  }
}

// Lengths are exact and flags are set only on request: Fast CDR 2 reads nothing else.
void Encoder::end_xcdr1_member(const OpenMember& open) {
  ByteWriter writer{*out_, order_};
  const MemberId id = open.info->id;
  const std::uint32_t flag = open.info->must_understand ? pid::must_understand : 0;
  const std::size_t length = out_->size() - open.start;
  std::size_t start = open.start;
  origin_ = open.outer_origin;

  if (id <= pid::max_short) {
    if (length <= std::numeric_limits<std::uint16_t>::max()) {
      writer.overwrite(start - 4, static_cast<std::uint16_t>(flag | id));
      writer.overwrite(start - 2, static_cast<std::uint16_t>(length));
      return;
    }
    // The value outgrew the short header. It may move, since its alignment counts from its own start.
    out_->extend(pid::extended_length);
    std::memmove(out_->data() + start + pid::extended_length, out_->data() + start, length);
    start += pid::extended_length;
  }
  writer.overwrite(start - 12, pid::extended);
  writer.overwrite(start - 10, pid::extended_length);
  writer.overwrite(start - 8, flag << pid::extended_flag_shift | id);
  fill_in_length(start);
}

void Encoder::end_mutable(std::size_t start) {
  if (is_xcdr2()) {
    fill_in_length(start);
    return;
  }
  align(4);
  put(pid::list_end);
  put(std::uint16_t{0});
}

void Encoder::fill_in_length(std::size_t start) {
  ByteWriter{*out_, order_}.overwrite(start - 4, static_cast<std::uint32_t>(out_->size() - start));
}

}  // namespace wirecall::cdr::detail
