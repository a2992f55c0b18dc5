// The six services and the topic through which ROS 2 reaches a node's parameters.

#include <list>
#include <span>

#include <fmt/core.h>

#include <wirecall/objects/detail/boxed.hpp>
#include <wirecall/ros2/parameters.hpp>
#include <wirecall/rtps/detail/log.hpp>

#include "parameter_values.hpp"
#include "untyped.hpp"

namespace wirecall {
namespace detail::ros2 {

/// A property, or a member of one that is a struct. ROS 2 names such a member with dots.
struct Leaf {
  /// Its place in a box of its property.
  template <class Place>
  Place in(Place& box, std::size_t depth = 0) const {
    Place part = box[path[depth]];
    return depth + 1 == path.size() ? part : in(part, depth + 1);
  }

  const Property* property;
  std::vector<std::string> path;
  DynamicType type;
  bool is_optional;
};

namespace {

/// Whether the name is within `depth` levels below the prefix. A depth of zero has no limit.
bool is_listed(std::string_view name, std::string_view prefix, std::uint64_t depth) {
  if (name == prefix) return true;
  if (!prefix.empty() && (!name.starts_with(prefix) || name[prefix.size()] != '.')) return false;
  name.remove_prefix(prefix.empty() ? 0 : prefix.size() + 1);
  return depth == 0 || std::cmp_less(std::ranges::count(name, '.'), depth);
}

}  // namespace

class ParameterServices {
 public:
  ParameterServices(const Ros2Node& node, Reflection reflection)
      : node_{node},
        reflection_{std::move(reflection)},
        events_{node.publisher<ParameterEvent>("/parameter_events", Ros2Qos{.depth = 64})} {
    reflection_.complete();
    for (const Property& property : reflection_.properties)
      add_leaves(property.name, {&property, {}, box_for(*property.shape), false});
    serve("get_parameters", &ParameterServices::get);
    serve("get_parameter_types", &ParameterServices::types);
    serve("describe_parameters", &ParameterServices::describe);
    serve("list_parameters", &ParameterServices::list);
    serve("set_parameters", &ParameterServices::set);
    serve("set_parameters_atomically", &ParameterServices::set_atomically);
  }

  void open() {
    for (AnyReplier& replier : repliers_) replier.open_in(node_);
  }

  void close() {
    for (AnyReplier& replier : repliers_) replier.close();
  }

 private:
  template <class Request, class Reply>
  void serve(const std::string& name, Reply (ParameterServices::*answer)(const Request&)) {
    const auto handle = [this, answer, index = repliers_.size()](const std::shared_ptr<void>& request,
                                                                 const dds::SampleIdentity& identity) {
      const Reply reply = (this->*answer)(*static_cast<const Request*>(request.get()));
      repliers_[index].send(&reply, identity);
    };
    repliers_.emplace_back(node_, node_.resolve("~/" + name), service_types_for<Request, Reply>, handle);
  }

  /// `outer` is a box or a struct within one.
  void add_leaves(const std::string& name, const Leaf& outer) {
    for (const DynamicMember& member : outer.type.members()) {
      Leaf leaf{outer.property, outer.path, member.type, member.optional};
      leaf.path.push_back(member.name);
      const std::string own_name = outer.path.empty() ? name : name + "." + member.name;
      if (member.type.kind() == TypeKind::structure && !member.optional && !member.external) {
        add_leaves(own_name, leaf);
      } else if (!leaves_.emplace(own_name, std::move(leaf)).second) {
        throw dds::core::InvalidArgumentError{
            fmt::format("the object has two properties '{}'; rename one", name)};
      }
    }
  }

  static DynamicData box_of(const Property& property) { return boxed(*property.shape, property.get); }

  // ROS 2 has no way to report an error here, so a getter that throws gives no value.
  ParameterValue value_of(const std::string& name) const try {
    const auto found = leaves_.find(name);
    if (found == leaves_.end()) return {};
    const DynamicData box = box_of(*found->second.property);
    return to_parameter(found->second.in<const DynamicView>(box));
  } catch (const std::exception&) {
    return {};
  }

  GetReply get(const GetRequest& request) {
    GetReply reply;
    for (const std::string& name : request.names) reply.values.push_back(value_of(name));
    return reply;
  }

  TypesReply types(const TypesRequest& request) {
    TypesReply reply;
    for (const std::string& name : request.names) reply.types.push_back(value_of(name).type);
    return reply;
  }

