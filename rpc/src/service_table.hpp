#pragma once

#include <wirecall/dds/detail/reader_core.hpp>
#include <wirecall/dds/detail/writer_core.hpp>

namespace wirecall::detail {

/// The services that a requester may send to: those to which both paths are proven (DDS-RPC 7.6.2.2.2).
class ServiceTable : Node::Timer {
 public:
  struct Service {
    rtps::Guid request_reader;
    /// Stacks that know nothing of DDS-RPC's discovery do not say which writer is the reader's sibling.
    std::optional<rtps::Guid> reply_writer;
    std::string instance_name;
    rtps::Quirks quirks;
    bool takes_control = false;
    std::shared_ptr<const discovery::EndpointData> data;
    /// It is draining or closing.
    bool is_leaving = false;
    /// It came when its instance name was taken, and the log has not said so yet.
    bool may_be_namesake = false;
    /// Our calls that it has.
    std::uint64_t outstanding = 0;
    /// How many requests we had sent in all, with the last one to it.
    std::uint64_t last_used = 0;
  };

  /// Oldest first.
  const std::vector<Service>& services() const { return services_; }
  std::vector<Service>& services() { return services_; }

  /// Returns whether there is a new one.
  bool update(const WriterCore& requests, const ReaderCore& replies);
  void note_leaving(const rtps::Guid& reply_writer);
  /// It must be called before the table or the writer is destroyed.
  void clear();

  /// Whether there is that instance, or any if the name is empty.
  bool has(std::string_view instance_name) const;
  Service* find(const rtps::Guid& request_reader);

  /// The service that is the same object as one of another topic: of its participant, and with its name.
  Service* find_beside(const Service& other);

  /// The services that may be `instance_name` without being able to announce it.
  std::vector<Service*> nameless();

  /// Why there is no service, as far as discovery can tell.
  std::string explain_absence(const WriterCore& requests, const ReaderCore& replies) const;

 private:
  /// Warns of two live services that have one instance name.
  void on_timeout(rtps::Instant now) override;

  std::vector<Service> services_;
  /// Null until the timer is first set.
  const WriterCore* requests_ = nullptr;
};

}  // namespace wirecall::detail
