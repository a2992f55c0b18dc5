#pragma once

#include <wirecall/cdr/detail/name_hash.hpp>
#include <wirecall/dds/detail/type_support.hpp>
#include <wirecall/objects/detail/values.hpp>

// The requests and replies of the Enhanced mapping (DDS-RPC 7.5.1.2), put together and taken apart without a
// C++ type.
namespace wirecall::detail {

using cdr::detail::hashed_member_id;

inline constexpr cdr::detail::MemberId result_id = hashed_member_id("result");
inline constexpr cdr::detail::MemberId remote_exception_id = hashed_member_id("remoteEx");
/// What a Result has beyond the mapping: the text of an exception that is not registered.
inline constexpr cdr::detail::MemberId message_id = hashed_member_id("message");

template <class Write>
void write_member(cdr::detail::Encoder& out, cdr::detail::MemberId id, Write&& write) {
  const cdr::detail::MemberInfo info{.id = id};
  const auto open = out.begin_member(info, cdr::detail::LengthCode::separate);
  write();
  out.end_member(open);
}

template <class Write>
void write_mutable(cdr::detail::Encoder& out, Write&& write) {
  const std::size_t start = out.begin_delimited();
  write();
  out.end_mutable(start);
}

/// A value of it is a function: `WriteValues` to encode its members, and `ReadValues` to decode all of it.
class MessageType : public TypeSupport, public std::enable_shared_from_this<MessageType> {
 public:
  explicit MessageType(std::string own_name) : name_{std::move(own_name)} { name = name_; }
  virtual ~MessageType() = default;

  static cdr::Buffer payload_of(const WriteValues& write) {
    cdr::Buffer payload;
    cdr::detail::Encoder out{payload, cdr::Representation::xcdr2, std::endian::native};
    out.begin_payload(cdr::Extensibility::mutable_);
    write_mutable(out, [&] { write(out); });
    out.end_payload();
    return payload;
  }

  SharedSupport share() const override { return shared_from_this(); }
  std::shared_ptr<void> make() const override {
    return std::make_shared<ReadValues>([](cdr::detail::Decoder&) {});
  }
  void reset(void* /*value*/) const override {}

  cdr::Buffer encode(const void* value, cdr::Representation /*always XCDR2*/) const override {
    return payload_of(*static_cast<const WriteValues*>(value));
  }

  cdr::DecodeError decode(cdr::Bytes payload, void* value, const cdr::DecodeLimits& limits) const override {
    cdr::detail::Decoder in{payload, cdr::Extensibility::mutable_, limits};
    (*static_cast<ReadValues*>(value))(in);
    return in.error();
  }

 private:
  std::string name_;
};

}  // namespace wirecall::detail
