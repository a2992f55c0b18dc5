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

  static EntityPointer open_service(typename Support::InterfaceType& service, const dds::rpc::Server* server,
                                    const dds::rpc::ServiceParams* params) {
    return detail::open_service(server, params,
                                std::array{channel<Support>(service), channel<Ancestors>(service)...});
  }

 private:
  template <class Level>
  static Channel channel() {
    return {Level::info, interface_types<Level>};
  }

  template <class Level>
  static Channel channel(typename Level::InterfaceType& service) {
    return {Level::info, interface_types<Level>,
            [&service](const EntityPointer& entity) { return serve_request<Level>(entity, service); }};
  }
};

template <class Reply, std::size_t Index, auto Part>
auto extract_part(Outcome& outcome) {
  if constexpr (std::is_null_pointer_v<decltype(Part)>) {
    extract_out<Reply, Index>(outcome);
  } else if constexpr (std::is_member_object_pointer_v<decltype(Part)>) {
    return extract_out<Reply, Index>(outcome).*Part;
  } else {
    return extract_out<Reply, Index>(outcome);
  }
}

template <auto Part, class Support, class In>
auto call_on(const dds::rpc::ClientEndpoint& client, std::pair<std::size_t, Type<Support>> channel, In&& in) {
  using Request = typename Support::RequestType;
  constexpr std::size_t index = choice::index_of<In, Operations<Request>>();
  Request request;
  choice::choose<index>(operations_of(request)) = std::forward<In>(in);
  return dds::rpc::future{start_call(client, channel.first, &request),
                          &extract_part<typename Support::ReplyType, index, Part>};
}

}  // namespace wirecall::detail

namespace wirecall::generated {

/// Asks `call` for all of an operation's Out.
inline constexpr bool whole_out = true;

/// Starts the operation whose In is given. The future has the member `Part` of its Out, all of it, or
/// nothing.
template <class Support, auto Part = nullptr, class In>
auto call(const dds::rpc::ClientEndpoint& client, In in) {
  return detail::call_on<Part>(client, detail::Hierarchy<Support>::template channel_for<In>, std::move(in));
}

template <class Support>
detail::EntityPointer open_client(const dds::rpc::ClientParams& params) {
  return detail::Hierarchy<Support>::open_client(params);
}

/// Offers an object's operations (DDS-RPC 7.11.1.5.1). The object must outlive it. Without a server they run
/// on the participant's listener thread.
template <class Support>
class Service : public dds::rpc::ServiceEndpoint {
  using Implementation = typename Support::InterfaceType;
  using Hierarchy = detail::Hierarchy<Support>;

 public:
  explicit Service(Implementation& object)
      : ServiceEndpoint{Hierarchy::open_service(object, nullptr, nullptr)} {}
  Service(Implementation& object, const dds::rpc::ServiceParams& params)
      : ServiceEndpoint{Hierarchy::open_service(object, nullptr, &params)} {}
  Service(Implementation& object, const dds::rpc::Server& server)
      : ServiceEndpoint{Hierarchy::open_service(object, &server, nullptr)} {}
  Service(Implementation& object, const dds::rpc::Server& server, const dds::rpc::ServiceParams& params)
      : ServiceEndpoint{Hierarchy::open_service(object, &server, &params)} {}
};

}  // namespace wirecall::generated
