#include "implied.hpp"

#include <utility>

#include <wirecall/cdr/detail/name_hash.hpp>

#include "output.hpp"
#include "ros.hpp"
#include "scopes.hpp"

// The run time finds an operation's types by their places in these, so the order of members is part of the
// contract: see rpc/include/wirecall/rpc/detail/operations.hpp.
namespace wirecall::idl {
namespace {

Value label_for(std::string_view name) {
  return Integer::of(static_cast<std::int32_t>(cdr::detail::name_hash(name)));
}

/// `name`, or with the first number after it that no member has (DDS-RPC 7.5.1.1.5).
std::string unused_name(const std::vector<Member>& members, const std::string& name,
                        std::string_view separator) {
  std::string candidate = name;
  for (int n = 1; std::ranges::count(members, candidate, &Member::name) != 0; ++n)
    candidate = fmt::format("{}{}{}", name, separator, n);
  return candidate;
}

class Synthesizer {
  using Kind = Declaration::Kind;

 public:
  Synthesizer(Model& model, Mapping mapping)
      : model_{model}, is_basic_{mapping == Mapping::basic}, implied_{mapping} {}

  Implied run() {
    // As an empty In does: the DDS that the Basic mapping is for may have no empty structs.
    for (Declaration& exception : model_.declarations) {
      if (implied_.mapping == Mapping::fastdds && exception.kind == Kind::exception) add_message(exception);
      if (!is_basic_ || exception.kind != Kind::exception || !exception.members.empty()) continue;
      exception.members.push_back({"dummy", common("UnusedMember"), exception.position});
      finish_members(exception);
    }
    for (const Model::Entry& entry : std::exchange(model_.order, {})) {
      origin_ = entry;
      const Declaration& declaration = *entry.declaration;
      if (declaration.kind == Kind::interface) add_interface(declaration);
      if (entry.is_own && !entry.is_forward) check_header(declaration);
      model_.order.push_back(entry);
      if (declaration.kind == Kind::exception && is_basic_)
        add_hash(flat_name(declaration) + "_Ex", declaration.scoped_name());
    }
    return std::move(implied_);
  }

 private:
  static void add_message(Declaration& exception) {
    exception.has_message = true;
    exception.members.insert(exception.members.begin(),
                             {.name = unused_name(exception.members, "message", "_"),
                              .type = {Type::Kind::string},
                              .position = exception.position,
                              .default_value = Value{exception.name}});
    for (Member& member : exception.members) member.id.reset();
    finish_members(exception);
  }

  Type common(std::string_view name) const {
    return Type::of(*std::ranges::find_if(
        model_.declarations, [&](const Declaration& it) { return it.is_builtin && it.name == name; }));
  }

  Member member(std::string name, Type type) const {
    return {std::move(name), std::move(type), origin_.declaration->position};
  }

  const Declaration& add(Declaration declaration) {
    declaration.scope = &module_of(*origin_.declaration);
    declaration.position = origin_.declaration->position;
    declaration.is_complete = true;
    finish_members(declaration);
    model_.order.push_back(
        {&model_.declarations.emplace_back(std::move(declaration)), false, origin_.is_own});
    return model_.declarations.back();
  }

  void add_hash(const std::string& stem, std::string_view hashed) {
    add({.kind = Kind::constant, .name = stem + "_Hash", .value = label_for(hashed)});
  }

  /// A union whose first branch is `unknown`, or in the Enhanced mapping a @Choice. Each option has its
  /// label.
  const Declaration& add_choice(const std::string& name, std::vector<Member> options,
                                const std::string& unknown, std::string_view unknown_type) {
    if (is_basic_) {
      options.insert(options.begin(), member(unused_name(options, unknown, "_"), common(unknown_type)))
          ->is_default = true;
      return add({.kind = Kind::union_, .name = name, .members = std::move(options)});
    }
    for (Member& option : options) {
      option.labels.clear();
      option.is_optional = true;
    }
    return add({.kind = Kind::structure,
                .name = name,
                .members = std::move(options),
                .extensibility = Extensibility::mutable_,
                .has_hashed_ids = true});
  }

  Member option(const std::string& name, const Declaration& type, Value label) const {
    Member result = member(name, Type::of(type));
    result.labels = {std::move(label)};
    return result;
  }

