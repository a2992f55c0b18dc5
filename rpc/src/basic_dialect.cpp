// The Basic mapping: identities travel in a header at the start of the payload (DDS-RPC 7.8.1).

#include "dialect.hpp"

namespace wirecall::detail {
namespace {

constexpr std::size_t identity_size = 24;

/// Where a payload's first member is, and its byte order (XTypes 7.6.3.1.2). Both headers are final and hold
/// nothing wider than four bytes, so they look the same in every representation.
struct Layout {
  std::size_t header_offset;
  std::endian order;
};

Layout layout_of(rtps::Bytes payload) {
  constexpr std::uint8_t delimited = 0x08;
  const std::uint8_t encapsulation = payload.size() < 2 ? 0 : payload[1];
  return {(encapsulation & ~1) == delimited ? 8U : 4U,
          (encapsulation & 1) != 0 ? std::endian::little : std::endian::big};
}

rtps::ByteReader read_header(const rtps::Change& change) {
  const Layout layout = layout_of(change.payload.bytes());
  rtps::ByteReader in{change.payload.bytes(), layout.order};
  in.take(layout.header_offset);
  return in;
}

// The identity is only known under the lock, after the value has been serialized.
void overwrite_identity(rtps::Change& change, const rtps::SampleIdentity& identity) {
  const auto [offset, order] = layout_of(change.payload.bytes());
  const auto guid = identity.writer.octets();
  std::ranges::copy(guid, change.payload.data() + offset);
  rtps::ByteWriter out{change.payload, order};
  out.overwrite(offset + guid.size(), identity.sequence_number.high());
  out.overwrite(offset + guid.size() + 4, identity.sequence_number.low());
}

class BasicDialect final : public Dialect {
 public:
  Mapping mapping() const override { return Mapping::basic; }
  bool names_instance() const override { return true; }

  void label_request(rtps::Change& request, const rtps::Guid& /*reply_reader*/,
                     const rtps::Quirks& /*service*/) const override {
    overwrite_identity(request, request.identity);
  }

  std::optional<RequestLabels> read_request(const rtps::Change& request) const override {
    rtps::ByteReader in = read_header(request);
    RequestLabels labels{rtps::read_sample_identity(in), in.read_string()};
    // `send_reply` refuses an unset identity, and a caller must not be able to make its service throw.
    if (labels.identity == rtps::SampleIdentity{}) labels.identity = request.identity;
    return in.ok() ? std::optional{labels} : std::nullopt;
  }

  // Nothing ties a request id to an endpoint: it is only echoed.
  std::optional<rtps::Guid> reply_reader_named_by(const rtps::SampleIdentity& /*identity*/) const override {
    return std::nullopt;
  }

  void label_reply(rtps::Change& reply, const rtps::SampleIdentity& request) const override {
    overwrite_identity(reply, request);
  }

  bool label_failure(rtps::Change& reply, std::uint32_t code, const rtps::Quirks& /*caller*/) const override {
    const auto [offset, order] = layout_of(reply.payload.bytes());
    rtps::ByteWriter{reply.payload, order}.overwrite(offset + identity_size, code);
    return true;
  }

  std::optional<Labels> read_reply(const rtps::Change& reply,
                                   const rtps::Guid& /*own_writer*/) const override {
    rtps::ByteReader in = read_header(reply);
    const Labels labels{reply.identity, rtps::read_sample_identity(in), in.read<std::uint32_t>()};
    return in.ok() ? std::optional{labels} : std::nullopt;
  }
};

}  // namespace

const Dialect& basic_dialect() {
  static constexpr BasicDialect dialect{};
  return dialect;
}

}  // namespace wirecall::detail
