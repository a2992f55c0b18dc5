#include "caller.hpp"

#include <fmt/format.h>

#include <wirecall/discovery/detail/type_service.hpp>
#include <wirecall/objects/detail/operations.hpp>
#include <wirecall/rpc/detail/channel.hpp>
#include <wirecall/xtypes/detail/assignability.hpp>
#include <wirecall/xtypes/detail/shape_reader.hpp>

#include "message.hpp"

namespace wirecall::detail {
namespace {

/// What the reply to a call by name is decoded into.
struct Reply {
  const ReadValues& read_results;
  bool has_results = false;
  std::exception_ptr raised{};
  std::string message{};
  dds::rpc::RemoteExceptionCode_t code = dds::rpc::REMOTE_EX_OK;
};

class ReplyType final : public MessageType {
 public:
  explicit ReplyType(std::shared_ptr<const Exceptions> exceptions)
      : MessageType{"wirecall::AnyReply"}, exceptions_{std::move(exceptions)} {}

  cdr::DecodeError decode(cdr::Bytes payload, void* value, const cdr::DecodeLimits& limits) const override {
    Reply& reply = *static_cast<Reply*>(value);
    cdr::detail::Decoder in{payload, cdr::Extensibility::mutable_, limits};
    for (cdr::detail::MemberReader members{in}; members.next();) {
      if (members.header().id == remote_exception_id) {
        read_value(in, reply.code);
      } else {
        read_result(in, reply);
      }
    }
    return in.error();
  }

 private:
  void read_result(cdr::detail::Decoder& in, Reply& reply) const {
    cdr::detail::MemberReader options{in};
    while (options.next()) {
      const cdr::detail::MemberId id = options.header().id;
      if (id == result_id) {
        reply.read_results(in);
        reply.has_results = true;
      } else if (id == message_id) {
        read_value(in, reply.message);
      } else if (const auto list = exceptions_->list();
                 std::ranges::count(*list, id, &Exceptions::Entry::id) != 0) {
        reply.raised = std::ranges::find(*list, id, &Exceptions::Entry::id)->read(in);
      }
    }
    options.finish();
  }

  std::shared_ptr<const Exceptions> exceptions_;
};

/// Compares one signature with the types of each service that a call is about to go to.
class SignatureCheck {
 public:
  SignatureCheck(std::string service, std::string_view method, const Signature& signature,
                 std::shared_ptr<const Exceptions> exceptions)
      : service_{std::move(service)},
        method_{method},
        signature_{signature},
        exceptions_{std::move(exceptions)} {}

  std::exception_ptr operator()(const discovery::EndpointData& requests,
                                const discovery::EndpointData& replies) {
    if (!has_model(requests) || !has_model(replies)) {
      return std::make_exception_ptr(dds::core::UnsupportedError{
          fmt::format("the types of '{}' are unknown, so a call by name cannot be checked; give both ends "
                      "type discovery, or use a generated client",
                      service_)});
    }
    Passed now{requests.type->model, replies.type->model, exceptions_->list()};
    if (now == passed_) return nullptr;
    try {
      check(read_operations(*now.request, *now.reply), requests, now.exceptions);
    } catch (const dds::core::Exception&) {
      return std::current_exception();
    }
    passed_ = std::move(now);
    return nullptr;
  }

 private:
  struct Passed {
    xtypes::SharedType request;
    xtypes::SharedType reply;
    Exceptions::List exceptions;

    friend bool operator==(const Passed&, const Passed&) = default;
  };

  /// Our values as a struct, under the names that the service has for them.
  static xtypes::Type struct_of(xtypes::Model& model, Shapes shapes, const xtypes::Member& theirs) {
    const std::vector<const xtypes::Member*> names = theirs.type.resolved().declaration->all_members();
    xtypes::Declaration& ours = model.add(xtypes::Declaration::Kind::structure, theirs.name);
    xtypes::ShapeReader reader{model};
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      const bool is_named = i < names.size();
      ours.members.push_back(
          reader.member(*shapes[i], {.name = is_named ? std::string_view{names[i]->name} : "?",
                                     .id = is_named ? names[i]->id.value_or(0) : 0}));
    }
    return xtypes::Type::of(ours);
  }

  static std::string spelled(const xtypes::Type& values) {
    std::string text;
    for (const xtypes::Member& it : values.declaration->members)
      text +=
          fmt::format("{}{}{}", text.empty() ? "" : ", ", it.is_optional ? "@optional " : "", spell(it.type));
    return text;
  }

