#pragma once

#include <string_view>

#include <wirecall/dds/qos.hpp>

namespace wirecall {

struct QosProfile {
  DataWriterQos writer{};
  DataReaderQos reader{};
  PublisherQos publisher{};
  SubscriberQos subscriber{};
};

/// Reads a profile from a DDS4CCM or DDS-XML file (DDS-RPC 7.10.1). `url` is `file://path#name` or
/// `path#name`; the name may be left out if the file has one profile or a default one. `topic_name` is what
/// `topic_filter` attributes are matched against. What the profile leaves out keeps its default.
///
/// Throws `dds::core::UnsupportedError` for what wirecall would not honour, and `InvalidArgumentError` for
/// any other fault, with the file and the line.
QosProfile load_qos_profile(std::string_view url, std::string_view topic_name = {});

}  // namespace wirecall
