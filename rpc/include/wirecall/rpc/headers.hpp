#pragma once

#include <string>

#include <wirecall/dds/sample_identity.hpp>

// In the Basic mapping the request type begins with a member `header` of the first type, and the reply type
// with one of the second (DDS-RPC 7.5.1.1.1). wirecall fills in the identities.
namespace dds::rpc {

using UnknownOperation = std::uint8_t;
using UnknownException = std::uint8_t;
using UnusedMember = std::uint8_t;
using InstanceName = std::string;

struct RequestHeader {
  SampleIdentity requestId{};
  /// Empty: any instance.
  InstanceName instanceName{};

  friend bool operator==(const RequestHeader&, const RequestHeader&) = default;
  // The standard gives the bound as 255 in one place and 256 in another.
  friend constexpr auto describe(wirecall::Type<RequestHeader>) {
    return wirecall::structure("dds::rpc::RequestHeader",
                               wirecall::member("requestId", &RequestHeader::requestId),
                               wirecall::member("instanceName", &RequestHeader::instanceName).bound(256));
  }
};

struct ReplyHeader {
  SampleIdentity relatedRequestId{};
  RemoteExceptionCode_t remoteEx = REMOTE_EX_OK;

  friend bool operator==(const ReplyHeader&, const ReplyHeader&) = default;
  friend constexpr auto describe(wirecall::Type<ReplyHeader>) {
    return wirecall::structure("dds::rpc::ReplyHeader",
                               wirecall::member("relatedRequestId", &ReplyHeader::relatedRequestId),
                               wirecall::member("remoteEx", &ReplyHeader::remoteEx));
  }
};

}  // namespace dds::rpc
