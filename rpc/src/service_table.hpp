#pragma once

#include <wirecall/dds/detail/reader_core.hpp>
#include <wirecall/dds/detail/writer_core.hpp>

namespace wirecall::detail {

/// The services that a requester may send to: those to which both paths are proven (DDS-RPC 7.6.2.2.2).
class ServiceTable {
 public:
  struct Service {
    rtps::Guid request_reader;
    /// Stacks that know nothing of DDS-RPC's discovery do not say which writer is the reader's sibling.
    std::optional<rtps::Guid> reply_writer;
    std::string instance_name;
    rtps::Quirks quirks;
  };

  /// Oldest first.
  const std::vector<Service>& services() const { return services_; }

  void update(const WriterCore& requests, const ReaderCore& replies);
  void clear() { services_.clear(); }

  /// The service for a request to `instance_name`, or to any if that is empty. Null if there is none.
  const Service* find(std::string_view instance_name) const;

  /// The service that is the same object as one of another topic: of its participant, and with its name.
  const Service* find_beside(const Service& other) const;

  /// The services that may be `instance_name` without being able to announce it.
  std::vector<const Service*> nameless() const;

  /// Why there is no service, as far as discovery can tell.
  std::string explain_absence(const WriterCore& requests, const ReaderCore& replies) const;

 private:
  std::vector<Service> services_;
};

}  // namespace wirecall::detail
