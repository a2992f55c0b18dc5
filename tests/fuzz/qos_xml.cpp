// QoS profile files.

#include <sys/mman.h>
#include <unistd.h>

#include <wirecall/dds/errors.hpp>
#include <wirecall/dds/qos_profile.hpp>

#include "idl/idl.hpp"
#include "target.hpp"

namespace wirecall::fuzz {
namespace {

void take_profile(Bytes input) {
  static const int file = ::memfd_create("profile", MFD_CLOEXEC);
  require(::ftruncate(file, 0) == 0 && ::pwrite(file, input.data(), input.size(), 0) == std::ssize(input),
          "cannot write");
  for (const char* name : {"", "#Images"}) {
    try {
      load_qos_profile("/proc/self/fd/" + std::to_string(file) + name, "Topic");
    } catch (const dds::core::Exception& error) {
      require(std::string_view{error.what()}.find('\x1b') == std::string_view::npos,
              "an escape reached the terminal");
    }
  }
}

std::vector<Buffer> profile_seeds() {
  return {from_text(idl::read_file(TESTS_FOLDER "/profiles/camera.xml").value()), from_text(R"(
    <qos_profile name="Images"><datawriter_qos topic_filter="T*">
      <reliability><kind>RELIABLE_RELIABILITY_QOS</kind><max_blocking_time>DURATION_INFINITY</max_blocking_time></reliability>
      <durability><kind>TRANSIENT_LOCAL_DURABILITY_QOS</kind></durability>
      <user_data><valueB64>AQL/</valueB64></user_data><ownership><kind>SHARED_OWNERSHIP_QOS</kind></ownership>
    </datawriter_qos><datareader_qos><user_data><value>1,0x2</value></user_data></datareader_qos></qos_profile>)")};
}

}  // namespace

const Target qos_xml{"qos", &take_profile, &profile_seeds};

}  // namespace wirecall::fuzz
