// Cyclone DDS. The server replies from its listener, and the client waits on a waitset.

#include <unistd.h>

#include <cstdlib>
#include <optional>

#include <dds/dds.h>

#include "blob.h"
#include "harness.hpp"

namespace bench {
namespace {

constexpr const char* tuning =
    "<General><MaxMessageSize>65500B</MaxMessageSize><MaxRexmitMessageSize>65500B</MaxRexmitMessageSize>"
    "<FragmentSize>62000B</FragmentSize></General>"
    "<Internal><Watermarks><WhcHigh>16MB</WhcHigh><WhcHighInit>16MB</WhcHighInit><WhcAdaptive>false</"
    "WhcAdaptive></Watermarks>"
    "<SocketReceiveBufferSize max='4MB'/><NackDelay>0ms</NackDelay>"
    "<HeartbeatInterval min='1ms' minsched='5ms'>5ms</HeartbeatInterval></Internal>";

dds_entity_t checked(dds_entity_t result) {
  require(result >= 0, dds_strretcode(result));
  return result;
}

struct Endpoints {
  Endpoints(std::uint32_t domain, const char* written, const char* read) {
    keep_large_blocks();
    const char* const confinement = std::getenv("CYCLONEDDS_URI");
    const std::string settings = confinement != nullptr ? std::string{tuning} + confinement : tuning;
    if (!keeps_defaults()) checked(dds_create_domain(domain, settings.c_str()));
    participant = checked(dds_create_participant(domain, nullptr, nullptr));
    dds_qos_t* const qos = dds_create_qos();
    dds_qset_reliability(qos, DDS_RELIABILITY_RELIABLE, DDS_SECS(10));
    dds_qset_history(qos, DDS_HISTORY_KEEP_ALL, 0);
    const auto topic = [&](const char* name) {
      return checked(dds_create_topic(participant, &Blob_desc, name, qos, nullptr));
    };
    writer = checked(dds_create_writer(participant, topic(written), qos, nullptr));
    reader = checked(dds_create_reader(participant, topic(read), qos, nullptr));
    dds_delete_qos(qos);
  }

  /// Into `sample`, whose memory is used again.
  bool take() {
    void* place = &sample;
    for (dds_sample_info_t info; checked(dds_take(reader, &place, &info, 1, 1)) == 1;) {
      if (info.valid_data) return true;
    }
    return false;
  }

  dds_entity_t participant;
  dds_entity_t writer;
  dds_entity_t reader;
  Blob sample{};
};

class Caller final : public Client {
 public:
  explicit Caller(std::uint32_t domain) : ends_{domain, "Request", "Reply"} {
    checked(dds_set_status_mask(ends_.reader, DDS_DATA_AVAILABLE_STATUS));
    checked(dds_waitset_attach(waitset_, ends_.reader, 0));
  }
  ~Caller() override { dds_delete(ends_.participant); }

  void send(Bytes& payload) override {
    const auto size = static_cast<std::uint32_t>(payload.size());
    const Blob request{{._maximum = size, ._length = size, ._buffer = payload.data()}};
    checked(dds_write(ends_.writer, &request));
  }

  std::optional<Mark> receive(std::chrono::nanoseconds max_wait) override {
    while (!ends_.take()) {
      if (checked(dds_waitset_wait(waitset_, nullptr, 0, max_wait.count())) == 0) return std::nullopt;
    }
    return mark_of({ends_.sample.data._buffer, ends_.sample.data._length});
  }

 private:
  Endpoints ends_;
  dds_entity_t waitset_ = checked(dds_create_waitset(ends_.participant));
};

/// With the default watermarks a large write waits for acknowledgements. In a listener it would hold up the
/// very thread that receives them.
[[noreturn]] void serve_from_this_thread(Endpoints& ends) {
  const dds_entity_t waitset = checked(dds_create_waitset(ends.participant));
  checked(dds_set_status_mask(ends.reader, DDS_DATA_AVAILABLE_STATUS));
  checked(dds_waitset_attach(waitset, ends.reader, 0));
  say_ready();
  for (;;) {
    while (ends.take()) checked(dds_write(ends.writer, &ends.sample));
    checked(dds_waitset_wait(waitset, nullptr, 0, DDS_INFINITY));
  }
}

}  // namespace

void serve(std::uint32_t address) {
  Endpoints ends{address, "Reply", "Request"};
  if (keeps_defaults()) serve_from_this_thread(ends);
  dds_listener_t* const listener = dds_create_listener(&ends);
  dds_lset_data_available(listener, [](dds_entity_t /*reader*/, void* argument) {
    auto& own = *static_cast<Endpoints*>(argument);
    while (own.take()) checked(dds_write(own.writer, &own.sample));
  });
  checked(dds_set_listener(ends.reader, listener));
  say_ready();
  for (;;) ::pause();
}

std::unique_ptr<Client> connect(std::uint32_t address) { return std::make_unique<Caller>(address); }

}  // namespace bench
