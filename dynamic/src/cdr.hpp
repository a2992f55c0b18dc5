#pragma once

#include "place.hpp"

// XCDR for dynamic values. The bytes are those of the compiled codecs, whose headers give the rules.
namespace wirecall::detail {

/// Throws `cdr::EncodeError`.
void write_value(cdr::detail::Encoder& out, const Place& value);
/// Fills a cell that is not set. Nothing follows the value.
void read_value(cdr::detail::Decoder& in, const Place& value);

/// Reads a union that has the framing of that extensibility. `read_branch` is empty if only the discriminator
/// is there.
void read_union(cdr::detail::Decoder& in, const Place& value, Extensibility framing,
                const std::function<void(const Place&)>& read_branch);
void write_discriminator(cdr::detail::Encoder& out, const Place& value, Extensibility framing,
                         bool is_marked_as_key);
/// For a member of a mutable type.
cdr::detail::LengthCode length_code(const xtypes::Type& type);

// These two take any representation.
cdr::Buffer encode_payload(const Place& value, cdr::Representation representation, std::endian order);
cdr::DecodeError decode_payload(cdr::Bytes payload, const Place& value, const cdr::DecodeLimits& limits);

cdr::KeyHash hash_key(const Place& value);
cdr::Buffer encode_key(const Place& value, cdr::Representation representation, cdr::detail::KeyForm form);
void read_key(cdr::detail::Decoder& in, const Place& value, cdr::detail::KeyForm form);

}  // namespace wirecall::detail
