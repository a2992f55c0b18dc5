#pragma once

#include <wirecall/rpc/detail/choice.hpp>
#include <wirecall/rpc/replier.hpp>

// Between operations and the Request and Reply types that an interface implies, in either mapping.
namespace wirecall::detail {

template <class Message>
inline constexpr bool is_basic =
    HasHeader<Message, dds::rpc::RequestHeader> || HasHeader<Message, dds::rpc::ReplyHeader>;

/// The choice among the operations.
template <class Message>
auto& operations_of(Message& message) {
  if constexpr (is_basic<Message>) {
    return message.data;
  } else {
    return message;
  }
}

template <class Message>
using Operations = std::remove_reference_t<decltype(operations_of(std::declval<Message&>()))>;

/// An Enhanced reply's member after its operations (DDS-RPC 7.5.1.2.5).
template <class Reply>
inline constexpr std::size_t remote_exception_index = choice::count<Reply> - 1;

template <class Support>
constexpr ServiceTypes make_interface_types() {
  using Reply = typename Support::ReplyType;
  ServiceTypes types = make_service_types<typename Support::RequestType, Reply>();
  if constexpr (!is_basic<Reply>) {
    types.encode_failure = [](dds::rpc::RemoteExceptionCode_t code, cdr::Representation representation) {
      const auto reply = std::make_unique<Reply>();
      choice::choose<remote_exception_index<Reply>>(*reply) = code;
      return cdr::encode(*reply, representation);
    };
  }
  return types;
}

template <class Support>
inline constexpr ServiceTypes interface_types = make_interface_types<Support>();

/// Runs one operation. A result's first option is the Out, and the others are the exceptions that it may
/// raise.
template <std::size_t Index = 1, class Service, class In, class Result>
void run_operation(Service& service, In& in, Result& result) {
  if constexpr (Index == choice::count<Result>) {
    choice::Option<0, Result> out{};
    wirecall_invoke(service, in, out);
    choice::choose<0>(result) = std::move(out);
  } else {
    try {
      detail::run_operation<Index + 1>(service, in, result);
    } catch (const choice::Option<Index, Result>& raised) {
      choice::choose<Index>(result) = raised;
    }
  }
}

/// Answers the oldest request, if there is one.
template <class Support>
bool serve_request(const EntityPointer& entity, typename Support::InterfaceType& service) {
  using Request = typename Support::RequestType;
  using Reply = typename Support::ReplyType;
  auto replier = Access::handle<dds::rpc::Replier<Request, Reply>>(entity);
  dds::Sample<Request> request;
  if (!replier.take_request(request)) return false;

  try {
    auto& calls = operations_of(request.data());
    const std::size_t present = choice::visit_present(calls, [](auto, auto&) {});
    if (present > 1) throw dds::rpc::RemoteInvalidArgumentError{};
    // The standard names one code for each mapping: 7.7.1.1 and 7.7.2.1.
    if (present == 0 && is_basic<Request>) throw dds::rpc::RemoteUnsupportedError{};
    if (present == 0) throw dds::rpc::RemoteUnknownOperationError{};

    Reply reply;
    choice::visit_present(calls, [&](auto index, auto& in) {
      detail::run_operation(service, in, choice::choose<decltype(index)::value>(operations_of(reply)));
    });
    replier.send_reply(reply, request.identity());
  } catch (...) {
    report_failure(*entity, std::current_exception(), request.identity());
  }
  return true;
}

/// Whether a Basic result holds an unknown or memberless exception, whose unused octet another stack may
/// leave out.
template <class Result>
bool needs_only_its_label(Result& result) {
  bool is_memberless = false;
  choice::visit_present(result, [&]<class Option>(auto index, Option& /*option*/) {
    constexpr const auto& members = cdr::detail::members_of<Option>;
    if constexpr (decltype(index)::value != 0 && members.size() == 1)
      is_memberless = members.front().name == "dummy";
  });
  return is_memberless || choice::has_unknown_label(result);
}

template <class Reply, std::size_t Index>
using OutOf = choice::Option<0, choice::Option<Index, Operations<Reply>>>;

/// The Out of the operation at `Index`. Throws whatever else the call ended in.
template <class Reply, std::size_t Index>
OutOf<Reply, Index> extract_out(Outcome& outcome) {
  Reply reply;
  dds::SampleInfo info;
  try {
    extract_reply(outcome, type_support_for<Reply>, &reply, info);
  } catch (const dds::core::Error&) {
    auto* result = choice::get<Index>(operations_of(reply));
    if (!is_basic<Reply> || result == nullptr || !needs_only_its_label(*result)) throw;
  }
  if constexpr (!is_basic<Reply>) {
    if (const auto* code = choice::get<remote_exception_index<Reply>>(reply)) throw_remote_exception(*code);
  }

  auto* result = choice::get<Index>(operations_of(reply));
  if (result == nullptr)
    throw dds::core::Error{"the service's reply is not for the operation that was called"};
  choice::visit_present(*result, [](auto index, auto& option) {
    if constexpr (decltype(index)::value != 0) throw std::move(option);
  });
  if (auto* out = choice::get<0>(*result)) return std::move(*out);
  throw dds::rpc::RemoteUnknownExceptionError{
      "the service raised an exception that this client's interface does not have"};
}

}  // namespace wirecall::detail