  const Declaration& add_parameters(const std::string& name, const Operation& operation,
                                    Member::Direction left_out) {
    std::vector<Member> members;
    std::ranges::copy_if(operation.parameters, std::back_inserter(members),
                         [&](const Member& it) { return it.direction != left_out; });
    if (left_out == Member::Direction::in && operation.result)
      members.push_back(member(unused_name(members, "return_", ""), *operation.result));
    if (members.empty() && is_basic_) members.push_back(member("dummy", common("UnusedMember")));
    return add({.kind = Kind::structure,
                .name = name,
                .members = std::move(members),
                .extensibility = operation.is_mutable ? Extensibility::mutable_ : Extensibility::final,
                .has_hashed_ids = operation.is_mutable});
  }

  void add_operation(const Declaration& interface, const Operation& operation) {
    if (operation.is_mutable && is_basic_) {
      throw Error{operation.position,
                  "the Basic mapping cannot change a signature (DDS-RPC 7.7.1.3); remove @mutable, or use "
                  "the Enhanced mapping"};
    }
    if (implied_.mapping == Mapping::fastdds && (operation.is_mutable || operation.is_feed))
      throw Error{operation.position,
                  "Fast DDS has no such @mutable or @feed operation; remove the annotation, or use the "
                  "Enhanced mapping"};
    const std::string stem = interface.name + "_" + operation.name;
    const Declaration& in = add_parameters(stem + "_In", operation, Member::Direction::out);
    const Declaration& out = add_parameters(stem + "_Out", operation, Member::Direction::in);
    std::vector<Member> outcomes{option("result", out, Integer{})};
    for (const Declaration* exception : operation.raises) {
      outcomes.push_back(option(
          (implied_.mapping == Mapping::fastdds ? exception->scoped_name("_") : lower_case(exception->name)) +
              "_ex",
          *exception, label_for(exception->scoped_name())));
    }
    implied_.operations[&operation] = {
        &interface, &in, &out,
        &add_choice(stem + "_Result", std::move(outcomes), "unknownEx", "UnknownException")};
    if (is_basic_) add_hash(stem, operation.name);
  }

  void add_interface(const Declaration& interface) {
    if (implied_.mapping == Mapping::ros2)
      throw Error{interface.position, "ROS 2 has no interfaces; write a .srv file, or use another mapping"};
    for (const Operation& operation : interface.operations) add_operation(interface, operation);

    // DDS-RPC 7.5.1.1.8 and 7.5.1.2.6.
    std::vector<const Declaration*> levels =
        is_basic_ ? std::vector<const Declaration*>{} : interface.ancestors();
    levels.push_back(&interface);
    std::vector<Member> calls;
    std::vector<Member> returns;
    for (const Declaration* level : levels) {
      for (const Operation& operation : level->operations) {
        calls.push_back(
            option(operation.name, *implied_.operations[&operation].in, label_for(operation.name)));
        returns.push_back(
            option(operation.name, *implied_.operations[&operation].result, label_for(operation.name)));
      }
    }
    if (!is_basic_)
      returns.push_back(member(unused_name(returns, "remoteEx", "_"), common("RemoteExceptionCode_t")));

    const auto add_topic_type = [&](const std::string& role, const char* choice_name,
                                    std::vector<Member> options) {
      const std::string name = interface.name + "_" + role;
      const Declaration& choice = add_choice(is_basic_ ? interface.name + choice_name : name,
                                             std::move(options), "unknownOp", "UnknownOperation");
      if (!is_basic_) return &choice;
      return &add({.kind = Kind::structure,
                   .name = name,
                   .members = {member("header", common(role + "Header")), member("data", Type::of(choice))}});
    };
    implied_.interfaces[&interface] = {add_topic_type("Request", "_Call", std::move(calls)),
                                       add_topic_type("Reply", "_Return", std::move(returns))};
  }

  // DDS-RPC 7.3.1.4.
  void check_header(const Declaration& type) const {
    if (!type.service.is_request_type && !type.service.is_reply_type) return;
    const char* header = type.service.is_request_type ? "RequestHeader" : "ReplyHeader";
    const std::vector<const Member*> members = type.all_members();
    const Declaration* first = members.empty() || members.front()->name != "header"
                                   ? nullptr
                                   : members.front()->type.resolved().declaration;
    if ((first != nullptr && first->is_builtin && first->name == header) == is_basic_) return;
    throw Error{
        type.position,
        fmt::format(
            "in this mapping the type must {}begin with 'dds::rpc::{} header'; change that, or the mapping",
            is_basic_ ? "" : "not ", header)};
  }

  Model& model_;
  bool is_basic_;
  Implied implied_;
  Model::Entry origin_{};
};

}  // namespace

Implied add_implied_types(Model& model, Mapping mapping) {
  if (mapping == Mapping::ros2) std::ranges::for_each(model.declarations, use_long_characters);
  return Synthesizer{model, mapping}.run();
}

}  // namespace wirecall::idl
