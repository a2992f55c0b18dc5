#pragma once

#include <wirecall/ros2.hpp>

// Entities whose types are known only by their TypeSupport.
namespace wirecall::detail::ros2 {

class AnyWriter : public UntypedWriter {
 public:
  explicit AnyWriter(std::nullptr_t) {}
  AnyWriter(const Publisher& publisher, const Topic& topic, const DataWriterQos& qos, const TypeSupport& type)
      : UntypedWriter{publisher, topic, qos, type} {}
  using UntypedWriter::write_untyped;
};

class AnyReader : public UntypedReader {
 public:
  explicit AnyReader(std::nullptr_t) {}
  AnyReader(const Subscriber& subscriber, const Topic& topic, const DataReaderQos& qos,
            const TypeSupport& type)
      : UntypedReader{subscriber, topic, qos, type} {}
  using UntypedReader::fetch;
};

class AnyRequester : public UntypedRequester {
 public:
  AnyRequester(Ros2Node node, const std::string& name, const ServiceTypes& types)
      : UntypedRequester{
            dds::rpc::RequesterParams{}.domain_participant(node.participant()).service_name(name),
            types,
            {}} {
    node.add(*this);
  }
  using UntypedRequester::timeout;

  /// `target` is the request reader of the only server to go to.
  std::shared_ptr<Outcome> call(const void* request, Duration max_wait,
                                const std::optional<dds::GUID_t>& target = {}) {
    CallSettings settings;
    settings.options.timeout = max_wait;
    settings.target = target;
    return call_with(request, settings);
  }
};

/// It starts out disabled. Each request is handled on the participant's listener thread.
class AnyReplier : public UntypedReplier {
 public:
  using Handler =
      std::function<void(const std::shared_ptr<void>& request, const dds::SampleIdentity& identity)>;

  AnyReplier(const Ros2Node& node, const std::string& name, const ServiceTypes& types, Handler handler)
      : UntypedReplier{dds::rpc::ReplierParams{}
                           .domain_participant(node.participant())
                           .service_name(name)
                           .enabled(false),
                       types, [&types, handler = std::move(handler)](const EntityPointer& entity) {
                         const std::shared_ptr<void> request = types.request.make();
                         Selection oldest;
                         dds::SampleInfo info;
                         if (!Inbox{*entity}.fetch(oldest, {}, request.get(), info)) return false;
                         handler(request, info.identity);
                         return true;
                       }} {}
  using UntypedReplier::send;

  void open_in(Ros2Node node) {
    enable();
    node.add(*this);
  }
};

}  // namespace wirecall::detail::ros2
