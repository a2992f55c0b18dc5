#pragma once

#include <set>

#include <wirecall/dds/qos_profile.hpp>

#include "fields.hpp"

// From fields to QoS. A field that changes which samples arrive is honoured or refused. A field that only
// tunes another stack is skipped.
namespace wirecall::profiles {

/// The names of the policies and fields that were skipped.
using Skipped = std::set<std::string>;

/// Adds what an element such as `datawriter_qos` holds. Of a `topic_qos`, it adds only what the writer or the
/// reader has.
void add_entity(Fields& fields, Element entity, bool is_writer, Skipped& skipped);

// Each changes what the fields name, and throws if one is left that it can neither honour nor skip.
void read(Fields fields, DataWriterQos& qos, Skipped& skipped);
void read(Fields fields, DataReaderQos& qos, Skipped& skipped);
void read_partitions(Fields fields, std::vector<std::string>& partitions, Skipped& skipped);

}  // namespace wirecall::profiles
