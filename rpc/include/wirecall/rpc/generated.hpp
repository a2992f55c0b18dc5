#pragma once

#include <wirecall/dds/qos_profile.hpp>
#include <wirecall/rpc.hpp>
#include <wirecall/rpc/detail/channel.hpp>
#include <wirecall/rpc/detail/operations.hpp>
#include <wirecall/rpc/generated_types.hpp>

// What the code that wirecall-idl generates is built on. Programs have no need to name any of it.

namespace wirecall::detail {

/// Whether wirecall-idl has written a source file for it, which has its tables and its Client's functions.
template <class Support>
concept HasSource = requires { Support::types(); };

template <class Support, class = typename Support::Bases>
struct Hierarchy;

template <class Support, class... Ancestors>
struct Hierarchy<Support, generated::Bases<Ancestors...>> {
  static EntityPointer open_client(const dds::rpc::ClientParams& params) {
    // A Basic call goes to the interface that declares its operation. Enhanced has only the first.
    if constexpr (Support::info.mapping == Mapping::basic) {
      return detail::open_client(params, std::array{channel<Support>(), channel<Ancestors>()...});
    } else {
      return detail::open_client(params, std::array{channel<Support>()});
    }
  }

  template <class Object>
  static EntityPointer open_service(Object& service, const dds::rpc::Server* server,
                                    const dds::rpc::ServiceParams* params) {
    return detail::open_service(server, params,
                                std::array{channel<Support>(service), channel<Ancestors>(service)...});
  }

 private:
  template <class Level>
  static Channel channel() {
    if constexpr (HasSource<Level>) {
      return {Level::info, Level::types()};
    } else {
      return {Level::info, interface_types<Level>};
    }
  }

  template <class Level, class Object>
  static Channel channel(Object& service) {
    using Served = std::conditional_t<std::derived_from<Object, typename Support::InterfaceType>,
                                      typename Level::InterfaceType, typename Level::AsyncInterfaceType>;
    Channel served = channel<Level>();
    served.serve = [object = static_cast<Served*>(&service)](const EntityPointer& entity) {
      if constexpr (HasSource<Level>) {
        return Level::serve(*entity, *object);
      } else {
        return serve_request<Level>(*entity, *object);
      }
    };
    return served;
  }
};

template <class Result, std::size_t Index, auto Part>
auto extract_part(Outcome& outcome) {
  Local<Result> result;
  [[maybe_unused]] auto& out = detail::extract_out(outcome, Index, *result);
  if constexpr (std::is_member_object_pointer_v<decltype(Part)>) {
    return std::move(out.*Part);
  } else if constexpr (!std::is_null_pointer_v<decltype(Part)>) {
    return std::move(out);
  }
}

template <class Result, std::size_t Index, auto Part, class Item>
std::optional<Item> extract_item(Outcome& outcome) {
  if (!advance_feed(outcome)) return std::nullopt;
  Local<Result> result;
  return std::optional<Item>{std::in_place, std::move(detail::extract_out(outcome, Index, *result).*Part)};
}

}  // namespace wirecall::detail

namespace wirecall::generated {

/// Asks `call` for all of an operation's Out.
inline constexpr bool whole_out = true;

// Generated code holds an In, an Out or a result only through these three, since any may be large.

template <class In, class... Arguments>
detail::Local<In> input(const Arguments&... arguments) {
  return detail::Local<In>{std::in_place, arguments...};
}

template <class T>
detail::Local<T> output(dds::rpc::future<T> future) {
  return detail::Local<T>{detail::result_of, [&] { return future.get(); }};
}

using detail::assign_result;

/// Starts the operation at `Index` in the messages of the interface at `channel` of the client's hierarchy.
/// The future has the member `Part` of its Out, all of it, or nothing.
template <class Result, std::size_t Index, auto Part = nullptr, class In>
auto call(const dds::rpc::ClientEndpoint& client, std::size_t channel, In&& in, Operation operation = {}) {
  constexpr auto extract = &detail::extract_part<Result, Index, Part>;
  return dds::rpc::future<decltype(extract(std::declval<detail::Outcome&>()))>{
      detail::start_operation_call(client, channel, Index, &in, operation, false), extract};
}

/// The same for a feed of `Part`.
template <class Result, std::size_t Index, auto Part, class In>
auto feed(const dds::rpc::ClientEndpoint& client, std::size_t channel, In&& in, Operation operation = {}) {
  using Item = decltype(detail::extract_part<Result, Index, Part>(std::declval<detail::Outcome&>()));
  detail::FutureBase started = detail::start_operation_call(client, channel, Index, &in, operation, true);
  return Feed<Item>{std::move(detail::OutcomeAccess::place_of_outcome(started)),
                    &detail::extract_item<Result, Index, Part, Item>};
}

// What a generated source file defines a support class's functions with.
using detail::interface_types;
using detail::serve_request;

template <class Client>
Client with(Client client, const CallOptions& options) {
  CallOptions& own = detail::ProxyAccess::settings(client).options;
  if (options.timeout) own.timeout = options.timeout;
  if (options.stop_token.stop_possible()) own.stop_token = options.stop_token;
  own.idempotent = own.idempotent || options.idempotent;
  return client;
}

template <class Support>
detail::EntityPointer open_client(const dds::rpc::ClientParams& params) {
  return detail::Hierarchy<Support>::open_client(params);
}

/// Derives from the interface's class, or else from its Async class.
template <class Object, class Support>
concept Implements = std::derived_from<Object, typename Support::InterfaceType> ||
                     std::derived_from<Object, typename Support::AsyncInterfaceType>;

/// Offers an object's operations (DDS-RPC 7.11.1.5.1). The object must outlive it. Without a server they run
/// on the participant's listener thread.
template <class Support>
class Service : public dds::rpc::ServiceEndpoint {
  using Hierarchy = detail::Hierarchy<Support>;

 public:
  [[nodiscard]] explicit Service(Implements<Support> auto& object)
      : ServiceEndpoint{Hierarchy::open_service(object, nullptr, nullptr)} {}
  [[nodiscard]] Service(Implements<Support> auto& object, const dds::rpc::ServiceParams& params)
      : ServiceEndpoint{Hierarchy::open_service(object, nullptr, &params)} {}
  [[nodiscard]] Service(Implements<Support> auto& object, const dds::rpc::Server& server)
      : ServiceEndpoint{Hierarchy::open_service(object, &server, nullptr)} {}
  [[nodiscard]] Service(Implements<Support> auto& object, const dds::rpc::Server& server,
                        const dds::rpc::ServiceParams& params)
      : ServiceEndpoint{Hierarchy::open_service(object, &server, &params)} {}
};

}  // namespace wirecall::generated
