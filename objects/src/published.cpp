#include "published.hpp"

#include <wirecall/dds/detail/node.hpp>
#include <wirecall/rpc/detail/channel.hpp>
#include <wirecall/rpc/detail/serving.hpp>

namespace wirecall::detail {
namespace {

class OfferedType final : public MessageType {
 public:
  using Which = std::shared_ptr<const xtypes::Type> Offers::*;

  OfferedType(std::string own_name, std::shared_ptr<CurrentOffers> offers, Which which)
      : MessageType{std::move(own_name)}, offers_{std::move(offers)}, which_{which} {}

  std::shared_ptr<const xtypes::Type> model() const override { return *offers_->get().*which_; }

 private:
  std::shared_ptr<CurrentOffers> offers_;
  Which which_;
};

void write_code(cdr::detail::Encoder& out, dds::rpc::RemoteExceptionCode_t code) {
  write_member(out, remote_exception_id, [&] { out.put(static_cast<std::uint32_t>(code)); });
}

/// One request to a published object.
class ObjectCall {
 public:
  ObjectCall(Node& node, const CurrentOffers& current) : node_{node}, current_{current} {}

  void read(cdr::detail::Decoder& in) {
    offers_ = current_.get();
    for (cdr::detail::MemberReader members{in}; members.next();) {
      const auto found = offers_->methods.find(members.header().id);
      if (found == offers_->methods.end()) continue;
      if (entry_ != nullptr) throw dds::rpc::RemoteInvalidArgumentError{};
      id_ = found->first;
      entry_ = &found->second;
      invocation_ = entry_->method->prepare();
      for (std::size_t i = 0; i < entry_->method->parameters.size(); ++i) {
        if (entry_->method->parameters[i].is_sent()) invocation_->read(in, i);
      }
    }
  }

  void run(ServedCall& call) const {
    if (entry_ == nullptr) throw dds::rpc::RemoteUnknownOperationError{};
    // It lasts until the result has been written, which may refer to the object.
    const Offer::Visit visit{*entry_->offer};
    try {
      invocation_->run();
      reply(call, result_id, [&](cdr::detail::Encoder& out) {
        for (const std::size_t place : entry_->places_in_out) invocation_->write(out, place);
      });
    } catch (const std::exception& error) {
      if (const Exceptions::Entry* registered = Exceptions::find(offers_->exceptions, error))
        return reply(call, registered->id, [&](cdr::detail::Encoder& out) { registered->write(out, error); });
      const auto* const remote = dynamic_cast<const dds::rpc::RemoteException*>(&error);
      if (remote == nullptr) log_failure(error);
      reply(
          call, message_id, [&](cdr::detail::Encoder& out) { write_value(out, error.what()); },
          remote != nullptr ? remote->code() : dds::rpc::REMOTE_EX_UNKNOWN_EXCEPTION);
    }
  }

 private:
  // A generated client is not given the message.
  void log_failure(const std::exception& error) const {
    const Turn turn{node_};
    node_.context().log.warning("the method '" + entry_->method->name +
                                "' threw: " + rtps::quote(error.what()));
  }

  void reply(ServedCall& call, cdr::detail::MemberId option, const WriteValues& write,
             dds::rpc::RemoteExceptionCode_t code = dds::rpc::REMOTE_EX_OK) const {
    const WriteValues whole = [&](cdr::detail::Encoder& out) {
      // First, for tools that look at no more than one member.
      if (code != dds::rpc::REMOTE_EX_OK) write_code(out, code);
      write_member(out, id_,
                   [&] { write_mutable(out, [&] { write_member(out, option, [&] { write(out); }); }); });
    };
    answer(call, &whole, code == dds::rpc::REMOTE_EX_OK ? Answer::whole : Answer::failure);
  }

  Node& node_;
  const CurrentOffers& current_;
  std::shared_ptr<const Offers> offers_;
  cdr::detail::MemberId id_ = 0;
  const Offers::Entry* entry_ = nullptr;
  std::unique_ptr<Invocation> invocation_;
};

EntityPointer open_object_service(const std::string& name, const DirectorySettings& settings,
                                  const std::shared_ptr<CurrentOffers>& offers) {
  const auto request =
      std::make_shared<OfferedType>(type_stem_of(name) + "_Request", offers, &Offers::request);
  const auto reply = std::make_shared<OfferedType>(type_stem_of(name) + "_Reply", offers, &Offers::reply);
  const ServiceTypes types{
      .request = *request,
      .reply = *reply,
      .encode_failure = [](const TypeSupport&, dds::rpc::RemoteExceptionCode_t code, cdr::Representation) {
        return MessageType::payload_of([&](cdr::detail::Encoder& out) { write_code(out, code); });
      }};
  const Dispatch serve = [offers, &node = *Access::core(settings.participant)](const EntityPointer& entity) {
    ObjectCall object_call{node, *offers};
    ReadValues read = [&](cdr::detail::Decoder& in) { object_call.read(in); };
    dds::SampleInfo info;
    return serve_next(*entity, &read, info, [&](ServedCall& call) { object_call.run(call); });
  };
  dds::rpc::ServiceParams params;
  params.domain_participant(settings.participant)
      .service_name(name.substr(1))
      .instance_name(settings.instance_name);
  name_interfaces(ParamsAccess::settings(params), offers->get()->interfaces);
  return open_service(settings.server.is_null() ? nullptr : &settings.server, &params,
                      std::array{Channel{types.annotations, types, serve}});
}

}  // namespace

Published::Published(const std::string& name, const DirectorySettings& settings,
                     const std::shared_ptr<CurrentOffers>& offers)
    : ServiceEndpoint{open_object_service(name, settings, offers)}, offers_{offers} {}

void Published::change(std::shared_ptr<const Offers> offers) const {
  // First what may throw.
  EntitySettings settings{.service_name = get_service_name()};
  name_interfaces(settings, offers->interfaces);
  offers_->set(std::move(offers));
  amend_service(*this, settings);
}

}  // namespace wirecall::detail
