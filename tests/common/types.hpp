#pragma once

#include <wirecall/cdr/codec.hpp>
#include <wirecall/rpc/headers.hpp>

// The types of interop/peers/echo.idl, which the other tests use too.
namespace wirecall::test {

using Octets = std::vector<std::uint8_t>;

struct Blob {
  Octets data;

  friend constexpr auto describe(Type<Blob>) {
    return structure("interop::Blob", member("data", &Blob::data));
  }
};

struct BasicRequest {
  dds::rpc::RequestHeader header;
  Octets data;

  friend constexpr auto describe(Type<BasicRequest>) {
    return structure("interop::BasicRequest", member("header", &BasicRequest::header),
                     member("data", &BasicRequest::data));
  }
};

struct BasicReply {
  dds::rpc::ReplyHeader header;
  Octets data;

  friend constexpr auto describe(Type<BasicReply>) {
    return structure("interop::BasicReply", member("header", &BasicReply::header),
                     member("data", &BasicReply::data));
  }
};

struct Reading {
  std::int32_t sensor = 0;
  std::uint32_t index = 0;
  std::string label;
  double value = 0;
  Octets data;

  friend bool operator==(const Reading&, const Reading&) = default;
  friend constexpr auto describe(Type<Reading>) {
    return structure("interop::Reading", member("sensor", &Reading::sensor).key(),
                     member("index", &Reading::index), member("label", &Reading::label),
                     member("value", &Reading::value), member("data", &Reading::data));
  }
};

/// Bytes that differ with their place and with the size.
inline Octets pattern(std::size_t size) {
  Octets bytes(size);
  for (std::size_t i = 0; i < size; ++i) bytes[i] = static_cast<std::uint8_t>(i * 31 + size);
  return bytes;
}

inline Octets reversed(const Octets& bytes) { return {bytes.rbegin(), bytes.rend()}; }

}  // namespace wirecall::test
