#pragma once

#include <fstream>

#include <gmock/gmock.h>

#include <wirecall/dds/errors.hpp>
#include <wirecall/dds/qos_profile.hpp>

#include "common/main.hpp"

namespace wirecall::test {

using dds::core::InvalidArgumentError;
using dds::core::UnsupportedError;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

class Profiles : public testing::Test {
 protected:
  ~Profiles() override { std::remove(path_.c_str()); }

  QosProfile load(const std::string& bytes, const std::string& name = "",
                  const std::string& topic = "") const {
    std::ofstream{path_, std::ios::binary} << bytes;
    return load_qos_profile("file://" + path_ + name, topic);
  }

  /// A DDS4CCM file whose writer has these policies on its second line.
  static std::string writer_with(const std::string& policies) {
    return "<dds><qos_profile name='P'><datawriter_qos>\r\n" + policies +
           "</datawriter_qos></qos_profile></dds>";
  }

  const std::string path_ = testing::TempDir() + unique_name("qos") + ".xml";
};

}  // namespace wirecall::test
