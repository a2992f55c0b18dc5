#pragma once

#include <wirecall/cdr/detail/local.hpp>
#include <wirecall/rpc/entity.hpp>

namespace wirecall {

template <class Result>
struct InstanceCall {
  std::string instance_name;
  Result result;
};

/// Gives `call`, for each instance that is known, a copy of the client or requester whose calls go to that
/// one alone, and collects what it returns: usually a future. If none is known, it first waits for one as a
/// call would.
template <std::derived_from<dds::rpc::ServiceProxy> Proxy, class Call>
auto call_all(const Proxy& proxy, Call call) {
  using Entry = InstanceCall<std::invoke_result_t<Call&, Proxy&>>;
  std::vector<Entry> calls;
  for (auto& instance : detail::find_instances(proxy)) {
    Proxy one = proxy;
    detail::ProxyAccess::settings(one).target = instance.second;
    detail::with_result([&] { return Entry{std::move(instance.first), call(one)}; },
                        [&](Entry&& entry) { calls.push_back(std::move(entry)); });
  }
  return calls;
}

}  // namespace wirecall
