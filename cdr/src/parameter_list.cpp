#include <wirecall/cdr/detail/parameter_list.hpp>

namespace wirecall::cdr::detail {
namespace {

constexpr ParameterId pid_pad = 0x0000;
constexpr ParameterId pid_sentinel = 0x0001;
constexpr std::uint8_t pl_cdr_be = 2;
constexpr std::uint8_t pl_cdr_le = 3;

}  // namespace

ParameterListReader ParameterListReader::encapsulated(Bytes payload) {
  const bool is_list =
      payload.size() >= 4 && payload[0] == 0 && (payload[1] == pl_cdr_be || payload[1] == pl_cdr_le);
  if (!is_list) return ParameterListReader{{{}, std::endian::little}};
  return ParameterListReader{
      {payload.subspan(4), payload[1] == pl_cdr_le ? std::endian::little : std::endian::big}};
}

std::optional<Parameter> ParameterListReader::next() {
  for (;;) {
    const auto id = in_.read<ParameterId>();
    const auto length = in_.read<std::uint16_t>();
    if (id == pid_sentinel) return std::nullopt;
    if (length % 4 != 0) in_.fail();
    const Bytes value = in_.take(length);
    if (!in_.ok()) return std::nullopt;
    if (id != pid_pad) return Parameter{id, {value, in_.order()}};
  }
}

ParameterListWriter ParameterListWriter::encapsulated(Buffer& out) {
  out.append(std::array<std::uint8_t, 4>{0, pl_cdr_le, 0, 0});
  return ParameterListWriter{out};
}

void ParameterListWriter::finish() {
  out_.write(pid_sentinel);
  out_.write(std::uint16_t{0});
}

}  // namespace wirecall::cdr::detail
