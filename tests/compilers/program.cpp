// Uses each of the public templates, on recursive types among others. Every supported compiler must take it.

#include <gtest/gtest.h>

#include <wirecall/asio.hpp>
#include <wirecall/dynamic.hpp>
#include <wirecall/objects.hpp>

#include "common/main.hpp"
#include "example_interfaces/srv/AddTwoInts.hpp"
#include "recursive.hpp"

namespace wirecall::test {
namespace {

using namespace std::chrono_literals;

tree::Node family() {
  tree::Node node{.value = 1};
  node.children.named({{"child", tree::Node{.value = 2}}});
  node.estates.emplace_back().heir.holder.named["heir"].value = 3;
  return node;
}

template <class T>
T round_trip(const T& value) {
  T copy;
  EXPECT_EQ(cdr::decode(cdr::encode(value).bytes(), copy), cdr::DecodeError::none);
  return copy;
}

TEST(RecursiveType, HasItsDefaultsAndStaysAnAggregate) {
  const tree::Node node;
  EXPECT_TRUE(node.children.list().empty());
  EXPECT_EQ(node.leaf.colour(), tree::Colour::RED);
  EXPECT_EQ(node.bud.colours().back(), tree::Colour::RED);
  const tree::Children children{._d = 2, ._v = tree::Named{}};
  EXPECT_TRUE(std::holds_alternative<tree::Named>(children._v));
  EXPECT_TRUE(
      std::visit([](const auto& branch) { return sizeof branch == sizeof(tree::Named); }, children._v));
}

TEST(RecursiveType, IsEncodedAndDecoded) {
  EXPECT_TRUE(round_trip(family()) == family());
  EXPECT_TRUE(DynamicData::from(family()).get<tree::Node>() == family());
  tree::Node other = family();
  other.estates.back().heir.depth = 1;
  EXPECT_FALSE(other == family());
  tree::Json json;
  json.object({{"empty", {}}});
  EXPECT_TRUE(round_trip(json) == json);
  tree::Folder folder;
  folder.folders["below"].links.emplace_back();
  EXPECT_TRUE(round_trip(folder) == folder);
}

struct Forester : tree::Forester {
  void prune(tree::Nodes& kept, const tree::Nodes& nodes, tree::Named& /*named*/,
             tree::Children& /*children*/) override {
    if (nodes.size() > 1) throw tree::Tangled{"too many", nodes};
    kept = nodes;
  }
  tree::Nodes favourites() override { return {}; }
  void favourites(const tree::Nodes& /*value*/) override {}
  std::int32_t count() override { return 5; }
};

asio::awaitable<std::int32_t> count_later(tree::ForesterSupport::Client& client) {
  co_return co_await async_get(client.count_async());
}

TEST(EachTemplate, OfAnInterfaceWorks) {
  const std::string name = unique_name("Forester");
  Forester forester;
  const tree::ForesterSupport::Service service{forester, dds::rpc::ServiceParams{}.service_name(name)};
  tree::ForesterSupport::Client client{dds::rpc::ClientParams{}.service_name(name)};
  tree::Named named;
  tree::Children children;
  EXPECT_TRUE(client.prune({family()}, named, children) == tree::Nodes{family()});
  EXPECT_THROW(client.prune(tree::Nodes(2), named, children), tree::Tangled);
  EXPECT_EQ(call_all(client, [](auto& one) { return one.count_async().share(); }).at(0).result.get(), 5);

  asio::io_context loop;
  auto count = spawn(loop, count_later(client));
  loop.run();
  EXPECT_EQ(count.get(), 5);
}

Feed<std::int32_t> numbers() { co_yield 1; }

TEST(EachTemplate, OfAFeedWorks) {
  FeedWriter<std::int32_t> writer;
  for (const std::int32_t number : numbers()) writer.write(ready(number + 1).get());
  EXPECT_EQ(writer.get_feed().next(), 2);
}

TEST(EachTemplate, OfATopicAndOfARequestWorks) {
  using Request = example_interfaces::srv::AddTwoInts_Request;
  using Response = example_interfaces::srv::AddTwoInts_Response;
  const std::string name = unique_name("add");
  DataWriter<Request> writer{DomainParticipant::shared(), name};
  DataReader<Request> reader{DomainParticipant::shared(), name};
  ASSERT_TRUE(writer.wait_for_matches(1, 30s));
  writer.write({2, 3});
  ASSERT_TRUE(reader.wait_for_data(30s));

  dds::rpc::Replier<Request, Response> replier{dds::rpc::ReplierParams{}.service_name(name)};
  dds::rpc::Requester<Request, Response> requester{dds::rpc::RequesterParams{}.service_name(name)};
  auto reply = requester.send_request_async(reader.take()[0].data());
  for (const auto request : replier.receive_requests(30s))
    replier.send_reply({request.data().a + request.data().b}, request.identity());
  EXPECT_EQ(reply.get().data().sum, 5);
}

struct Scale {
  double times(double value, std::string& unit) const {
    unit = "m";
    return factor * value;
  }

  void reflect(Reflector& r) {
    r.method("times", &Scale::times, this).parameter("value", "", 1).out("unit");
    r.method("fail", [](std::unique_ptr<std::string> why) { throw std::out_of_range{*why}; });
    r.property("factor", factor);
  }

  double factor = 2;
};

TEST(EachTemplate, OfAnObjectWorks) {
  const std::string name = unique_name("scale");
  const Directory directory;
  directory.register_exception<std::out_of_range>("OutOfRange");
  Scale scale;
  const Registration published = directory.publish(name, scale);
  EXPECT_EQ(std::get<1>(directory.call<std::tuple<std::string, double>>(name, "times", 4.0).get()), 8);
  EXPECT_TRUE(directory.call(name, "fail", "why").has_exception());
}

}  // namespace
}  // namespace wirecall::test
