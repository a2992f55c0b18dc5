#include "builtins.hpp"

#include <set>

#include <fmt/format.h>

#include <wirecall/dds/detail/node.hpp>
#include <wirecall/dynamic/detail/access.hpp>
#include <wirecall/objects/builtins.hpp>
#include <wirecall/objects/detail/boxed.hpp>
#include <wirecall/objects/detail/operations.hpp>
#include <wirecall/rpc/detail/channel.hpp>

#include "idl/idl.hpp"

namespace wirecall::detail {
namespace {

std::string json_in(const DynamicData& box) {
  return box["value"].has_value() ? box["value"].to_json() : "null";
}

/// As text these have no quotes. All else is as in JSON.
bool is_word(const DynamicType& type) {
  return type.kind() == TypeKind::string || type.kind() == TypeKind::wide_string ||
         type.kind() == TypeKind::enumeration;
}

std::map<std::string, std::uint64_t> by_name(const Counters& it) {
  return {{"datagrams_sent", it.datagrams_sent},
          {"datagrams_received", it.datagrams_received},
          {"retransmissions", it.retransmissions},
          {"calls.started", it.calls.started},
          {"calls.answered", it.calls.answered},
          {"calls.timed_out", it.calls.timed_out},
          {"requests.handled", it.requests.handled},
          {"requests.failed", it.requests.failed},
          {"requests.refused", it.requests.refused},
          {"requests.cancelled", it.requests.cancelled},
          {"dropped.undecodable_samples", it.dropped.undecodable_samples},
          {"dropped.expired_samples", it.dropped.expired_samples},
          {"dropped.replies_without_caller", it.dropped.replies_without_caller}};
}

/// The object behind "name#builtin". Each of its methods has a share in it.
class BuiltinMethods {
 public:
  BuiltinMethods(dds::rpc::ServiceEndpoint service, std::shared_ptr<const CurrentOffers> offers,
                 Builtins level)
      : service_{std::move(service)}, offers_{std::move(offers)}, level_{level} {}

  builtin::Description description() const {
    const auto offers = offers_ == nullptr ? nullptr : offers_->get();
    const xtypes::SharedType request =
        offers != nullptr ? offers->request : model_of_compiled(types_of(service_).request);
    const xtypes::SharedType reply =
        offers != nullptr ? offers->reply : model_of_compiled(types_of(service_).reply);
    const dds::rpc::ServiceParams params = service_.get_service_params();
    const EntitySettings& settings = ParamsAccess::settings(params);
    const discovery::ServiceNote note{.idempotent = settings.idempotent_operations};
    builtin::Description description{
        settings.interfaces,
        {},
        idl::write(xtypes::distinct_declarations_for({*request, *reply}), idl::Form::idl),
        spell(*request),
        spell(*reply)};
    for (const OperationTypes& types : read_operations(*request, *reply)) {
      xtypes::Operation operation = operation_of(types);
      operation.is_feed = std::ranges::count(settings.feeds, operation.name) != 0;
      operation.is_idempotent = note.is_idempotent(operation.name);
      builtin::Operation& it =
          description.operations.emplace_back(builtin::Operation{types.name(), to_string(operation)});
      DynamicData sample{DynamicAccess::type({request, &types.call->type})};
      if (offers != nullptr) add_notes(*offers->methods.at(hashed_member_id(it.name)).method, it, sample);
      it.sample = parameters_in(*types.call).empty() ? "{}" : sample.to_json();
    }
    return description;
  }

  bool is_running() const { return service_.status() == dds::rpc::RUNNING; }
  builtin::Status status() const { return {is_running(), by_name(participant().counters())}; }

  void set_running(bool value) {
    require_all();
    value ? service_.resume() : service_.pause();
  }

  builtin::Topics topics() const {
    std::set<std::string> written;
    std::set<std::string> read;
    const DomainParticipant own = participant();
    const auto lock = Access::core(own)->lock();
    for (const auto& [guid, entry] : Access::core(own)->discovery().endpoints().entries()) {
      if (entry.local != nullptr && !entry.is_retiring)
        (entry.data->is_writer() ? written : read).insert(entry.data->topic_name);
    }
    return {{written.begin(), written.end()}, {read.begin(), read.end()}};
  }

  std::vector<builtin::Property> properties() const {
    std::vector<builtin::Property> all;
    for_each_property([&](Offer& /*offer*/, const Property& it) {
      all.push_back({it.name, spell(*model_of(*it.shape)), it.doc,
                     it.set != nullptr && level_ == Builtins::all, get(it.name, false)});
    });
    return all;
  }

