// The handles' side of what requesters and repliers have in common.

#include "entity_core.hpp"

namespace dds::rpc {

void RPCEntity::close() { core().close(); }
void RPCEntity::enable() { core().enable(); }
bool RPCEntity::is_enabled() const { return core().is_enabled(); }
const std::string& RPCEntity::get_service_name() const { return core().service_name(); }

}  // namespace dds::rpc

namespace wirecall::detail {

void throw_listener_mismatch() {
  throw dds::core::InvalidArgumentError{
      "the listener is for other request and reply types; give it the entity's types"};
}

bool Inbox::wait(const Selection& selection, std::size_t min_count, Duration max_wait) const {
  return entity_.reader()->wait(selection, min_count, max_wait);
}

bool Inbox::fetch(Selection& selection, Duration max_wait, void* value, dds::SampleInfo& info) const {
  return entity_.reader()->fetch(selection, max_wait, value, info);
}

bool Inbox::receive_nondata_samples(bool enable) const { return entity_.receive_nondata_samples(enable); }

void throw_remote_exception(dds::rpc::RemoteExceptionCode_t code, std::string_view message) {
  using namespace dds::rpc;
  const auto raise = [&]<class E>(const E& plain) {
    throw message.empty() ? plain : E{std::string{message}};
  };
  switch (code) {
    case REMOTE_EX_OK: return;
    case REMOTE_EX_UNSUPPORTED: return raise(RemoteUnsupportedError{});
    case REMOTE_EX_INVALID_ARGUMENT: return raise(RemoteInvalidArgumentError{});
    case REMOTE_EX_OUT_OF_RESOURCES: return raise(RemoteOutOfResourcesError{});
    case REMOTE_EX_UNKNOWN_OPERATION: return raise(RemoteUnknownOperationError{});
    case REMOTE_EX_UNKNOWN_EXCEPTION: return raise(RemoteUnknownExceptionError{});
  }
}

}  // namespace wirecall::detail
