// A Cyclone DDS writer or reader with the default configuration.

#include <dds/dds.h>

#include "blob.h"
#include "harness.hpp"

namespace bench::topic {
namespace {

dds_entity_t checked(dds_entity_t result) {
  require(result >= 0, dds_strretcode(result));
  return result;
}

void await(dds_entity_t endpoint, std::uint32_t status) {
  const dds_entity_t waitset = checked(dds_create_waitset(dds_get_participant(endpoint)));
  checked(dds_set_status_mask(endpoint, status));
  checked(dds_waitset_attach(waitset, endpoint, 0));
  checked(dds_waitset_wait(waitset, nullptr, 0, DDS_INFINITY));
  checked(dds_delete(waitset));
}

dds_entity_t make(decltype(dds_create_writer)& create, Delivery delivery, bool keeps_last) {
  const dds_entity_t participant = checked(dds_create_participant(0, nullptr, nullptr));
  const dds_entity_t topic = checked(dds_create_topic(participant, &Blob_desc, name, nullptr, nullptr));
  dds_qos_t* const qos = dds_create_qos();
  dds_qset_reliability(
      qos, delivery == Delivery::best_effort ? DDS_RELIABILITY_BEST_EFFORT : DDS_RELIABILITY_RELIABLE,
      DDS_SECS(blocking_seconds));
  dds_qset_history(qos, keeps_last ? DDS_HISTORY_KEEP_LAST : DDS_HISTORY_KEEP_ALL, 1);
  const dds_entity_t endpoint = create(participant, topic, qos, nullptr);
  dds_delete_qos(qos);
  return checked(endpoint);
}

}  // namespace

void publish(Delivery delivery) {
  const dds_entity_t writer = make(dds_create_writer, delivery, delivery == Delivery::latest);
  await(writer, DDS_PUBLICATION_MATCHED_STATUS);
  say_ready();
  for (Bytes bytes; next_sample(bytes);) {
    const auto size = static_cast<std::uint32_t>(bytes.size());
    const Blob sample{{._maximum = size, ._length = size, ._buffer = bytes.data()}};
    checked(dds_write(writer, &sample));
  }
}

void subscribe(Delivery delivery) {
  const dds_entity_t reader = make(dds_create_reader, delivery, false);
  await(reader, DDS_SUBSCRIPTION_MATCHED_STATUS);
  say_ready();
  Blob sample{};
  for (void* place = &sample;;) {
    await(reader, DDS_DATA_AVAILABLE_STATUS);
    for (dds_sample_info_t info; checked(dds_take(reader, &place, &info, 1, 1)) == 1;) {
      if (info.valid_data) report({sample.data._buffer, sample.data._length});
    }
  }
}

}  // namespace bench::topic
