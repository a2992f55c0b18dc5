#include <wirecall/rpc/detail/channel.hpp>
#include <wirecall/rpc/detail/operations.hpp>

namespace wirecall::detail {

std::string instance_name_of_message(const void* request) {
  return static_cast<const Message*>(request)->instance_name;
}

std::shared_ptr<void> copy_message(const void* request, const std::string& instance_name) {
  auto copy = std::make_shared<Message>(*static_cast<const Message*>(request));
  copy->instance_name = instance_name;
  return copy;
}

cdr::Buffer encode_failed_message(const TypeSupport& reply, dds::rpc::RemoteExceptionCode_t code,
                                  cdr::Representation representation) {
  const Message message{.failure = code};
  return reply.encode(&message, representation);
}

FutureBase start_operation_call(const dds::rpc::ClientEndpoint& client, std::size_t channel,
                                std::size_t index, void* in, generated::Operation operation, bool is_feed) {
  const Message request{index, in};
  return FutureBase{start_call(client, channel, &request, operation, is_feed)};
}

void answer_operation(ServedCall& call, std::size_t operation, void* result, Answer kind) {
  const Message reply{operation, result};
  answer(call, &reply, kind);
}

KeptArguments::KeptArguments(void* in, void (*destroy)(void*)) : in_{in, destroy} {}
KeptArguments::~KeptArguments() = default;

void KeptArguments::answer_in_steps(ServedCall& call, std::shared_ptr<Outcome>& source, AnyExtract extract,
                                    void (*step)(ServedCall&, Outcome&, AnyExtract)) {
  if (source == nullptr) throw std::future_error{std::future_errc::no_state};
  answer_later(call, {std::move(in_), std::move(source),
                      [step, extract](ServedCall& same, Outcome& ready) { step(same, ready, extract); }});
}

bool serve_message(EntityCore& entity, const generated::Interface& interface, const ServiceTypes& types,
                   void* service, std::span<const RunOperation> operations) {
  PartSlot slot;
  Message request{.slot = &slot};
  dds::SampleInfo info;
  const auto run = [&](ServedCall& call) {
    if (request.found > 1 || (request.found == 0 && interface.mapping == Mapping::fastdds))
      throw dds::rpc::RemoteInvalidArgumentError{};
    // The standard names one code for each mapping: 7.7.1.1 and 7.7.2.1.
    if (request.found == 0 && types.have_headers()) throw dds::rpc::RemoteUnsupportedError{};
    if (request.found == 0) throw dds::rpc::RemoteUnknownOperationError{};
    name_operation(call, static_cast<const MessageType&>(types.request).operation_name(request.operation));
    operations[request.operation](call, service, request.part);
  };
  // By reference, so that std::function allocates nothing.
  return serve_next(entity, &request, info, std::cref(run));
}

void extract_result(Outcome& outcome, std::size_t operation, void* result, bool (*may_be_cut)(void*)) {
  Message reply{operation, result};
  dds::SampleInfo info;
  try {
    extract_reply(outcome, &reply, info);
  } catch (const dds::core::Error&) {
    if (may_be_cut == nullptr || reply.found == 0 || !may_be_cut(result)) throw;
  }
  if (reply.failure) throw_remote_exception(*reply.failure);
  if (reply.found == 0)
    throw dds::core::Error{"the service's reply is not for the operation that was called"};
}

void throw_unknown_exception() {
  throw dds::rpc::RemoteUnknownExceptionError{
      "the service raised an exception that this client's interface does not have"};
}

}  // namespace wirecall::detail
