#pragma once

#include <wirecall/dds/detail/payload_filter.hpp>
#include <wirecall/dds/detail/writer_core.hpp>

namespace wirecall::detail {

/// Gives each reader of a DataWriter the samples that pass its content filter, and keys in the form that its
/// stack reads.
class TopicTailor final : public Tailor {
 public:
  explicit TopicTailor(WriterCore& writer) : writer_{writer} {}

  rtps::SharedChange fit(const rtps::SharedChange& change, const discovery::EndpointData& reader) override;
  void forget(const rtps::Guid& reader) override { filters_.erase(reader); }

 private:
  struct ReadersFilter {
    discovery::ContentFilterProperty announced;
    /// Null if the reader must filter for itself.
    std::unique_ptr<const PayloadFilter> compiled;
  };

  rtps::SharedChange fit_key(const rtps::SharedChange& change, const rtps::Quirks& reader) const;
  bool passes(const rtps::Change& change, const discovery::EndpointData& reader);

  WriterCore& writer_;
  std::map<rtps::Guid, ReadersFilter> filters_;
};

}  // namespace wirecall::detail
