#pragma once

#include <wirecall/rtps/detail/guid.hpp>
#include <wirecall/rtps/detail/time.hpp>

namespace wirecall::rtps {

/// Unassigned, and given special treatment by no other stack.
inline constexpr VendorId default_vendor_id{0x57, 0x43};
inline constexpr VendorId fast_dds_vendor_id{0x01, 0x0f};
inline constexpr VendorId cyclone_vendor_id{0x01, 0x10};

/// Everything in which we treat one stack differently from another.
struct Quirks {
  /// It is wirecall: it reads our private parameters, answers every HEARTBEAT_FRAG, and probes within a few
  /// round trips when an acknowledgement it asked for does not come.
  bool is_wirecall = false;

  /// Fast DDS answers a pre-emptive ACKNACK only if its base is 0, which Cyclone takes for malformed.
  bool preempts_with_base_zero = false;

  /// Fast DDS 3.3 and ROS 2 find the way back from a request by its related identity: the reply reader's
  /// GUID.
  bool wants_reply_reader_named = false;

  /// Cyclone applies DATA, GAP and a HEARTBEAT's first number to every reader in the process, whichever one
  /// they name. Readers that share a locator must therefore be sent the same samples.
  bool readers_share_a_stream = false;

  /// ROS 2 on Cyclone, which has no related identity, puts a header before each request and reply.
  bool has_ros2_header = false;
  /// Fast DDS ignores for good a HEARTBEAT, ACKNACK or NACK_FRAG whose count has wrapped around.
  bool compares_counts_plainly = false;
  /// Cyclone gives a volatile reader of another stack every sample that it still holds, however old. It names
  /// the reader in a repeated DATA, and never in one that it sends for the first time.
  bool offers_old_samples = false;
  /// Cyclone and Fast DDS choose among the addresses in the first announcement that they hear, and keep to
  /// that.
  bool keeps_first_address = false;
  /// Fast DDS's NACK_FRAG has every fragment that it lacks, as far as the bitmap reaches.
  bool lists_all_that_it_lacks = false;
  /// Cyclone asks for nothing more until all that it last asked for has come, or 100 ms have passed.
  bool asks_only_once = false;
  /// Asked for a sample in fragments, Cyclone sends only the first of them again.
  bool repeats_only_first_fragment = false;
  /// Cyclone and Fast DDS pay dearly for each datagram, and accept several fragments in one DATA_FRAG.
  bool wants_bundles = false;
  /// Fast DDS 2 takes a serialized key of up to 16 bytes, its header included, for the key's hash.
  bool mistakes_short_keys = false;
  /// Cyclone 0.10 reads and writes a serialized key only in the flat form.
  bool has_flat_keys = false;
  /// From version 11 on, Cyclone reads `int8`, `uint8`, `wchar` and `wstring` in a TypeObject. It no longer
  /// takes `uint8` for `octet`, or `int8` for `char`.
  bool reads_later_types = false;
  /// How long its readers wait before they answer a HEARTBEAT, by default. Fast DDS waits 5 ms.
  Nanoseconds answer_delay{};
};

/// `is_early`: if the peer is Cyclone, it has version 0.10 or an earlier one.
constexpr Quirks quirks_of(VendorId peer, VendorId own, bool is_early = false) {
  if (peer == own) return {.is_wirecall = true};
  if (peer == fast_dds_vendor_id)
    return {.preempts_with_base_zero = true,
            .wants_reply_reader_named = true,
            .compares_counts_plainly = true,
            .keeps_first_address = true,
            .lists_all_that_it_lacks = true,
            .wants_bundles = true,
            .mistakes_short_keys = true,
            .answer_delay = std::chrono::milliseconds{6}};
  if (peer == cyclone_vendor_id)
    return {.readers_share_a_stream = true,
            .has_ros2_header = true,
            .offers_old_samples = true,
            .keeps_first_address = true,
            .asks_only_once = true,
            .repeats_only_first_fragment = true,
            .wants_bundles = true,
            .has_flat_keys = is_early,
            .reads_later_types = !is_early};
  return {.answer_delay = std::chrono::milliseconds{10}};
}

}  // namespace wirecall::rtps
