#pragma once

#include <wirecall/dds/data_reader.hpp>
#include <wirecall/dds/data_writer.hpp>
#include <wirecall/rpc/detail/untyped.hpp>

namespace dds::rpc {

/// See `CallerParams`. The topics are the interface's name, the service name, and `Request` or `Reply`.
class ClientParams : public wirecall::detail::CallerParams<ClientParams> {};

/// What every generated Client has beside its operations (DDS-RPC 7.11.1.5.5). See also `ServiceProxy`.
/// An operation of the same name hides one of these; `ClientEndpoint{client}` still has it.
class ClientEndpoint : public ServiceProxy {
 public:
  // Copied rather than moved, as a virtual base must be.
  ClientEndpoint(const ClientEndpoint&) = default;
  ClientEndpoint& operator=(const ClientEndpoint&) = default;

  /// As given, with the defaults filled in and the QoS as it is now.
  ClientParams get_client_params() const;

  /// `TReq` and `TRep` are the interface's types, or in the Basic mapping those of one of its bases.
  /// Null while the client is not enabled.
  template <class TReq>
  wirecall::DataWriter<TReq> get_request_datawriter() const {
    return wirecall::detail::writer_as<TReq>(core());
  }
  template <class TRep>
  wirecall::DataReader<TRep> get_reply_datareader() const {
    return wirecall::detail::reader_as<TRep>(core());
  }

 protected:
  explicit ClientEndpoint(wirecall::detail::EntityPointer entity) : ServiceProxy{std::move(entity)} {}
};

}  // namespace dds::rpc
