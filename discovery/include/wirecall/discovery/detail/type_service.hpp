#pragma once

#include <functional>

#include <wirecall/discovery/detail/endpoint_data.hpp>
#include <wirecall/rtps/detail/router.hpp>

namespace wirecall::xtypes {
struct Shape;
struct Type;
}  // namespace wirecall::xtypes

namespace wirecall::discovery {

/// A type that endpoints announce. Those with the same hash share one.
struct KnownType {
  /// Null until a peer has told us. Once set it never changes, and may be read without the lock.
  std::shared_ptr<const xtypes::Type> model;
};

/// The type of one of our endpoints: a compiled one, or one that was made at run time.
struct OwnType {
  const xtypes::Shape* shape = nullptr;
  std::shared_ptr<const xtypes::Type> model{};
};

/// What discovery needs of XTypes. A build without type discovery has no implementation of it.
class TypeService {
 public:
  /// A participant has told us a type, or has had its time to.
  using OnSettled = std::function<void(const rtps::GuidPrefix&, const KnownType&)>;

  virtual ~TypeService() = default;

  virtual void meet(const std::shared_ptr<rtps::Peer>& peer, const rtps::Locator& locator,
                    std::uint32_t endpoints) = 0;
  virtual void forget(const rtps::GuidPrefix& participant) = 0;

  /// Gives one of our endpoints its type and the information to announce.
  virtual void describe(EndpointData& own, const OwnType& type) = 0;
  /// The announcement of one of our endpoints as that participant is to get it. A type that is announced
  /// privately becomes public if the participant can read it.
  virtual rtps::SharedChange disclose(const rtps::SharedChange& announcement,
                                      const rtps::GuidPrefix& participant) const = 0;
  /// Gives a remote endpoint its type, if its information is of use.
  virtual void recognise(EndpointData& remote) = 0;

  /// Whether its type is still awaited from its participant, which is asked now if it has not been.
  virtual bool awaits(const EndpointData& endpoint) = 0;
  /// Whether their types are the same for all purposes of matching, known or not.
  virtual bool have_same_hash(const EndpointData& a, const EndpointData& b) const = 0;
  /// For two endpoints whose types are known.
  virtual std::optional<std::string> why_unassignable(const EndpointData& writer,
                                                      const EndpointData& reader) const = 0;

  /// Sends a request only for the sake of its reply's timestamp. False if the participant has no such
  /// service.
  virtual bool ask_for_any_reply(const rtps::GuidPrefix& participant) = 0;

  /// Not virtual, since every call asks several times.
  rtps::Instant next_timeout() const { return next_timeout_; }
  virtual void handle_timeout(rtps::Instant now, rtps::Timestamp timestamp) = 0;

 protected:
  void set_timeout(rtps::Instant when) { next_timeout_ = when; }

 private:
  rtps::Instant next_timeout_ = rtps::never;
};

using MakeTypeService = std::unique_ptr<TypeService> (*)(rtps::Router&, TypeService::OnSettled);

/// In the library type_discovery.
std::unique_ptr<TypeService> make_type_service(rtps::Router& router, TypeService::OnSettled on_settled);

inline bool has_model(const EndpointData& endpoint) {
  return endpoint.type != nullptr && endpoint.type->model != nullptr;
}

}  // namespace wirecall::discovery
