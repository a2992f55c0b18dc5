#include "topic_tailor.hpp"

namespace wirecall::detail {

rtps::SharedChange TopicTailor::fit(const rtps::SharedChange& change, const discovery::EndpointData& reader) {
  if (change->qos.status != 0) return fit_key(change, writer_.node().router().quirks_of(reader.guid.prefix));
  if (reader.content_filter.bytes.empty() || passes(*change, reader)) return change;
  // The sample would have shown the reader that the writer is alive.
  rtps::ReaderProxy* const proxy = writer_.protocol().find(reader.guid);
  if (proxy != nullptr && writer_.qos().liveliness == Liveliness::manual_by_topic) proxy->assert_liveliness();
  return nullptr;
}

rtps::SharedChange TopicTailor::fit_key(const rtps::SharedChange& change, const rtps::Quirks& reader) const {
  constexpr std::size_t longer_than_a_hash = 20;
  if (reader.mistakes_short_keys && change->payload.size() < longer_than_a_hash) {
    rtps::Buffer padded = change->payload;
    rtps::ByteWriter{padded, std::endian::native}.write_zeros(longer_than_a_hash - padded.size());
    return with_payload(*change, std::move(padded));
  }
  if (!reader.has_flat_keys) return change;
  const TypeSupport& type = writer_.type();
  const std::shared_ptr<void> key = type.make();
  if (!type.decode_key(change->payload.bytes(), cdr::detail::KeyForm::usual, key.get(),
                       writer_.node().limits().decoding))
    return change;
  return with_payload(*change,
                      type.encode_key(key.get(), writer_.key_representation(), cdr::detail::KeyForm::flat));
}

bool TopicTailor::passes(const rtps::Change& change, const discovery::EndpointData& reader) {
  ReadersFilter& filter = filters_[reader.guid];
  if (filter.announced != reader.content_filter) {
    const rtps::Quirks quirks = writer_.node().router().quirks_of(reader.guid.prefix);
    // A reader that did not see the samples of an instance's owner would take those of a weaker writer.
    // One of another type may trim a value or replace it by a default before it compares.
    const bool needs_all = reader.ownership == Ownership::exclusive || quirks.readers_share_a_stream ||
                           writer_.has_other_type_than(reader);
    filter = {reader.content_filter,
              needs_all ? nullptr
                        : compile_announced(reader.content_filter, quirks.is_wirecall, writer_.type(),
                                            writer_.node().limits().decoding)};
  }
  return filter.compiled == nullptr || filter.compiled->passes(change.payload.bytes());
}

}  // namespace wirecall::detail
