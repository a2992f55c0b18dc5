#include "inline_qos.hpp"

#include <wirecall/cdr/detail/parameter_list.hpp>

namespace wirecall::rtps {
namespace {

using cdr::detail::ParameterId;

constexpr ParameterId pid_key_hash = 0x0070;
constexpr ParameterId pid_status_info = 0x0071;
constexpr ParameterId pid_related_sample_identity = 0x0083;
// Fast DDS before 2.10 knows the related identity under this number only.
constexpr ParameterId pid_legacy_related_sample_identity = 0x800f;
constexpr ParameterId pid_remote_exception = 0x9000;
constexpr ParameterId pid_call_note = 0x9002;

}  // namespace

std::size_t inline_qos_size(const InlineQos& qos) {
  if (qos.empty()) return 0;
  return (qos.key_hash ? 20U : 0U) + (qos.status != 0 ? 8U : 0U) + (qos.related_identity ? 56U : 0U) +
         (qos.remote_exception != 0 ? 8U : 0U) + (qos.call ? 20U : 0U) + 4U;
}

void write_inline_qos(Buffer& out, const InlineQos& qos) {
  if (qos.empty()) return;
  cdr::detail::ParameterListWriter list{out};
  if (qos.key_hash) list.add(pid_key_hash, [&](ByteWriter& value) { value.write_octets(*qos.key_hash); });
  if (qos.status != 0) {
    list.add(pid_status_info, [&](ByteWriter& value) {
      value.write_zeros(3);
      value.write(qos.status);
    });
  }
  if (qos.related_identity) {
    for (const ParameterId id : {pid_related_sample_identity, pid_legacy_related_sample_identity}) {
      list.add(id, [&](ByteWriter& value) { write(value, *qos.related_identity); });
    }
  }
  if (qos.remote_exception != 0) {
    list.add(pid_remote_exception, [&](ByteWriter& value) { value.write(qos.remote_exception); });
  }
  if (qos.call) {
    list.add(pid_call_note, [&](ByteWriter& value) {
      value.write(static_cast<std::uint32_t>(qos.call->kind));
      value.write(qos.call->count);
      write(value, qos.call->time_left);
    });
  }
  list.finish();
}

bool read_inline_qos(ByteReader& in, bool from_wirecall, InlineQos& qos) {
  cdr::detail::ParameterListReader list{in};
  bool understood = true;
  bool whole = true;
  while (auto parameter = list.next()) {
    ByteReader& value = parameter->value;
    switch (parameter->id) {
      case pid_key_hash: qos.key_hash = value.read_octets<16>(); break;
      case pid_status_info:
        qos.status = value.read_octets<4>()[3] & (InlineQos::disposed | InlineQos::unregistered);
        break;
      case pid_related_sample_identity: qos.related_identity = read_sample_identity(value); break;
      case pid_legacy_related_sample_identity:
        // Another vendor may mean something else by this private number.
        if (!qos.related_identity && value.remaining() == 24)
          qos.related_identity = read_sample_identity(value);
        break;
      case pid_remote_exception:
        if (from_wirecall) qos.remote_exception = value.read<std::uint32_t>();
        break;
      case pid_call_note:
        if (from_wirecall)
          qos.call = {CallNote::Kind{value.read<std::uint32_t>()}, value.read<std::uint32_t>(),
                      read_duration(value)};
        break;
      default: understood = understood && !cdr::detail::must_be_understood(parameter->id);
    }
    whole = whole && value.ok();
  }
  if (!whole || !list.ok()) in.fail();
  in.take(in.remaining() - list.rest().size());
  return understood;
}

}  // namespace wirecall::rtps
