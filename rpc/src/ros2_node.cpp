#include <wirecall/ros2.hpp>
#include <wirecall/rpc/detail/ros2_names.hpp>

#include "entity_core.hpp"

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

class Ros2NodeCore final : UntypedWriter {
 public:
  Ros2NodeCore(const DomainParticipant& participant, std::string name,
               std::optional<Ros2Node::Release> release)
      : UntypedWriter{participant,
                      "ros_discovery_info",
                      {.durability = Durability::transient_local, .history = History::keep_last(1)},
                      Ros2Graph<16>::type()},
        name_{std::move(name)},
        release_{release} {
    if (const auto lock = core().node().lock(); !release) writer().select_readers(&is_for_its_release);
    publish();
  }

  void add(EntityCore& entity) {
    if (&entity.node() != &core().node())
      throw dds::core::InvalidArgumentError{
          "the entity is of another participant than the node; give both the same"};
    const rtps::Guid reader = entity.reader()->guid();
    const auto sibling = writer_of(entity, nullptr);
    const std::scoped_lock lock{mutex_};
    if (sibling != nullptr) endpoints_.emplace(reader, sibling->guid());
    publish();
  }

 private:
  using Release = Ros2Node::Release;

  /// The history keeps the last message in each layout, as if the layouts were instances.
  static rtps::KeyHash instance_for(Release release) { return {static_cast<std::uint8_t>(release)}; }

  // Type hashes came with the same release as the new layout.
  static bool is_for_its_release(const discovery::EndpointData& reader, const rtps::Change& change) {
    return change.instance == instance_for(ros2::has_type_hash(reader) ? Release::later : Release::humble);
  }

  WriterCore& writer() const { return static_cast<WriterCore&>(core()); }

  void publish() {
    if (release_ != Release::later) publish_as<Ros2Graph<24>>(Release::humble);
    if (release_ != Release::humble) publish_as<Ros2Graph<16>>(Release::later);
  }

  template <class Graph>
  void publish_as(Release release) {
    const std::size_t cut = name_.rfind('/');
    typename Graph::NodeInfo node{name_.substr(0, std::max<std::size_t>(cut, 1)), name_.substr(cut + 1)};
    for (const auto& [reader, writer] : endpoints_) {
      node.readers.push_back(Graph::gid_of(reader));
      node.writers.push_back(Graph::gid_of(writer));
    }
    const typename Graph::Info info{Graph::gid_of({core().guid().prefix, rtps::EntityId::participant}),
                                    {std::move(node)}};
    rtps::Change change =
        WriterCore::prepare(&info, Graph::type(), writer().representation(), core().node().limits());
    change.instance = instance_for(release);
    writer().send(std::move(change));
  }

  const std::string name_;
  const std::optional<Release> release_;
  std::mutex mutex_;
  std::map<rtps::Guid, rtps::Guid> endpoints_;
};

}  // namespace detail

Ros2Node::Ros2Node(const DomainParticipant& participant, std::string_view name, Release release)
    : Handle{std::make_shared<detail::Ros2NodeCore>(
          participant, detail::ros2::absolute_name("the node's name", name), release)} {}

Ros2Node::Ros2Node(const DomainParticipant& participant, std::string_view name)
    : Handle{std::make_shared<detail::Ros2NodeCore>(
          participant, detail::ros2::absolute_name("the node's name", name), std::nullopt)} {}

void Ros2Node::add(const dds::rpc::RPCEntity& entity) { core().add(*detail::Access::core(entity)); }

}  // namespace wirecall
