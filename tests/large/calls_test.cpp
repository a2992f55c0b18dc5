// Values that no stack holds: through requesters and repliers, Asio, and published objects.

#include <wirecall/asio.hpp>
#include <wirecall/objects.hpp>

// After wirecall's, which sets Asio up for clang.
#include <asio/bind_executor.hpp>

#include "camera.hpp"
#include "common/main.hpp"
#include "large/small_stack.hpp"

namespace wirecall::test {
namespace {

using namespace std::chrono_literals;
using big::Frame;
using big::Plain;

struct Developer : dds::rpc::SimpleReplierListener<Frame, Plain> {
  Plain process_request(const dds::Sample<Frame>& request, const dds::SampleIdentity& /*identity*/) override {
    return *painted<Plain>(number_of(request.data()) + 1);
  }
};

struct Viewer : dds::rpc::SimpleRequesterListener<Plain> {
  void process_reply(const dds::Sample<Plain>& reply, const dds::SampleIdentity& /*related*/) override {
    seen.set_value(number_of(reply.data()));
  }

  std::promise<std::int32_t> seen;
};

TEST(LargeCall, ReachesTheListenersAndTheFuturesOfARequesterAndAReplier) {
  on_small_stack([] {
    const DomainParticipant participant{{.threads = small_stack()}};
    const std::string name = unique_name("Develop");
    Developer developer;
    Viewer viewer;
    const dds::rpc::Replier<Frame, Plain> replier{dds::rpc::ReplierParams{}
                                                      .domain_participant(participant)
                                                      .service_name(name)
                                                      .simple_replier_listener(&developer)};
    dds::rpc::Requester<Frame, Plain> requester{dds::rpc::RequesterParams{}
                                                    .domain_participant(participant)
                                                    .service_name(name)
                                                    .simple_requester_listener(&viewer)};

    const auto reply = on_heap([&] { return requester.send_request_async(*painted<Frame>(1)).get(); });
    EXPECT_EQ(number_of(reply->data()), 2);
    requester.send_request(*std::make_unique<dds::WriteSample<Frame>>(*painted<Frame>(3)));
    EXPECT_EQ(viewer.seen.get_future().get(), 4);
  });
}

asio::awaitable<Frame> retouched(dds::rpc::future<Frame> original) {
  const auto frame = std::make_unique<Frame>(co_await async_get(std::move(original)));
  paint(*frame, number_of(*frame) + 1);
  co_return std::move(*frame);
}

TEST(LargeCall, CompletesOnAsio) {
  on_small_stack([] {
    asio::io_context loop;
    std::vector<std::int32_t> numbers;
    async_get(spawn(loop, retouched(ready(*painted<Frame>(1)))),
              asio::bind_executor(loop, [&](const std::exception_ptr& /*error*/, const Frame& frame) {
                numbers.push_back(number_of(frame));
              }));
    loop.run();

    FeedWriter<Plain> writer;
    Feed<Plain> feed = writer.get_feed();
    writer.write(*painted<Plain>(3));
    async_next(feed, asio::bind_executor(loop, [&](const std::exception_ptr& /*error*/, const auto& next) {
                 numbers.push_back(number_of(next.value()));
               }));
    loop.restart();
    loop.run();
    EXPECT_EQ(numbers, (std::vector{2, 3}));
  });
}

/// Smaller than a frame, since a property travels as text.
using Times = std::array<std::int64_t, 40'000>;

struct Darkroom {
  Plain develop(const Frame& frame, Frame& negative) const {
    if (frame.number == 0) throw big::Blurred{*painted<Frame>(99)};
    paint(negative, number_of(frame) + 1);
    return *kept;
  }

  void reflect(Reflector& r) {
    r.method("develop", &Darkroom::develop, this).parameter("frame", "", *painted<Frame>(1)).out("negative");
    r.method("pass", [](std::unique_ptr<Frame> frame) { return frame; });
    r.property("times", *times);
    r.property("copy", [this] { return *times; });
  }

  std::unique_ptr<Plain> kept = painted<Plain>(5);
  std::unique_ptr<Times> times = std::make_unique<Times>();
};

class LargeObject : public testing::Test {
 protected:
  std::string name = unique_name("darkroom");
  Darkroom darkroom;
  Directory directory{
      {.participant = DomainParticipant{{.threads = small_stack()}}, .builtins = Builtins::all}};
};

TEST_F(LargeObject, IsCalledByName) {
  on_small_stack([&] {
    directory.register_exception<big::Blurred>();
    const Registration published = directory.publish(name, darkroom);
    auto call = directory.call<std::tuple<Frame, Plain>>(name, "develop", *painted<Frame>(1));
    EXPECT_FALSE(call.has_exception());
    const auto results = on_heap([&] { return call.get(); });
    EXPECT_EQ(number_of(std::get<0>(*results)), 2);
    EXPECT_EQ(number_of(std::get<1>(*results)), 5);
    EXPECT_EQ(number_of(directory.call<Frame>(name, "pass", painted<Frame>(3)).share().get()), 3);

    try {
      on_heap(
          [&] { return directory.call<std::tuple<Frame, Plain>>(name, "develop", painted<Frame>(0)).get(); });
      ADD_FAILURE() << "nothing was raised";
    } catch (const big::Blurred& blurred) {
      EXPECT_EQ(number_of(blurred.frame), 99);
    }
  });
}

TEST_F(LargeObject, HasThemAsProperties) {
  on_small_stack([&] {
    const Registration published = directory.publish(name, darkroom);
    darkroom.times->back() = 6;
    std::string text = directory.call<std::string>(name + "#builtin", "get_property", "copy").get();
    ASSERT_TRUE(text.ends_with("6]"));
    text.replace(text.size() - 2, 1, "7");
    directory.call(name + "#builtin", "set_property", "times", text).get();
    EXPECT_EQ(darkroom.times->back(), 7);
  });
}

}  // namespace
}  // namespace wirecall::test
