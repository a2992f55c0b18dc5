#pragma once

#include <cassert>
#include <optional>

#include <wirecall/cdr/detail/byte_stream.hpp>

// ParameterList (RTPS 9.4.2.11): the form of inline QoS and of discovery data.
namespace wirecall::cdr::detail {

using ParameterId = std::uint16_t;

/// Whether a list is void for a reader that does not know this standard parameter (RTPS 9.6.2.2.1).
constexpr bool must_be_understood(ParameterId id) { return (id & 0xc000) == 0x4000; }

struct Parameter {
  ParameterId id;
  ByteReader value;
};

class ParameterListReader {
 public:
  explicit ParameterListReader(ByteReader in) : in_{in} {}

  /// Reads a list behind its encapsulation header. Any header but PL_CDR makes the list not `ok()`.
  static ParameterListReader encapsulated(Bytes payload);

  /// The next parameter, or nothing at the sentinel or at a fault.
  std::optional<Parameter> next();

  /// Once `next` gave nothing: whether the list was whole, and what follows it.
  bool ok() const { return in_.ok(); }
  Bytes rest() const { return in_.rest(); }

 private:
  ByteReader in_;
};

/// Always little-endian, since Fast DDS misreads QoS kinds in big-endian lists.
class ParameterListWriter {
 public:
  static constexpr std::size_t max_value_size = 0xfffc;

  /// `out` must end on a multiple of four bytes.
  explicit ParameterListWriter(Buffer& out) : out_{out, std::endian::little} {}

  /// Starts a list behind a PL_CDR_LE encapsulation header.
  static ParameterListWriter encapsulated(Buffer& out);

  /// Adds what `write_value(ByteWriter&)` writes: at most `max_value_size` bytes.
  template <class WriteValue>
  void add(ParameterId id, WriteValue&& write_value) {
    out_.write(id);
    out_.write(std::uint16_t{0});
    const std::size_t start = out_.position();
    write_value(out_);
    out_.align(4);
    assert(out_.position() - start <= max_value_size);
    out_.overwrite(start - 2, static_cast<std::uint16_t>(out_.position() - start));
  }

  void finish();

 private:
  ByteWriter out_;
};

}  // namespace wirecall::cdr::detail
