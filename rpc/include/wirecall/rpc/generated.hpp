#pragma once

#include <wirecall/dds/qos_profile.hpp>
#include <wirecall/rpc.hpp>
#include <wirecall/rpc/detail/channel.hpp>
#include <wirecall/rpc/detail/operations.hpp>
#include <wirecall/rpc/generated_types.hpp>

// What the code that wirecall-idl generates is built on. Programs have no need to name any of it.

namespace wirecall::detail {

/// The interface that a Basic call goes to, which is the one that declares its operation. Enhanced has only
/// the first.
template <class In, std::size_t Number, class Support, class... Others>
constexpr auto find_channel() {
  using Calls = Operations<typename Support::RequestType>;
  if constexpr (choice::index_of<In, Calls>() != choice::count<Calls>) {
    return std::pair{Number, Type<Support>{}};
  } else {
    return find_channel<In, Number + 1, Others...>();
  }
}

template <class Support, class = typename Support::Bases>
struct Hierarchy;

template <class Support, class... Ancestors>
struct Hierarchy<Support, generated::Bases<Ancestors...>> {
  template <class In>
  static constexpr auto channel_for = find_channel<In, 0, Support, Ancestors...>();

  static EntityPointer open_client(const dds::rpc::ClientParams& params) {
    if constexpr (is_basic<typename Support::RequestType>) {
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
    return {Level::info, interface_types<Level>};
  }

  template <class Level, class Object>
  static Channel channel(Object& service) {
    using Served = std::conditional_t<std::derived_from<Object, typename Support::InterfaceType>,
                                      typename Level::InterfaceType, typename Level::AsyncInterfaceType>;
    Served* const object = &service;
    return {Level::info, interface_types<Level>,
            [object](const EntityPointer& entity) { return serve_request<Level>(*entity, *object); }};
  }
};

template <class Reply, std::size_t Index, auto Part>
auto extract_part(Outcome& outcome) {
  Local<Reply> reply;
  [[maybe_unused]] auto& out = detail::extract_out<Index>(outcome, *reply);
  if constexpr (std::is_member_object_pointer_v<decltype(Part)>) {
    return std::move(out.*Part);
  } else if constexpr (!std::is_null_pointer_v<decltype(Part)>) {
    return std::move(out);
  }
}

template <class Reply, std::size_t Index, auto Part, class Result>
std::optional<Result> extract_result(Outcome& outcome) {
  if (!advance_feed(outcome)) return std::nullopt;
  Local<Reply> reply;
  return std::optional<Result>{std::in_place, std::move(detail::extract_out<Index>(outcome, *reply).*Part)};
}

template <auto Part, bool IsFeed, class Support, class In>
auto call_on(const dds::rpc::ClientEndpoint& client, std::pair<std::size_t, Type<Support>> channel, In&& in,
             generated::Operation operation) {
  using Request = typename Support::RequestType;
  using Reply = typename Support::ReplyType;
  constexpr std::size_t index = choice::index_of<In, Operations<Request>>();
  Local<Request> request;
  choice::choose<index>(operations_of(*request)) = std::forward<In>(in);
  auto outcome = start_call(client, channel.first, &*request, operation, IsFeed);
  using Result = decltype(extract_part<Reply, index, Part>(*outcome));
  if constexpr (IsFeed) {
    return Feed<Result>{std::move(outcome), &extract_result<Reply, index, Part, Result>};
  } else {
    return dds::rpc::future<Result>{std::move(outcome), &extract_part<Reply, index, Part>};
  }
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

/// Starts the operation whose In is given. The future has the member `Part` of its Out, all of it, or
/// nothing.
template <class Support, auto Part = nullptr, class In>
auto call(const dds::rpc::ClientEndpoint& client, In&& in, Operation operation = {}) {
  return detail::call_on<Part, false>(client, detail::Hierarchy<Support>::template channel_for<In>,
                                      std::forward<In>(in), operation);
}

/// The same for a feed of `Part`.
template <class Support, auto Part, class In>
auto feed(const dds::rpc::ClientEndpoint& client, In&& in, Operation operation = {}) {
  return detail::call_on<Part, true>(client, detail::Hierarchy<Support>::template channel_for<In>,
                                     std::forward<In>(in), operation);
}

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
