// An interface of many operations, whose messages are templates.

#include "many.hpp"

#include <gmock/gmock.h>

#include "common/simulation.hpp"

namespace wirecall::test {
namespace {

// NOLINTBEGIN(cppcoreguidelines-macro-usage, bugprone-macro-parentheses)
#define MANY_RETURNS(name, number) \
  std::int32_t name() override { return number; }
#define MANY_FOUR(name) \
  MANY_RETURNS(name##1, 1) MANY_RETURNS(name##2, 2) MANY_RETURNS(name##3, 3) MANY_RETURNS(name##4, 4)
// NOLINTEND(cppcoreguidelines-macro-usage, bugprone-macro-parentheses)

struct ManyOperations : many::Many {
  std::int32_t zero() override { return 0; }
  std::int32_t half(std::int32_t number) override {
    return number % 2 == 0 ? number / 2 : throw many::Odd{number};
  }
  MANY_FOUR(a) MANY_FOUR(b) MANY_FOUR(c) MANY_FOUR(d)
};

TEST(ManyOperations, AreCalledByAClientAndByARequesterOfTheirTypes) {
  Simulation network;
  ManyOperations object;
  const many::ManySupport::Service service{object,
                                           dds::rpc::ServiceParams{}.domain_participant(network.add())};
  many::ManySupport::Client client{dds::rpc::ClientParams{}.domain_participant(network.add())};
  EXPECT_EQ(client.zero(), 0);
  EXPECT_EQ(client.d3(), 3);
  EXPECT_THAT([&] { client.half(7); }, testing::Throws<many::Odd>(testing::Field(&many::Odd::number, 7)));

  dds::rpc::Requester<many::Many_Request, many::Many_Reply> requester{
      dds::rpc::RequesterParams{}.domain_participant(network.add()).service_name("many_Many_Service")};
  many::Many_Request request;
#ifdef MAPPING_basic
  request.data.half({8});
  EXPECT_EQ(requester.send_request_async(request).get().data().data.half().result().return_, 4);
#else
  request.half = {8};
  EXPECT_EQ(requester.send_request_async(request).get().data().half->result->return_, 4);
#endif
}

}  // namespace
}  // namespace wirecall::test
