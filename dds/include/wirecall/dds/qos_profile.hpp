#pragma once

#include <string_view>

#include <wirecall/dds/qos.hpp>

namespace wirecall {

struct QosProfile {
  DataWriterQos writer;
  DataReaderQos reader;
  PublisherQos publisher;
  SubscriberQos subscriber;
};

QosProfile load_qos_profile(std::string_view url, std::string_view topic_name = {});

}  // namespace wirecall
