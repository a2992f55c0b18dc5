// Generated clients and services, with values that no stack holds.

#include "camera.hpp"
#include "common/main.hpp"
#include "large/small_stack.hpp"

namespace wirecall::test {
namespace {

using big::Frame;
using big::Plain;
using dds::rpc::future;

struct Camera : big::Camera {
  Plain dark() override { return *kept; }
  void dark(const Plain& value) override { *kept = value; }
  std::int32_t twice(std::int32_t number) override { return 2 * number; }
  void grab(Frame& frame, std::int32_t number) override {
    if (number == 0) throw big::Blurred{*painted<Frame>(99)};
    paint(frame, number);
  }
  std::int32_t show(const Frame& frame) override { return number_of(frame); }
  void exchange(Plain& result, Frame& held, big::Pixels& pixels) override {
    paint(result, number_of(held));
    paint(held, 2);
    pixels.back().back() = 3;
  }
  Feed<Frame> film(std::int32_t count) override {
    const auto frame = painted<Frame>(1);
    co_yield *frame;
    for (std::int32_t number = 2; number <= count; ++number) {
      paint(*frame, number);
      co_yield std::move(*frame);
    }
  }

  std::unique_ptr<Plain> kept = painted<Plain>(0);
};

struct AsyncCamera : big::CameraAsync {
  future<Plain> dark_async() override { return ready(*kept); }
  future<void> dark_async(const Plain& value) override {
    *kept = value;
    return ready();
  }
  future<std::int32_t> twice_async(std::int32_t number) override { return ready(2 * number); }
  future<Frame> grab_async(std::int32_t number) override {
    dds::rpc::promise<Frame> promise;
    try {
      if (number == 0) throw big::Blurred{*painted<Frame>(99)};
      promise.set_value(*painted<Frame>(number));
    } catch (const big::Blurred&) {
      promise.set_exception(std::current_exception());
    }
    return promise.get_future();
  }
  future<std::int32_t> show_async(const Frame& frame) override { return ready(number_of(frame)); }
  future<big::Camera_exchange_Out> exchange_async(const Frame& held) override {
    const auto out = std::make_unique<big::Camera_exchange_Out>();
    paint(out->return_, number_of(held));
    paint(out->held, 2);
    out->pixels.back().back() = 3;
    return ready(std::move(*out));
  }
  Feed<Frame> film_async(std::int32_t count) override {
    FeedWriter<Frame> writer;
    writer.write(*painted<Frame>(1));
    for (std::int32_t number = 2; number <= count; ++number) writer.write(std::move(*painted<Frame>(number)));
    writer.close();
    return writer.get_feed();
  }

  std::unique_ptr<Plain> kept = painted<Plain>(0);
};

/// The parameter says whether the service is asynchronous.
class LargeService : public testing::TestWithParam<bool> {
 protected:
  std::string name = unique_name("Camera");
  Camera camera;
  AsyncCamera async_camera;
  dds::rpc::Server server{dds::rpc::ServerParams{}.pool(1, small_stack())};
  dds::rpc::ServiceParams params = dds::rpc::ServiceParams{}.service_name(name).domain_participant(
      DomainParticipant{{.threads = small_stack()}});
  big::CameraSupport::Service service = GetParam() ? big::CameraSupport::Service{async_camera, server, params}
                                                   : big::CameraSupport::Service{camera, server, params};
  big::CameraSupport::Client client{dds::rpc::ClientParams{}.service_name(name).domain_participant(
      DomainParticipant{{.threads = small_stack()}})};
};

TEST_P(LargeService, TakesAndReturnsThemInEveryDirection) {
  on_small_stack([&] {
    EXPECT_EQ(client.twice(21), 42);
    const auto frame = painted<Frame>(1);
    EXPECT_EQ(client.show(*frame), 1);
    client.grab(*frame, 7);
    EXPECT_EQ(number_of(*frame), 7);
    EXPECT_EQ(number_of(*on_heap([&] { return client.grab(8); })), 8);

    const auto pixels = std::make_unique<big::Pixels>();
    EXPECT_EQ(number_of(*on_heap([&] { return client.exchange(*frame, *pixels); })), 7);
    EXPECT_EQ(number_of(*frame), 2);
    EXPECT_EQ(pixels->back().back(), 3);

    client.dark(*painted<Plain>(5));
    EXPECT_EQ(number_of(*on_heap([&] { return client.dark(); })), 5);
  });
}

TEST_P(LargeService, RaisesThem) {
  on_small_stack([&] {
    try {
      client.grab(*painted<Frame>(0), 0);
      ADD_FAILURE() << "nothing was raised";
    } catch (const big::Blurred& blurred) {
      EXPECT_EQ(number_of(blurred.frame), 99);
    }
  });
}

TEST_P(LargeService, GivesThemThroughFutures) {
  on_small_stack([&] {
    EXPECT_EQ(number_of(*on_heap([&] { return client.grab_async(3).get(); })), 3);
    EXPECT_EQ(number_of(client.grab_async(4).share().get()), 4);
    const auto all = call_all(client, [](auto& one) { return one.grab(5); });
    ASSERT_EQ(all.size(), 1U);
    EXPECT_EQ(number_of(all.front().result), 5);
  });
}

TEST_P(LargeService, FeedsThem) {
  on_small_stack([&] {
    Feed<Frame> feed = client.film(3);
    std::vector<std::int32_t> numbers{number_of(on_heap([&] { return feed.next(); })->value())};
    for (const Frame& frame : feed) numbers.push_back(number_of(frame));
    EXPECT_EQ(numbers, (std::vector{1, 2, 3}));
  });
}

INSTANTIATE_TEST_SUITE_P(Asynchronous, LargeService, testing::Bool());

}  // namespace
}  // namespace wirecall::test
