#include <wirecall/rpc/detail/message.hpp>

namespace wirecall::detail {
namespace {

using cdr::detail::Codec;

cdr::detail::Encoder begin_payload(cdr::Buffer& payload, cdr::Representation representation,
                                   Extensibility kind) {
  if (representation == cdr::Representation::xml) cdr::detail::throw_xml_needs_dynamic_data();
  cdr::detail::Encoder out{payload, representation, std::endian::native};
  out.begin_payload(kind);
  return out;
}

}  // namespace

PartSlot::~PartSlot() {
  if (type_ != nullptr) type_->destroy(value_);
}

void* PartSlot::emplace(const PartType& type) {
  value_ = type.size <= small_.size() ? small_.data() : large_.take(type.size);
  type.construct(value_);
  type_ = &type;
  return value_;
}

std::shared_ptr<void> MessageType::make() const { return std::make_shared<Message>(); }

void MessageType::reset(void* value) const { *static_cast<Message*>(value) = {}; }

void* MessageType::place_for(Message& message, std::size_t operation) const {
  if (message.slot == nullptr)
    return operation == message.operation && message.found++ == 0 ? message.part : nullptr;
  if (message.found++ != 0) return nullptr;
  message.operation = operation;
  return message.part = message.slot->emplace(*table_.parts[operation]);
}

cdr::Buffer EnhancedMessageType::encode(const void* value, cdr::Representation representation) const {
  const Message& message = *static_cast<const Message*>(value);
  cdr::Buffer payload;
  cdr::detail::Encoder out = begin_payload(payload, representation, Extensibility::mutable_);
  const std::size_t start = out.begin_delimited();
  if (message.part != nullptr) {
    const auto open = out.begin_member(table_.members[message.operation], cdr::detail::LengthCode::separate);
    table_.parts[message.operation]->write(out, message.part);
    out.end_member(open);
  }
  cdr::detail::write_with_header(out, message.failure, {&table_.members.back()});
  out.end_mutable(start);
  out.end_payload();
  return payload;
}

cdr::DecodeError EnhancedMessageType::decode(cdr::Bytes payload, void* value,
                                             const cdr::DecodeLimits& limits) const {
  Message& message = *static_cast<Message*>(value);
  cdr::detail::Decoder in{payload, Extensibility::mutable_, limits};
  cdr::detail::MemberReader reader{in};
  while (reader.next()) {
    const auto member = std::ranges::find(table_.members, reader.header().id, &cdr::detail::MemberInfo::id);
    const auto index = static_cast<std::size_t>(member - table_.members.begin());
    if (member == table_.members.end()) {
      if (reader.header().must_understand) in.reject(cdr::DecodeError::unknown_required_member);
    } else if (index == table_.parts.size()) {
      cdr::detail::read_after_header(in, message.failure, {&*member});
    } else if (index == message.operation && message.found != 0) {
      in.fail(cdr::DecodeError::duplicate);
    } else if (in.remaining() != 0 || table_.parts[index]->min_size == 0) {
      if (void* const part = place_for(message, index)) table_.parts[index]->read(in, part, true);
    }
  }
  reader.finish();
  return in.error();
}

cdr::Buffer BasicMessageType::encode(const void* value, cdr::Representation representation) const {
  const Message& message = *static_cast<const Message*>(value);
  cdr::Buffer payload;
  cdr::detail::Encoder out = begin_payload(payload, representation, Extensibility::final);
  if (is_request_) {
    Codec<dds::rpc::RequestHeader>::write(out, {.instanceName = message.instance_name}, {});
  } else {
    Codec<dds::rpc::ReplyHeader>::write(out, {}, {});
  }
  if (message.part != nullptr) {
    out.put(static_cast<std::int32_t>(
        std::ranges::find(labels_, message.operation + 1, &cdr::detail::Label::branch)->value));
    table_.parts[message.operation]->write(out, message.part);
  } else {
    // No operation has the label 0, and the default branch is one octet.
    out.put(std::int32_t{0});
    out.put(std::uint8_t{0});
  }
  out.end_payload();
  return payload;
}

cdr::DecodeError BasicMessageType::decode(cdr::Bytes payload, void* value,
                                          const cdr::DecodeLimits& limits) const {
  Message& message = *static_cast<Message*>(value);
  cdr::detail::Decoder in{payload, Extensibility::final, limits};
  const auto skip = [&]<class Header>(Header header) { Codec<Header>::read(in, header, {}); };
  is_request_ ? skip(dds::rpc::RequestHeader{}) : skip(dds::rpc::ReplyHeader{});
  const auto label = std::ranges::find(labels_, in.get<std::int32_t>(), &cdr::detail::Label::value);
  if (label == labels_.end()) {
    in.get<std::uint8_t>();
  } else if (void* const part = in.ok() ? place_for(message, label->branch - 1) : nullptr) {
    table_.parts[label->branch - 1]->read(in, part, false);
  }
  return in.error();
}

}  // namespace wirecall::detail