  DescribeReply describe(const DescribeRequest& request) {
    DescribeReply reply;
    for (const std::string& name : request.names) {
      Descriptor& it = reply.descriptors.emplace_back(Descriptor{name});
      const auto found = leaves_.find(name);
      if (found == leaves_.end()) continue;
      const Leaf& leaf = found->second;
      it.type = static_cast<std::uint8_t>(parameter_type_of(leaf.type));
      it.description = leaf.property->doc;
      it.additional_constraints = "Its type in IDL is " + leaf.type.name() + ".";
      it.read_only = leaf.property->set == nullptr;
    }
    return reply;
  }

  ListReply list(const ListRequest& request) {
    const std::vector<std::string> prefixes =
        request.prefixes.empty() ? std::vector<std::string>{""} : request.prefixes;
    ListResult result;
    for (const auto& entry : leaves_) {
      const std::string& name = entry.first;
      if (std::ranges::none_of(prefixes,
                               [&](const std::string& it) { return is_listed(name, it, request.depth); }))
        continue;
      result.names.push_back(name);
      const std::string parent = name.substr(0, name.rfind('.'));
      if (parent != name && std::ranges::count(result.prefixes, parent) == 0)
        result.prefixes.push_back(parent);
    }
    return {std::move(result)};
  }

  SetReply set(const SetRequest& request) {
    SetReply reply;
    for (const NamedValue& parameter : request.parameters) reply.results.push_back(apply({&parameter, 1}));
    return reply;
  }

  SetAtomicallyReply set_atomically(const SetAtomicallyRequest& request) {
    return {apply(request.parameters)};
  }

  struct Change {
    const Property* property;
    DynamicData before;
    DynamicData after;
  };

  /// Throws if the parameter cannot have that value.
  void plan(const NamedValue& parameter, std::list<Change>& changes) const {
    const auto found = leaves_.find(parameter.name);
    if (found == leaves_.end()) throw dds::core::InvalidArgumentError{"the node has no such parameter"};
    const Leaf& leaf = found->second;
    if (leaf.property->set == nullptr) throw dds::core::InvalidArgumentError{"it is read-only"};
    auto change = std::ranges::find(changes, leaf.property, &Change::property);
    if (change == changes.end()) {
      const DynamicData now = box_of(*leaf.property);
      change = changes.insert(change, {leaf.property, now, now});
    }
    auto place = leaf.in<DynamicRef>(change->after);
    leaf.is_optional&& ParameterType{parameter.value.type} == ParameterType::not_set
        ? place.reset()
        : assign(place, parameter.value);
  }

  /// Sets all or none. If a setter refuses its value, those before it are given their old values again.
  SetResult apply(std::span<const NamedValue> parameters) {
    std::list<Change> changes;
    std::list<const Change*> done;
    std::string_view culprit;
    try {
      for (const NamedValue& parameter : parameters) {
        culprit = parameter.name;
        plan(parameter, changes);
      }
      for (const Change& change : changes) {
        culprit = change.property->name;
        set_from_box(*change.property, change.after);
        done.push_front(&change);
      }
    } catch (const std::exception& error) {
      return {false, fmt::format("{} was not set: {}{}", rtps::quote(culprit), error.what(), undo(done))};
    }
    ParameterEvent event{Time::now(), node_.resolve("~")};
    for (const NamedValue& parameter : parameters)
      event.changed_parameters.push_back({parameter.name, value_of(parameter.name)});
    if (!parameters.empty()) events_.write(event);
    return {true};
  }

  /// `done` has the latest first. It returns what could not be undone.
  static std::string undo(const std::list<const Change*>& done) {
    std::string failures;
    for (const Change* const change : done) {
      try {
        set_from_box(*change->property, change->before);
      } catch (const std::exception& error) {
        failures += fmt::format("; '{}' keeps its new value: {}", change->property->name, error.what());
      }
    }
    return failures;
  }

  const Ros2Node node_;
  Reflection reflection_;
  std::map<std::string, Leaf> leaves_;
  DataWriter<ParameterEvent> events_;
  std::vector<AnyReplier> repliers_;
};

}  // namespace detail::ros2

std::shared_ptr<detail::ros2::ParameterServices> Ros2Parameters::open(const Ros2Node& node,
                                                                      detail::Reflection reflection) {
  auto services =
      detail::keep_open(std::make_shared<detail::ros2::ParameterServices>(node, std::move(reflection)));
  services->open();
  return services;
}

}  // namespace wirecall
