#pragma once

#include <wirecall/dds/detail/endpoint_core.hpp>
#include <wirecall/rpc/params.hpp>

namespace wirecall::detail {

/// What a request says of itself.
struct RequestLabels {
  /// What the reply must echo.
  rtps::SampleIdentity identity;
  /// Empty: for any instance. It borrows from the request.
  std::string_view instance_name;
};

/// All in which one wire form of request and reply differs from another. The call engine knows no more of
/// them.
class Dialect {
 public:
  virtual Mapping mapping() const = 0;

  /// The form to use with that endpoint, for a dialect that has several.
  virtual const Dialect& with(const discovery::LocalEndpoint& /*own*/, const rtps::Guid& /*other*/,
                              const rtps::Router& /*router*/) const {
    return *this;
  }

  /// Whether its endpoints announce their types, and so are matched by them.
  virtual bool announces_types() const { return false; }

  /// How many bytes labelling puts between the encapsulation and the value.
  virtual std::uint32_t header_size() const { return 0; }

  /// Whether a request names its instance, so that services that announce no name can tell if it is theirs.
  virtual bool names_instance() const = 0;

  /// Finishes a request, which has its identity, for the stack that it goes to.
  virtual void label_request(rtps::Change& request, const rtps::Guid& reply_reader,
                             const rtps::Quirks& service) const = 0;
  /// Nothing if it is not a request of this dialect.
  virtual std::optional<RequestLabels> read_request(const rtps::Change& request) const = 0;

  /// The reader that a request's identity gives as the way back, if it gives one.
  virtual std::optional<rtps::Guid> reply_reader_named_by(const rtps::SampleIdentity& identity) const = 0;

  virtual void label_reply(rtps::Change& reply, const rtps::SampleIdentity& request) const = 0;
  /// Makes a reply report a remote exception. False if that caller could not tell it from a result.
  virtual bool label_failure(rtps::Change& reply, std::uint32_t code, const rtps::Quirks& caller) const = 0;
  /// Nothing if it is not a reply of this dialect.
  virtual std::optional<Labels> read_reply(const rtps::Change& reply, const rtps::Guid& own_writer) const = 0;

 protected:
  // Trivial, so that the dialects are still there for a participant's threads while the program's statics go.
  ~Dialect() = default;
};

const Dialect& basic_dialect();
const Dialect& enhanced_dialect();
const Dialect& fastdds_dialect();
const Dialect& ros2_dialect();

}  // namespace wirecall::detail
