#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <string>

#include <wirecall/cdr/description.hpp>

// The common types of DDS-RPC 7.5.1.1.1, with the standard's names. They can be members of wire types.
namespace dds {

using GuidPrefix_t = std::array<std::uint8_t, 12>;

struct EntityId_t {
  std::array<std::uint8_t, 3> entityKey{};
  std::uint8_t entityKind = 0;

  friend auto operator<=>(const EntityId_t&, const EntityId_t&) = default;
  friend constexpr auto describe(wirecall::Type<EntityId_t>) {
    return wirecall::structure("dds::EntityId_t", wirecall::member("entityKey", &EntityId_t::entityKey),
                               wirecall::member("entityKind", &EntityId_t::entityKind));
  }
};

/// Names a writer or a reader. All zeros is "unknown".
struct GUID_t {
  GuidPrefix_t guidPrefix{};
  EntityId_t entityId;

  friend auto operator<=>(const GUID_t&, const GUID_t&) = default;
  friend constexpr auto describe(wirecall::Type<GUID_t>) {
    return wirecall::structure(
        "dds::GUID_t", wirecall::member("guidPrefix", &GUID_t::guidPrefix).typedefs("dds::GuidPrefix_t"),
        wirecall::member("entityId", &GUID_t::entityId));
  }
};

/// The default is "unknown".
struct SequenceNumber_t {
  std::int32_t high = -1;
  std::uint32_t low = 0;

  friend auto operator<=>(const SequenceNumber_t&, const SequenceNumber_t&) = default;
  friend constexpr auto describe(wirecall::Type<SequenceNumber_t>) {
    return wirecall::structure("dds::SequenceNumber_t", wirecall::member("high", &SequenceNumber_t::high),
                               wirecall::member("low", &SequenceNumber_t::low));
  }
};

/// Names one sample. The default is RELATED_SAMPLE_IDENTITY_INVALID.
struct SampleIdentity {
  GUID_t writer_guid;
  SequenceNumber_t sequence_number;

  friend auto operator<=>(const SampleIdentity&, const SampleIdentity&) = default;
  friend constexpr auto describe(wirecall::Type<SampleIdentity>) {
    return wirecall::structure("dds::SampleIdentity",
                               wirecall::member("writer_guid", &SampleIdentity::writer_guid),
                               wirecall::member("sequence_number", &SampleIdentity::sequence_number));
  }
};

std::string to_string(const GUID_t& guid);
std::string to_string(const SampleIdentity& identity);

namespace rpc {

/// How a request ended at its service (DDS-RPC 7.5.2).
enum class RemoteExceptionCode_t : std::uint32_t {
  REMOTE_EX_OK,
  REMOTE_EX_UNSUPPORTED,
  REMOTE_EX_INVALID_ARGUMENT,
  REMOTE_EX_OUT_OF_RESOURCES,
  REMOTE_EX_UNKNOWN_OPERATION,
  REMOTE_EX_UNKNOWN_EXCEPTION,
};
using enum RemoteExceptionCode_t;

constexpr auto describe(wirecall::Type<RemoteExceptionCode_t>) {
  using wirecall::enumerator;
  return wirecall::enumeration("dds::rpc::RemoteExceptionCode_t", enumerator("REMOTE_EX_OK", REMOTE_EX_OK),
                               enumerator("REMOTE_EX_UNSUPPORTED", REMOTE_EX_UNSUPPORTED),
                               enumerator("REMOTE_EX_INVALID_ARGUMENT", REMOTE_EX_INVALID_ARGUMENT),
                               enumerator("REMOTE_EX_OUT_OF_RESOURCES", REMOTE_EX_OUT_OF_RESOURCES),
                               enumerator("REMOTE_EX_UNKNOWN_OPERATION", REMOTE_EX_UNKNOWN_OPERATION),
                               enumerator("REMOTE_EX_UNKNOWN_EXCEPTION", REMOTE_EX_UNKNOWN_EXCEPTION));
}

}  // namespace rpc
}  // namespace dds