  void check(const std::vector<OperationTypes>& operations, const discovery::EndpointData& requests,
             const Exceptions::List& exceptions) const {
    const auto found = std::ranges::find(operations, method_, &OperationTypes::name);
    if (found == operations.end()) {
      constexpr std::size_t most_shown = 20;
      std::string known;
      for (const OperationTypes& it : std::span{operations}.first(std::min(operations.size(), most_shown)))
        known += "; " + to_string(operation_of(it));
      throw dds::rpc::RemoteUnknownOperationError{fmt::format(
          "'{}' has no method {}; it has {}{}", service_, rtps::quote(method_),
          known.empty() ? "none" : known.substr(2), operations.size() > most_shown ? "; and others" : "")};
    }
    const xtypes::Operation operation = operation_of(*found);
    if (operation.is_mutable ||
        (requests.service && std::ranges::count(requests.service->feeds, method_) != 0))
      throw dds::core::UnsupportedError{
          fmt::format("'{}' of '{}' is a @feed or @mutable operation; call it through a generated client",
                      method_, service_)};

    xtypes::Model model;
    const xtypes::Type in = struct_of(model, signature_.arguments, *found->call);
    const xtypes::Type out = struct_of(model, signature_.results, *found->out);
    std::optional<std::string> why = why_unassignable(found->call->type, in);
    if (!why) why = why_unassignable(out, found->out->type);
    for (const xtypes::Member* theirs : found->exceptions) {
      const auto ours = std::ranges::find(*exceptions, theirs->id, &Exceptions::Entry::id);
      if (!why && ours != exceptions->end()) why = why_unassignable(*model_of(*ours->shape), theirs->type);
    }
    if (!why) return;
    // With another number of values, the two lists say it all.
    const auto size_of = [](const xtypes::Member* it) {
      return it->type.resolved().declaration->member_count();
    };
    const bool has_same_counts = size_of(found->call) == signature_.arguments.size() &&
                                 size_of(found->out) == signature_.results.size();
    throw dds::rpc::RemoteInvalidArgumentError{
        fmt::format("'{}' has {}, but the call sends ({}) and expects ({}){}", service_, to_string(operation),
                    spelled(in), spelled(out), has_same_counts ? ": " + *why : "")};
  }

  std::string service_;
  std::string method_;
  const Signature& signature_;
  std::shared_ptr<const Exceptions> exceptions_;
  Passed passed_;
};

dds::rpc::RequesterParams checking_types(dds::rpc::RequesterParams params) {
  ParamsAccess::settings(params).checks_types = true;
  return params;
}

}  // namespace

Caller::Caller(const dds::rpc::RequesterParams& params, std::shared_ptr<const Exceptions> exceptions)
    : UntypedRequester{checking_types(params),
                       {*std::make_shared<MessageType>("wirecall::AnyRequest"),
                        *std::make_shared<ReplyType>(exceptions)},
                       {}},
      exceptions_{std::move(exceptions)} {}

std::shared_ptr<const CallSettings::Vet> Caller::vet_for(std::string_view method,
                                                         const Signature& signature) {
  constexpr std::size_t most_remembered = 1024;
  const std::scoped_lock lock{mutex_};
  if (vets_.size() == most_remembered) vets_.clear();
  auto& vet = vets_[{&signature, std::string{method}}];
  if (vet == nullptr)
    vet = std::make_shared<const CallSettings::Vet>(
        SignatureCheck{"/" + get_service_name(), method, signature, exceptions_});
  return vet;
}

std::shared_ptr<Outcome> Caller::start(std::string_view method, const Signature& signature,
                                       const WriteValues& write, const CallOptions& options) {
  const WriteValues request = [&](cdr::detail::Encoder& out) {
    write_member(out, hashed_member_id(method), [&] { write(out); });
  };
  return call_with(&request, {.options = options, .vet = vet_for(method, signature)});
}

void extract_results(Outcome& outcome, const ReadValues& read) {
  Reply reply{read};
  dds::SampleInfo info;
  extract_reply(outcome, &reply, info);
  if (reply.raised != nullptr) std::rethrow_exception(reply.raised);
  throw_remote_exception(reply.code, reply.message);
  if (!reply.has_results)
    throw dds::rpc::RemoteUnknownExceptionError{
        "the service raised an exception that is not registered here; see Directory::register_exception"};
}

}  // namespace wirecall::detail
