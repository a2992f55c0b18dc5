#pragma once

#include <wirecall/cdr/generated_types.hpp>
#include <wirecall/rpc/detail/message.hpp>
#include <wirecall/rpc/feed.hpp>
#include <wirecall/rpc/replier.hpp>

// Between an interface's operations and its messages, in either mapping. What is here is compiled for each
// operation, so it does little and leaves the rest to the library.
namespace wirecall::detail {

template <class Wire>
inline constexpr bool is_basic =
    HasHeader<Wire, dds::rpc::RequestHeader> || HasHeader<Wire, dds::rpc::ReplyHeader>;

template <class Wire, bool = is_basic<Wire>>
struct OperationsOf : std::type_identity<Wire> {};
template <class Wire>
struct OperationsOf<Wire, true> : std::type_identity<decltype(Wire::data)> {};

/// The choice among the operations in a Request or a Reply.
template <class Wire>
using Operations = typename OperationsOf<Wire>::type;

/// A call makes no Request or Reply, so only their descriptions are needed.
template <class Support>
using RequestOf = generated::Lazy<generated::OnlyDescribed, typename Support::RequestType>;
template <class Support>
using ReplyOf = generated::Lazy<generated::OnlyDescribed, typename Support::ReplyType>;

template <class Support>
using OperationIndices = choice::Indices<Operations<RequestOf<Support>>>;
template <class Support, std::size_t Index>
using InOf = choice::Option<Index, Operations<RequestOf<Support>>>;
template <class Support, std::size_t Index>
using ResultFor = choice::Option<Index, Operations<ReplyOf<Support>>>;

template <class Wire, class Indices>
inline constexpr std::nullptr_t parts_of{};
template <class Wire, std::size_t... Index>
inline constexpr std::array<const PartType*, sizeof...(Index)> parts_of<Wire, std::index_sequence<Index...>>{
    &part_type<choice::Option<Index, Operations<Wire>>>...};

template <class Wire, class Indices>
constexpr auto make_message_type() {
  MessageType::Table table{cdr::type_name<Wire>, nullptr, cdr::detail::members_of<Operations<Wire>>,
                           parts_of<Wire, Indices>};
#ifndef WIRECALL_NO_TYPE_DISCOVERY
  table.shape = &xtypes::ShapeOf<Wire>::value;
#endif
  if constexpr (is_basic<Wire>) {
    table.members = table.members.subspan(1);
    return BasicMessageType{table, cdr::default_representation<Wire>,
                            HasHeader<Wire, dds::rpc::RequestHeader>,
                            cdr::detail::description_of<Operations<Wire>>.shape.labels};
  } else {
    return EnhancedMessageType{table};
  }
}

template <class Wire, class Indices>
inline constexpr auto message_type = make_message_type<Wire, Indices>();

// For `ServiceTypes`.
std::string instance_name_of_message(const void* request);
std::shared_ptr<void> copy_message(const void* request, const std::string& instance_name);
cdr::Buffer encode_failed_message(const TypeSupport& reply, dds::rpc::RemoteExceptionCode_t code,
                                  cdr::Representation representation);

template <class Support>
constexpr ServiceTypes make_interface_types() {
  ServiceTypes types{message_type<RequestOf<Support>, OperationIndices<Support>>,
                     message_type<ReplyOf<Support>, OperationIndices<Support>>};
  if constexpr (is_basic<RequestOf<Support>>) {
    types.instance_name_of = &instance_name_of_message;
    types.copy_with_instance_name = &copy_message;
  } else {
    types.encode_failure = &encode_failed_message;
  }
  return types;
}

template <class Support>
inline constexpr ServiceTypes interface_types = make_interface_types<Support>();

/// Sends the Result of that operation.
void answer_operation(ServedCall& call, std::size_t operation, void* result, Answer kind);

/// Has `produce` fill an Out, which is a Result's first option. The others are the exceptions that it may
/// raise.
template <std::size_t Index = 1, class Result, class Produce>
Answer fill_result(Result& result, Produce& produce) {
  if constexpr (Index == choice::count<Result>) {
    return produce(choice::choose<0>(result));
  } else {
    try {
      return detail::fill_result<Index + 1>(result, produce);
    } catch (const choice::Option<Index, Result>& raised) {
      choice::clear_first(result);
      detail::assign_result(choice::choose<Index>(result), [&]() -> auto& { return raised; });
      return Answer::whole;
    }
  }
}

template <class Result, class Produce>
void answer_with(ServedCall& call, std::size_t operation, Produce produce) {
  Local<Result> result;
  const Answer kind = detail::fill_result(*result, produce);
  answer_operation(call, operation, &*result, kind);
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

/// An `Extract` of any type, to be cast back before it is called.
using AnyExtract = void (*)();

/// The In of an operation that answers later, which must live as long as the operation does.
class KeptArguments {
 public:
  /// Takes over a value that was made with `new`.
  KeptArguments(void* in, void (*destroy)(void*));
  KeptArguments(const KeptArguments&) = delete;
  KeptArguments& operator=(const KeptArguments&) = delete;
  ~KeptArguments();

  /// Takes the source, and has `step` run whenever that is ready.
  void answer_in_steps(ServedCall& call, std::shared_ptr<Outcome>& source, AnyExtract extract,
                       void (*step)(ServedCall&, Outcome&, AnyExtract));

 private:
  std::shared_ptr<void> in_;
};

template <class In>
void delete_arguments(void* in) {
  delete static_cast<In*>(in);
}

template <class Result, std::size_t Index, class Holder>
void run_step(ServedCall& call, Outcome& source, AnyExtract extract) {
  using Typed = decltype(OutcomeAccess::extract(std::declval<Holder&>()));
  detail::answer_with<Result>(call, Index, [&](choice::Option<0, Result>& out) {
    return detail::take_from(source, reinterpret_cast<Typed>(extract), out, Type<Holder>{});
  });
}

/// Runs an operation that returns a future or a feed.
template <class Result, std::size_t Index, class Object, class In>
void start_operation(ServedCall& call, Object& object, In& in) {
  using Holder = decltype(wirecall_start(object, in));
  if constexpr (is_feed<Holder>) require_feed(call);
  In* const kept = new In(std::move(in));
  KeptArguments arguments{kept, &delete_arguments<In>};
  Holder holder = wirecall_start(object, *kept);
  arguments.answer_in_steps(call, OutcomeAccess::place_of_outcome(holder),
                            reinterpret_cast<AnyExtract>(OutcomeAccess::extract(holder)),
                            &run_step<Result, Index, Holder>);
}

template <class Support, std::size_t Index, class Object>
void run_operation(ServedCall& call, void* service, void* request) {
  using Result = ResultFor<Support, Index>;
  Object& object = *static_cast<Object*>(service);
  auto& in = *static_cast<InOf<Support, Index>*>(request);
  if constexpr (requires(choice::Option<0, Result>& out) { wirecall_invoke(object, in, out); }) {
    detail::answer_with<Result>(call, Index, [&](choice::Option<0, Result>& out) {
      wirecall_invoke(object, in, out);
      return Answer::whole;
    });
  } else if constexpr (choice::count<Result> == 1) {
    detail::start_operation<Result, Index>(call, object, in);
  } else {
    // It may raise an exception before it has returned its future.
    detail::answer_with<Result>(call, Index, [&](choice::Option<0, Result>& /*out*/) {
      detail::start_operation<Result, Index>(call, object, in);
      return Answer::later;
    });
  }
}

using RunOperation = void (*)(ServedCall& call, void* service, void* in);

/// Serves the oldest request, if there is one.
bool serve_message(EntityCore& entity, const generated::Interface& interface, const ServiceTypes& types,
                   void* service, std::span<const RunOperation> operations);

template <class Support, class Object, class Indices = OperationIndices<Support>>
inline constexpr std::nullptr_t operations_of{};
template <class Support, class Object, std::size_t... Index>
inline constexpr std::array<RunOperation, sizeof...(Index)>
    operations_of<Support, Object, std::index_sequence<Index...>>{&run_operation<Support, Index, Object>...};

/// `Object` is the interface's class or its Async class.
template <class Support, class Object>
bool serve_request(EntityCore& entity, Object& object) {
  return serve_message(entity, Support::info, interface_types<Support>, &object,
                       operations_of<Support, Object>);
}

/// Whether a Basic result holds an unknown or memberless exception, whose unused octet another stack may
/// leave out.
template <class Result>
bool needs_only_its_label(void* value) {
  Result& result = *static_cast<Result*>(value);
  bool is_memberless = false;
  choice::visit_present(result, [&]<class Option>(auto index, Option& /*option*/) {
    constexpr const auto& members = cdr::detail::members_of<Option>;
    if constexpr (decltype(index)::value != 0 && members.size() == 1)
      is_memberless = members.front().name == "dummy";
  });
  return is_memberless || choice::has_unknown_label(result);
}

/// Decodes the Result of that operation, and throws whatever else the call ended in. `may_be_cut` may be
/// null.
void extract_result(Outcome& outcome, std::size_t operation, void* result, bool (*may_be_cut)(void*));
[[noreturn]] void throw_unknown_exception();

/// Decodes into `result`, and returns its Out. Throws whatever else the call ended in.
template <class Result>
choice::Option<0, Result>& extract_out(Outcome& outcome, std::size_t operation, Result& result) {
  if constexpr (choice::is_union<Result>) {
    extract_result(outcome, operation, &result, &needs_only_its_label<Result>);
  } else {
    extract_result(outcome, operation, &result, nullptr);
  }
  if constexpr (choice::count<Result> > 1) {
    choice::visit_present(result, [](auto index, auto& option) {
      if constexpr (decltype(index)::value != 0) throw std::move(option);
    });
  }
  if (auto* out = choice::get<0>(result)) return *out;
  throw_unknown_exception();
}

}  // namespace wirecall::detail
