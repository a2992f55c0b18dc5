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

/// Reads a profile from a DDS-XML or DDS4CCM file (DDS-RPC 7.10.1), or from a file of Fast DDS. `url` is
/// `file://path#name` or `path#name`; the name may be left out if the file has one profile or a default one.
/// Several paths may be given with `;` between them. `topic_name` is what `topic_filter` attributes are
/// matched against.
///
/// What the profile leaves out keeps wirecall's default, or the default of DDS if the path ends in
/// `?defaults=dds`. Settings that only tune another stack are skipped, and listed once on standard error. So
/// are those of the participant, but security is refused unless the path ends in `?participant=skip`.
///
/// Throws `dds::core::UnsupportedError` for a setting that changes which samples arrive and that wirecall
/// would not honour, and `InvalidArgumentError` for any other fault, with the file and the line.
QosProfile load_qos_profile(std::string_view url, std::string_view topic_name = {});

}  // namespace wirecall
