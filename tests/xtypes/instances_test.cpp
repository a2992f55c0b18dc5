// Instances, and the built-in types.

#include "common/simulation.hpp"
#include "land.hpp"
#include "support.hpp"

namespace wirecall::test {
namespace {

class Instances : public testing::Test {
 protected:
  Instances() {
    reader.receive_nondata_samples(true);
    EXPECT_TRUE(reader.wait_for_matches(2, 5s));
  }

  /// Such as "1 red: alive, 1 red: disposed".
  std::string news() {
    network.run_for(100ms);
    std::string text;
    for (const auto sample : reader.take()) {
      EXPECT_EQ(sample.info().instance, cdr::key_hash(sample.data()));
      EXPECT_EQ(sample.info().valid_data, sample.info().instance_state == dds::InstanceState::alive);
      text.append(text.empty() ? "" : ", ")
          .append(std::to_string(sample.data().id))
          .append(" ")
          .append(sample.data().fleet);
      text.append(std::array{": alive", ": disposed", ": no writers"}.at(
          static_cast<std::size_t>(sample.info().instance_state)));
    }
    return text;
  }

  Simulation network;
  SimParticipant here = network.add();
  SimParticipant there = network.add();
  DataWriter<land::Track> first{here, "tracks"};
  DataWriter<DynamicData> second{there, "tracks", DynamicType::of<land::Track>()};
  DataReader<land::Track> reader{network.add(), "tracks"};
};

TEST_F(Instances, OneIsDisposedAndLivesAgain) {
  first.write({1, "red", 5});
  first.write({2, "red", 5});
  first.dispose({1, "red"});
  first.dispose({1, "red"});
  first.write({1, "red", 6});
  EXPECT_EQ(news(), "1 red: alive, 2 red: alive, 1 red: disposed, 1 red: alive");
  second.dispose(DynamicData::from(land::Track{2, "red"}));
  EXPECT_EQ(news(), "2 red: disposed");
}

TEST_F(Instances, AWriterMayDisposeOfWhatItUnregisters) {
  first.set_qos({.autodispose_unregistered_instances = true});
  first.write({1, "red"});
  first.unregister_instance({1, "red"});
  EXPECT_EQ(news(), "1 red: alive, 1 red: disposed");
}

TEST_F(Instances, OneHasNoWritersOnlyWhenTheLastHasUnregisteredOrDied) {
  for (const std::int32_t id : {1, 2}) {
    first.write({id, "red"});
    second.write(DynamicData::from(land::Track{id, "red"}));
  }
  news();
  first.unregister_instance({1, "red"});
  EXPECT_EQ(news(), "");
  network.kill(there.address);
  network.run_for(15s);
  EXPECT_EQ(news(), "1 red: no writers");
  first.unregister_instance({2, "red"});
  EXPECT_EQ(news(), "2 red: no writers");
}

TEST_F(Instances, ATypeWithoutAKeyHasNone) {
  EXPECT_ERROR(PreconditionNotMetError, "DDS::String has no key",
               DataWriter<dds::String>(here, "text").dispose({}));
}

template <class T>
void expect_to_cross(const T& value) {
  Simulation network;
  DataWriter<T> writer{network.add(), "any"};
  DataReader<T> reader{network.add(), "any"};
  ASSERT_TRUE(writer.wait_for_matches(1, 5s));
  writer.write(value);
  ASSERT_TRUE(reader.wait_for_data(5s));
  EXPECT_TRUE(reader.take()[0].data() == value);
}

TEST(BuiltinTypes, NeedNoDefinition) {
  expect_to_cross(dds::String{"hello"});
  expect_to_cross(dds::Bytes{{1, 2}});
  expect_to_cross(dds::KeyedString{"door", "open"});
  expect_to_cross(dds::KeyedBytes{"door", {1}});
}

}  // namespace
}  // namespace wirecall::test
