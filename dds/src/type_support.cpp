#include <wirecall/dds/detail/type_support.hpp>

namespace wirecall::detail {

// The hash tells the form, and then any padding may follow. But stacks disagree on some hashes, and Cyclone
// sends none: then the form is the one that leaves nothing over.
bool TypeSupport::read_key(cdr::Bytes payload, const std::optional<cdr::KeyHash>& hash, void* value,
                           const cdr::DecodeLimits& limits, cdr::detail::KeyForm likely) const {
  using enum cdr::detail::KeyForm;
  for (const bool by_hash : {true, false}) {
    if (by_hash && !hash) continue;
    for (const auto form : {likely, likely == usual ? flat : usual}) {
      const auto left_over = decode_key(payload, form, value, limits);
      if (left_over && (by_hash ? instance_of(value) == *hash : *left_over < 4)) return true;
    }
  }
  return false;
}

}  // namespace wirecall::detail