  std::string get(const std::string& name, bool as_json) const {
    std::string text;
    with_property(name, [&](const Property& it) {
      const DynamicData box = boxed(*it.shape, it.get);
      text = !as_json && box["value"].has_value() && is_word(box["value"].type())
                 ? box["value"].get<std::string>()
                 : json_in(box);
    });
    return text;
  }

  void set(const std::string& name, const std::string& text, bool as_json) const {
    require_all();
    with_property(name, [&](const Property& it) {
      set_from_box(it, it.set != nullptr ? parsed(it, text, as_json) : DynamicData{});
    });
  }

 private:
  static xtypes::SharedType model_of_compiled(const TypeSupport& type) {
    if (type.shape == nullptr)
      throw dds::rpc::RemoteUnsupportedError{
          "this build keeps no descriptions of compiled types; build with WIRECALL_TYPE_DISCOVERY"};
    return model_of(*type.shape);
  }

  static void add_notes(const Method& method, builtin::Operation& operation, DynamicData& sample) {
    operation.doc = method.doc;
    for (const Parameter& it : method.parameters) {
      if (!it.doc.empty()) operation.parameter_docs[it.name] = it.doc;
      if (it.write_sample == nullptr) continue;
      if (const DynamicData box = boxed(*it.shape, it.write_sample); box["value"].has_value())
        sample[it.name] = box["value"];
    }
  }

  static DynamicData parsed(const Property& property, const std::string& text, bool as_json) try {
    DynamicData box{box_for(*property.shape)};
    const DynamicType type = box["value"].type();
    if (!as_json && is_word(type)) {
      box["value"] = text;
    } else if (text != "null" || property.shape->kind != xtypes::Shape::Kind::optional) {
      box["value"] = DynamicData::from_json(type, text);
    }
    return box;
  } catch (const dds::core::InvalidArgumentError& error) {
    throw dds::rpc::RemoteInvalidArgumentError{
        fmt::format("the property '{}': {}", property.name, error.what())};
  }

  DomainParticipant participant() const { return service_.get_service_params().domain_participant(); }

  void require_all() const {
    if (level_ != Builtins::all)
      throw dds::rpc::RemoteUnsupportedError{
          "this service lets nobody change it; publish it with Builtins::all"};
  }

  void for_each_property(const std::function<void(Offer&, const Property&)>& visit) const {
    if (offers_ == nullptr) return;
    for (const auto offers = offers_->get(); const auto& object : offers->objects) {
      for (const Property& property : object->properties) visit(*object, property);
    }
  }

  void with_property(const std::string& name, const std::function<void(const Property&)>& action) const {
    bool is_found = false;
    for_each_property([&](Offer& offer, const Property& it) {
      if (it.name != name) return;
      is_found = true;
      const Offer::Visit visit{offer};
      action(it);
    });
    if (!is_found)
      throw dds::rpc::RemoteInvalidArgumentError{
          fmt::format("there is no property {}; 'properties' lists them", rtps::quote(name))};
  }

  dds::rpc::ServiceEndpoint service_;
  std::shared_ptr<const CurrentOffers> offers_;
  Builtins level_;
};

}  // namespace

const bool has_builtins = true;

Reflection builtins_of(const dds::rpc::ServiceEndpoint& service, std::shared_ptr<const CurrentOffers> offers,
                       Builtins level, std::function<std::string(const std::string&)> resolve) {
  using Text = const std::string&;
  const auto it = std::make_shared<BuiltinMethods>(service, std::move(offers), level);
  Reflection reflection;
  Reflector r{reflection};
  r.method("describe", [it] { return it->description(); });
  r.method("status", [it] { return it->status(); });
  r.method("is_running", [it] { return it->is_running(); });
  r.method("start", [it] { it->set_running(true); });
  r.method("stop", [it] { it->set_running(false); });
  r.method("resolve_name", std::move(resolve)).parameter("name");
  r.method("topics", [it] { return it->topics(); });
  r.method("properties", [it] { return it->properties(); });
  r.method("get_property", [it](Text name) { return it->get(name, false); }).parameter("name");
  r.method("get_property_json", [it](Text name) { return it->get(name, true); }).parameter("name");
  r.method("set_property", [it](Text name, Text value) { it->set(name, value, false); })
      .parameter("name")
      .parameter("value");
  r.method("set_property_json", [it](Text name, Text value) { it->set(name, value, true); })
      .parameter("name")
      .parameter("value");
  return reflection;
}

}  // namespace wirecall::detail
