#include <fmt/core.h>

#include <wirecall/dds/detail/writer_core.hpp>
#include <wirecall/rpc/detail/ros2_names.hpp>

#include "untyped.hpp"

namespace wirecall {
namespace detail {

/// The messages of rmw_dds_common. A Gid is a GUID, padded with zeros to that size.
template <std::size_t GidSize>
struct Ros2Graph {
  struct Gid {
    std::array<std::uint8_t, GidSize> data{};

    friend constexpr auto describe(Type<Gid>) {
      return structure("rmw_dds_common::msg::dds_::Gid_", member("data", &Gid::data));
    }
  };

  struct NodeInfo {
    std::string name_space;
    std::string name;
    std::vector<Gid> readers{};
    std::vector<Gid> writers{};

    friend constexpr auto describe(Type<NodeInfo>) {
      return structure("rmw_dds_common::msg::dds_::NodeEntitiesInfo_",
                       member("node_namespace", &NodeInfo::name_space).bound(256),
                       member("node_name", &NodeInfo::name).bound(256),
                       member("reader_gid_seq", &NodeInfo::readers),
                       member("writer_gid_seq", &NodeInfo::writers));
    }
  };

  struct Info {
    Gid gid;
    std::vector<NodeInfo> nodes;

    friend constexpr auto describe(Type<Info>) {
      return structure("rmw_dds_common::msg::dds_::ParticipantEntitiesInfo_", member("gid", &Info::gid),
                       member("node_entities_info_seq", &Info::nodes));
    }
  };

  static Gid gid_of(const rtps::Guid& guid) {
    Gid gid;
    std::ranges::copy(guid.octets(), gid.data.begin());
    return gid;
  }

  // Releases spell the type in ways that would not be assignable, so it goes by its name.
  static const TypeSupport& type() {
    static constexpr CompiledType<Info> without_shape = [] {
      CompiledType<Info> it;
      it.shape = nullptr;
      return it;
    }();
    return without_shape;
  }
};

namespace {

using Release = Ros2Node::Release;

/// That of the later layout. Humble has no hashes.
constexpr std::string_view graph_hash =
    "RIHS01_91a0593bacdcc50ea9bdcf849a938b128412cc1ea821245c663bcd26f83c295e";

/// The history keeps the last message in each layout, as if the layouts were instances.
rtps::KeyHash instance_for(Release release) { return {static_cast<std::uint8_t>(release)}; }

/// Gives each reader the layout of its release. Type hashes came with the same release as the later layout.
class ReleaseTailor final : public Tailor {
 public:
  rtps::SharedChange fit(const rtps::SharedChange& change, const discovery::EndpointData& reader) override {
    const Release release = ros2::has_type_hash(reader) ? Release::later : Release::humble;
    return change->instance == instance_for(release) ? change : nullptr;
  }
};

}  // namespace

class Ros2NodeCore final : UntypedWriter {
 public:
  Ros2NodeCore(const DomainParticipant& participant, std::string name, std::optional<Release> release)
      : UntypedWriter{participant,
                      "ros_discovery_info",
                      {.durability = Durability::transient_local,
                       .history = History::keep_last(1),
                       .user_data = ros2::with_type_hash(release == Release::humble ? "" : graph_hash)},
                      Ros2Graph<16>::type()},
        participant_{participant},
        name_{std::move(name)},
        release_{release} {
    if (const auto lock = core().node().lock(); !release)
      writer().set_tailor(std::make_unique<ReleaseTailor>());
    publish();
  }

  const DomainParticipant& participant() const { return participant_; }
  const std::string& name() const { return name_; }

  /// An endpoint may be null.
  void add(std::initializer_list<std::shared_ptr<EndpointCore>> endpoints) {
    const std::scoped_lock lock{mutex_};
    for (const std::shared_ptr<EndpointCore>& endpoint : endpoints) {
      if (endpoint == nullptr) continue;
      if (&endpoint->node() != &core().node())
        throw dds::core::InvalidArgumentError{
            "the entity is of another participant than the node; give both the same"};
      endpoints_.insert(endpoint->guid());
    }
    forget_closed();
    publish();
  }

 private:
  WriterCore& writer() const { return static_cast<WriterCore&>(core()); }

  // ROS 2 shows only endpoints that discovery knows too, so a closed one may stay listed until the next
  // change.
  void forget_closed() {
    const auto lock = core().node().lock();
    const auto& known = core().node().discovery().endpoints().entries();
    std::erase_if(endpoints_, [&](const rtps::Guid& guid) { return !known.contains(guid); });
  }

