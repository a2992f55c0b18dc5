#pragma once

#include <wirecall/dds/data_reader.hpp>
#include <wirecall/dds/data_writer.hpp>

namespace dds {

/// The types that go with a wire type (DDS-RPC 7.11.1.4.22).
template <class T>
struct dds_type_traits {
  using DataWriter = wirecall::DataWriter<T>;
  using DataReader = wirecall::DataReader<T>;
  using SampleType = Sample<T>;
  using SampleRefType = SampleRef<T>;
  using WriteSampleType = WriteSample<T>;
  using WriteSampleRefType = WriteSampleRef<T>;
  using LoanedSamplesType = LoanedSamples<T>;
  using SharedSamplesType = SharedSamples<T>;
  using SampleIteratorType = SampleIterator<T>;
};

/// The entities of this DDS (DDS-RPC 7.11.1.4.23).
struct dds_entity_traits {
  using DomainParticipant = wirecall::DomainParticipant;
  using Publisher = wirecall::Publisher;
  using Subscriber = wirecall::Subscriber;
  using DataWriterQos = wirecall::DataWriterQos;
  using DataReaderQos = wirecall::DataReaderQos;
};

namespace rpc {
using dds::dds_entity_traits;
using dds::dds_type_traits;
}  // namespace rpc

}  // namespace dds
