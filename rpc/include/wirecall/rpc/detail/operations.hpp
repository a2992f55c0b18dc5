#pragma once

#include <wirecall/rpc/detail/choice.hpp>
#include <wirecall/rpc/feed.hpp>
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

template <class Reply, std::size_t Index>
using OutOf = choice::Option<0, choice::Option<Index, Operations<Reply>>>;

/// Has `produce` fill an Out, which is a result's first option. The others are the exceptions that it may
/// raise.
template <std::size_t Index = 1, class Result, class Produce>
Answer fill_result(Result& result, Produce& produce) {
  if constexpr (Index == choice::count<Result>) {
    Local<choice::Option<0, Result>> out{std::in_place};
    const Answer kind = produce(*out);
    choice::choose<0>(result) = std::move(*out);
    return kind;
  } else {
    try {
      return detail::fill_result<Index + 1>(result, produce);
    } catch (const choice::Option<Index, Result>& raised) {
      detail::assign_result(choice::choose<Index>(result), [&]() -> auto& { return raised; });
      return Answer::whole;
    }
  }
}

template <class Reply, std::size_t Index, class Produce>
void answer_with(ServedCall& call, Produce produce) {
  Local<Reply> reply;
  const Answer kind = detail::fill_result(choice::choose<Index>(operations_of(*reply)), produce);
  answer(call, &*reply, kind);
}

/// A future has the whole Out, its only member, or nothing.
template <class Out, class T>
Answer take_from(Outcome& source, Extract<T> extract, Out& out, Type<dds::rpc::future<T>> /*holder*/) {
  if constexpr (std::is_void_v<T>) {
    extract(source);
  } else if constexpr (std::is_same_v<T, Out>) {
    detail::assign_result(out, [&] { return extract(source); });
  } else {
    detail::assign_result(out.*cdr::detail::pointer_to<Out, 0>, [&] { return extract(source); });
  }
  return Answer::whole;
}

template <class Out, class T>
Answer take_from(Outcome& source, Extract<std::optional<T>> extract, Out& out, Type<Feed<T>> /*holder*/) {
  Local<std::optional<T>> result{result_of, [&] { return extract(source); }};
  if (!*result) return Answer::end;
  out.*cdr::detail::pointer_to<Out, 0> = std::move(**result);
  return Answer::result;
}

template <class Holder>
inline constexpr bool is_feed = false;
template <class T>
inline constexpr bool is_feed<Feed<T>> = true;

/// Runs an operation that returns a future or a feed.
template <class Reply, std::size_t Index, class Object, class In>
void start_operation(ServedCall& call, Object& object, In& in) {
  using Holder = decltype(wirecall_start(object, in));
  if constexpr (is_feed<Holder>) require_feed(call);
  const auto arguments = std::make_shared<In>(std::move(in));
  Holder holder = wirecall_start(object, *arguments);
  auto parts = OutcomeAccess::release(holder);
  answer_later(
      call, {arguments, std::move(parts.first), [extract = parts.second](ServedCall& same, Outcome& source) {
               detail::answer_with<Reply, Index>(
                   same, [&](auto& out) { return detail::take_from(source, extract, out, Type<Holder>{}); });
             }});
}

template <class Reply, std::size_t Index, class Object, class In>
void run_operation(ServedCall& call, Object& object, In& in) {
  detail::answer_with<Reply, Index>(call, [&](auto& out) {
    if constexpr (requires { wirecall_invoke(object, in, out); }) {
      wirecall_invoke(object, in, out);
      return Answer::whole;
    } else {
      detail::start_operation<Reply, Index>(call, object, in);
      return Answer::later;
    }
  });
}

/// Serves the oldest request, if there is one. `Object` is the interface's class or its Async class.
template <class Support, class Object>
bool serve_request(EntityCore& entity, Object& object) {
  using Request = typename Support::RequestType;
  Local<Request> request;
  dds::SampleInfo info;
  return serve_next(entity, &*request, info, [&](ServedCall& call) {
    auto& calls = operations_of(*request);
    const std::size_t present = choice::visit_present(calls, [](auto, auto&) {});
    if (present > 1 || (present == 0 && Support::info.mapping == Mapping::fastdds))
      throw dds::rpc::RemoteInvalidArgumentError{};
    // The standard names one code for each mapping: 7.7.1.1 and 7.7.2.1.
    if (present == 0 && is_basic<Request>) throw dds::rpc::RemoteUnsupportedError{};
    if (present == 0) throw dds::rpc::RemoteUnknownOperationError{};

    choice::visit_present(calls, [&](auto index, auto& in) {
      name_operation(call, choice::name<decltype(index)::value, Operations<Request>>);
      detail::run_operation<typename Support::ReplyType, decltype(index)::value>(call, object, in);
    });
  });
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

/// Decodes into `reply`, and returns its Out for the operation at `Index`. Throws whatever else the call
/// ended in.
template <std::size_t Index, class Reply>
OutOf<Reply, Index>& extract_out(Outcome& outcome, Reply& reply) {
  dds::SampleInfo info;
  try {
    extract_reply(outcome, &reply, info);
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
  if (auto* out = choice::get<0>(*result)) return *out;
  throw dds::rpc::RemoteUnknownExceptionError{
      "the service raised an exception that this client's interface does not have"};
}

}  // namespace wirecall::detail
