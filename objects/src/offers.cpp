// What objects offer, and the types that it implies (DDS-RPC 7.5.1.2).

#include <set>

#include <fmt/core.h>

#include <wirecall/rpc/headers.hpp>
#include <wirecall/xtypes/detail/shape_reader.hpp>

#include "published.hpp"

namespace wirecall::detail {
namespace {

class ImpliedTypes {
 public:
  ImpliedTypes(xtypes::Model& model, const std::string& service)
      : model_{model}, shapes_{model}, stem_{type_stem_of(service)} {}

  xtypes::Declaration& choice(std::string_view name) {
    xtypes::Declaration& it = structure(name);
    it.extensibility = cdr::Extensibility::mutable_;
    it.has_hashed_ids = true;
    return it;
  }

  static void add_option(xtypes::Declaration& choice, const std::string& name, xtypes::Type type) {
    choice.members.push_back(
        {.name = name, .type = std::move(type), .id = hashed_member_id(name), .is_optional = true});
  }

  xtypes::Type type_of(const xtypes::Shape& shape) { return shapes_.member(shape, {}).type; }

  xtypes::Type in_of(const Method& method) {
    xtypes::Declaration& in = structure(method.name + "_In");
    for (const Parameter& it : method.parameters) {
      if (it.is_sent()) add_member(in, it.name, *it.shape);
    }
    return xtypes::Type::of(in);
  }

  xtypes::Type result_of(const Method& method, const Exceptions::List& exceptions) {
    xtypes::Declaration& out = structure(method.name + "_Out");
    for (const std::size_t index : places_in_out(method)) {
      const bool is_parameter = index < method.parameters.size();
      add_member(out, is_parameter ? method.parameters[index].name : "return_",
                 *(is_parameter ? method.parameters[index].shape : method.result));
    }
    xtypes::Declaration& result = choice(method.name + "_Result");
    add_option(result, "result", xtypes::Type::of(out));
    for (const Exceptions::Entry& exception : *exceptions)
      add_option(result, exception.member, type_of(*exception.shape));
    add_option(result, "message", {xtypes::Type::Kind::string});
    return xtypes::Type::of(result);
  }

 private:
  xtypes::Declaration& structure(std::string_view name) {
    return model_.add(xtypes::Declaration::Kind::structure, fmt::format("{}_{}", stem_, name));
  }

  void add_member(xtypes::Declaration& type, std::string_view name, const xtypes::Shape& shape) {
    type.members.push_back(
        shapes_.member(shape, {.name = name, .id = static_cast<cdr::detail::MemberId>(type.members.size())}));
  }

  xtypes::Model& model_;
  xtypes::ShapeReader shapes_;
  std::string stem_;
};

[[noreturn]] void throw_clash(const std::string& service, std::string_view what, const std::string& name) {
  throw dds::core::PreconditionNotMetError{
      fmt::format("'{}' would have the {} '{}' twice; rename one, or publish it under another name", service,
                  what, name)};
}

}  // namespace

std::string type_stem_of(const std::string& service) {
  std::string stem = service.substr(service.rfind('/') + 1, 80);
  std::ranges::replace_if(stem, [](char c) { return !xtypes::is_identifier(std::string{'a', c}); }, '_');
  return xtypes::is_identifier(stem) && stem.front() != '_' ? stem : "Service" + stem;
}

std::vector<std::size_t> places_in_out(const Method& method) {
  using enum Parameter::Direction;
  std::vector<std::size_t> places;
  std::optional<std::size_t> last;
  if (method.result != nullptr) last = method.parameters.size();
  for (std::size_t i = 0; i < method.parameters.size(); ++i) {
    const Parameter::Direction direction = method.parameters[i].direction;
    if (direction == result) last = i;
    if (direction == out || direction == inout) places.push_back(i);
  }
  if (last) places.push_back(*last);
  return places;
}

Offers::Offers(std::vector<std::shared_ptr<Offer>> all, Exceptions::List registered,
               const std::string& service)
    : objects{std::move(all)}, exceptions{std::move(registered)} {
  struct Types {
    xtypes::Model model;
    xtypes::Type request;
    xtypes::Type reply;
  };
  const auto types = std::make_shared<Types>();
  ImpliedTypes implied{types->model, service};
  xtypes::Declaration& calls = implied.choice("Request");
  xtypes::Declaration& returns = implied.choice("Reply");
  std::set<std::string> properties;
  for (const auto& object : objects) {
    for (const Method& method : object->methods) {
      const cdr::detail::MemberId id = hashed_member_id(method.name);
      if (id == remote_exception_id ||
          !methods.try_emplace(id, Entry{object.get(), &method, places_in_out(method)}).second)
        throw_clash(service, "method", method.name);
      ImpliedTypes::add_option(calls, method.name, implied.in_of(method));
      ImpliedTypes::add_option(returns, method.name, implied.result_of(method, exceptions));
    }
    for (const Property& property : object->properties) {
      if (!properties.insert(property.name).second) throw_clash(service, "property", property.name);
    }
    std::ranges::copy_if(object->interfaces, std::back_inserter(interfaces),
                         [&](const std::string& it) { return std::ranges::count(interfaces, it) == 0; });
  }
  ImpliedTypes::add_option(returns, "remoteEx", implied.type_of(*shape_of<dds::rpc::RemoteExceptionCode_t>));
  types->request = xtypes::Type::of(calls);
  types->reply = xtypes::Type::of(returns);
  request = {types, &types->request};
  reply = {types, &types->reply};
}

Offer::Visit::Visit(Offer& offer) : offer_{offer} {
  const std::scoped_lock lock{offer.mutex_};
  if (offer.is_withdrawn_)
    throw dds::rpc::RemoteUnknownOperationError{"the object has just been unpublished"};
  offer.visitors_.push_back(std::this_thread::get_id());
}

Offer::Visit::~Visit() {
  const std::scoped_lock lock{offer_.mutex_};
  offer_.visitors_.erase(std::ranges::find(offer_.visitors_, std::this_thread::get_id()));
  offer_.visit_ended_.notify_all();
}

void Offer::withdraw() {
  std::unique_lock lock{mutex_};
  is_withdrawn_ = true;
  // A method may unpublish its own object.
  visit_ended_.wait(lock, [&] {
    return std::ranges::count(visitors_, std::this_thread::get_id()) == std::ssize(visitors_);
  });
}

}  // namespace wirecall::detail
