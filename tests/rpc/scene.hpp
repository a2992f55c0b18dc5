#pragma once

#include <wirecall/rpc.hpp>

#include "common/reverser.hpp"
#include "common/simulation.hpp"
#include "dds/expect.hpp"

namespace wirecall::test {

using namespace dds::rpc;
using Names = std::vector<std::string>;

struct Enhanced {
  using Request = Blob;
  using Reply = Blob;
  static constexpr Mapping mapping = Mapping::enhanced;
};

struct Basic {
  using Request = BasicRequest;
  using Reply = BasicReply;
  static constexpr Mapping mapping = Mapping::basic;
};

using Mappings = testing::Types<Enhanced, Basic>;

/// The data of all the samples, joined.
template <class T>
Octets joined(const dds::LoanedSamples<T>& samples) {
  Octets all;
  for (const auto sample : samples)
    all.insert(all.end(), sample.data().data.begin(), sample.data().data.end());
  return all;
}

template <class Future>
bool is_ready(const Future& result, Duration max_wait = {}) {
  return result.wait_for(max_wait) == std::future_status::ready;
}

/// Whether a call is answered as a Reverser would.
template <class Requester>
bool is_served(Requester& requester) {
  return requester.send_request_async({.data = {1, 2}}).get().data().data == Octets{2, 1};
}

/// A service that runs a function on each request's data.
template <class Types>
struct Handler : SimpleReplierListener<typename Types::Request, typename Types::Reply> {
  explicit Handler(std::function<Octets(const Octets&)> body) : run{std::move(body)} {}

  typename Types::Reply process_request(const dds::Sample<typename Types::Request>& request,
                                        const dds::SampleIdentity& identity) override {
    EXPECT_EQ(identity, request.identity());
    return {.data = run(request.data().data)};
  }

  std::function<Octets(const Octets&)> run;
};

/// Two hosts in virtual time. Unless their params say otherwise, requesters are on one and repliers on the
/// other.
template <class Types = Enhanced>
struct Scene {
  using Request = typename Types::Request;
  using Reply = typename Types::Reply;

  explicit Scene(const Limits& limits = {})
      : client{net.add({.limits = limits})}, server{net.add({.limits = limits})} {}

  Requester<Request, Reply> requester(const RequesterParams& params = {}) {
    return Requester<Request, Reply>{placed(params, client)};
  }
  Replier<Request, Reply> replier(const ReplierParams& params = {}) {
    return Replier<Request, Reply>{placed(params, server)};
  }
  Replier<Request, Reply> replier(Handler<Types>& handler) {
    return replier(ReplierParams{}.simple_replier_listener(&handler));
  }
  Reverser<Request, Reply> reverser(const ReplierParams& params = {}) {
    return Reverser<Request, Reply>{placed(params, server)};
  }

  template <class Params>
  static Params placed(Params params, const DomainParticipant& participant) {
    return params.domain_participant().is_null() ? params.domain_participant(participant) : params;
  }

  /// Lets everything that is under way arrive.
  void settle() { net.run_for(100ms); }

  Simulation net;
  SimParticipant client;
  SimParticipant server;
};

/// A requester and a polled replier that it has found.
template <class Types = Enhanced>
struct Conversation : Scene<Types> {
  using typename Scene<Types>::Request;
  using typename Scene<Types>::Reply;

  explicit Conversation(const Limits& limits = {}) : Scene<Types>{limits} { caller.wait_for_service(5s); }

  dds::Sample<Request> next_request() {
    dds::Sample<Request> request;
    EXPECT_TRUE(service.receive_request(request, 1s));
    return request;
  }

  /// Sends one reply for each byte, and lets them arrive.
  void answer(const dds::SampleIdentity& request, const Octets& bytes) {
    this->settle();
    for (const std::uint8_t byte : bytes) service.send_reply({.data = {byte}}, request);
    this->settle();
  }

  Requester<Request, Reply> caller = this->requester();
  Replier<Request, Reply> service = this->replier();
};

}  // namespace wirecall::test