  void publish() {
    if (release_ != Release::later) publish_as<Ros2Graph<24>>(Release::humble);
    if (release_ != Release::humble) publish_as<Ros2Graph<16>>(Release::later);
  }

  template <class Graph>
  void publish_as(Release release) {
    const std::size_t cut = name_.rfind('/');
    typename Graph::NodeInfo node{name_.substr(0, std::max<std::size_t>(cut, 1)), name_.substr(cut + 1)};
    for (const rtps::Guid& guid : endpoints_)
      (rtps::is_writer(guid.entity) ? node.writers : node.readers).push_back(Graph::gid_of(guid));
    const typename Graph::Info info{Graph::gid_of({core().guid().prefix, rtps::EntityId::participant}),
                                    {std::move(node)}};
    rtps::Change change =
        WriterCore::prepare(&info, Graph::type(), writer().representation(), core().node().limits());
    change.instance = instance_for(release);
    writer().send(std::move(change));
  }

  const DomainParticipant participant_;
  const std::string name_;
  const std::optional<Release> release_;
  std::mutex mutex_;
  std::set<rtps::Guid> endpoints_;
};

namespace ros2 {
namespace {

Topic topic_for(const Ros2Node& node, std::string_view name, const TypeSupport& type) {
  if (type.default_representation != cdr::Representation::xcdr1 || type.is_keyed) {
    throw dds::core::UnsupportedError{fmt::format(
        "ROS 2 cannot have the type {}; use one that is final and has no keys or optional members",
        type.name)};
  }
  Topic topic{"rt" + node.resolve(name)};
  topic.type_name = type_name(type.name);
  return topic;
}

template <class Any, class Qos>
std::shared_ptr<EndpointCore> open(const Ros2Node& node, std::string_view topic, Qos qos,
                                   const MessageType& type) {
  qos.user_data = with_type_hash(type.hash, qos.user_data);
  const Any endpoint{node.participant(), topic_for(node, topic, type.support), qos, type.support};
  Access::core(node)->add({Access::core(endpoint)});
  return Access::core(endpoint);
}

}  // namespace

std::vector<std::uint8_t> with_type_hash(std::string_view hash, const std::vector<std::uint8_t>& own) {
  const std::string entry = hash.empty() ? "" : fmt::format("typehash={};", hash);
  std::vector<std::uint8_t> data{entry.begin(), entry.end()};
  data.insert(data.end(), own.begin(), own.end());
  return data;
}

std::shared_ptr<EndpointCore> open_writer(const Ros2Node& node, std::string_view topic, DataWriterQos qos,
                                          const MessageType& type) {
  if (qos.representation.value_or(cdr::Representation::xcdr1) != cdr::Representation::xcdr1)
    throw dds::core::UnsupportedError{"DATA_REPRESENTATION: ROS 2 has only XCDR1; leave the policy unset"};
  return open<AnyWriter>(node, topic, std::move(qos), type);
}

std::shared_ptr<EndpointCore> open_reader(const Ros2Node& node, std::string_view topic, DataReaderQos qos,
                                          const MessageType& type) {
  return open<AnyReader>(node, topic, std::move(qos), type);
}

}  // namespace ros2
}  // namespace detail

Ros2Node::Ros2Node(const DomainParticipant& participant, std::string_view name, Release release)
    : Handle{std::make_shared<detail::Ros2NodeCore>(
          participant, detail::ros2::absolute_name("the node's name", name), release)} {}

Ros2Node::Ros2Node(const DomainParticipant& participant, std::string_view name)
    : Handle{std::make_shared<detail::Ros2NodeCore>(
          participant, detail::ros2::absolute_name("the node's name", name), std::nullopt)} {}

DomainParticipant Ros2Node::participant() const { return core().participant(); }

std::string Ros2Node::resolve(std::string_view name) const {
  const std::string& own = core().name();
  const bool is_private = name == "~" || name.starts_with("~/");
  const std::string_view base = name.starts_with('/') ? std::string_view{}
                                : is_private          ? std::string_view{own}
                                                      : std::string_view{own}.substr(0, own.rfind('/') + 1);
  return detail::ros2::absolute_name("the name", fmt::format("{}{}", base, name.substr(is_private ? 1 : 0)));
}

void Ros2Node::add(const dds::rpc::RPCEntity& entity) {
  detail::EntityCore& added = *detail::Access::core(entity);
  core().add({detail::reader_of(added, nullptr), detail::writer_of(added, nullptr)});
}

}  // namespace wirecall
