// Generated code against peers whose types come from wirecall-idl --print-implied and their own compilers.

#include <gtest/gtest.h>

#include "constructs.hpp"
#include "process.hpp"

namespace wirecall::test {
namespace {

using namespace std::chrono_literals;
using support::Process;

void expect_the_example_output(const std::vector<std::string>& server,
                               const std::vector<std::string>& client) {
  const Process running{server};
  EXPECT_EQ(Process{client}.finish().output,
            "result: 3\nout parameter: running\nasync result: 3\nexception: robot::TooFast\n");
}

TEST(Implied, CycloneServesOurClient) {
  expect_the_example_output({CYCLONE_IMPLIED_PEER, "server"}, {BASIC_ROBOT_CLIENT});
}
TEST(Implied, CycloneCallsOurService) {
  expect_the_example_output({BASIC_ROBOT_SERVER}, {CYCLONE_IMPLIED_PEER, "client"});
}
TEST(Implied, FastDdsServesOurClient) {
  expect_the_example_output({FASTDDS_IMPLIED_PEER, "server"}, {BASIC_ROBOT_CLIENT});
}
TEST(Implied, FastDdsCallsOurService) {
  expect_the_example_output({BASIC_ROBOT_SERVER}, {FASTDDS_IMPLIED_PEER, "client"});
}

/// Reads payloads as they came.
class PayloadReader : public detail::UntypedReader {
 public:
  PayloadReader(const DomainParticipant& participant, const Topic& topic)
      : UntypedReader{participant, topic, {.durability = Durability::transient_local}, raw} {}

  std::vector<std::uint8_t> take() {
    std::vector<std::uint8_t> payload;
    dds::SampleInfo info;
    detail::Selection oldest;
    EXPECT_TRUE(wait_for_data(30s) && fetch(oldest, &payload, info));
    return payload;
  }

 private:
  struct Raw final : detail::TypeSupport {
    virtual ~Raw() = default;
    std::shared_ptr<void> make() const override { return std::make_shared<std::vector<std::uint8_t>>(); }
    void reset(void* payload) const override { static_cast<std::vector<std::uint8_t>*>(payload)->clear(); }
    cdr::Buffer encode(const void* payload, cdr::Representation /*representation*/) const override {
      return cdr::Buffer{*static_cast<const std::vector<std::uint8_t>*>(payload)};
    }
    cdr::DecodeError decode(cdr::Bytes bytes, void* payload,
                            const cdr::DecodeLimits& /*limits*/) const override {
      static_cast<std::vector<std::uint8_t>*>(payload)->assign(bytes.begin(), bytes.end());
      return cdr::DecodeError::none;
    }
  };
  static inline const Raw raw{};
};

/// The peer decodes each value and encodes it again.
template <class T>
void expect_the_same_bytes(const char* peer, const std::vector<T>& values, bool compares_types = true) {
  Topic out{"Out"};
  out.type_name = cdr::type_name<T>;
  const DomainParticipant participant{{.type_discovery = compares_types}};
  PayloadReader reader{participant, out};
  DataWriter<T> writer{participant, "In", {.durability = Durability::transient_local}};
  const Process echo{
      {peer, "echo", out.type_name.substr(out.type_name.rfind(':') + 1), std::to_string(values.size())}};
  for (const T& value : values) {
    writer.write(value);
    const cdr::Buffer encoded = cdr::encode(value);
    std::vector<std::uint8_t> ours{encoded.bytes().begin(), encoded.bytes().end()};
    const std::vector<std::uint8_t> theirs = reader.take();
    // Fast DDS 2 does not count its padding in the options.
    if (std::string_view{peer} == FASTDDS_IMPLIED_PEER) ours[3] = 0;
    EXPECT_EQ(theirs, ours) << out.type_name;
  }
}

kinds::Plain plain() {
  kinds::Plain value{{1},
                     true,
                     2,
                     'c',
                     -4,
                     5,
                     -6,
                     7,
                     -8,
                     9,
                     1.5F,
                     2.5,
                     "long text",
                     "bound",
                     kinds::Colour::BLUE,
                     {{{1, 2, 3}, {4, 5, 6}}},
                     {{{1, 2}, {3, 4}}},
                     {7, 8},
                     {"a", "", "bc"},
                     {{5, 6}},
                     {{}, {9}}};
  value.chosen.word("green");
  value.fallen.both({7, 8});
  return value;
}

TEST(SameBytes, AsFastDds) {
  expect_the_same_bytes<kinds::Plain>(FASTDDS_IMPLIED_PEER, {plain()});
  expect_the_same_bytes<kinds::Mapped>(FASTDDS_IMPLIED_PEER, {{{{1, "one"}, {2, "two"}}}});
}

TEST(SameBytes, AsCyclone) {
  expect_the_same_bytes<kinds::Plain>(CYCLONE_IMPLIED_PEER, {plain(), {}});

  const kinds::Growing growing{1, 2.5, std::nullopt, {kinds::Mask::HIGH}, kinds::Small::LITTLE};
  kinds::Changing changing{1, 2, 3, 4.5, "five", {6}, {7}, {8}, {9.5}, {kinds::Colour::GREEN}, growing};
  changing.l.grown(growing);
  changing.m = plain();
  expect_the_same_bytes<kinds::Changing>(CYCLONE_IMPLIED_PEER, {changing, {}});

  kinds::Chain chain{{{kinds::Mask::LOW}, {}}};
  *chain.boxed = {1, 2};
  expect_the_same_bytes<kinds::Chain>(CYCLONE_IMPLIED_PEER, {chain});
}

TEST(SameBytes, AsCycloneInEnhancedRequestsAndReplies) {
  // By their names, since Cyclone's compiler must be given a member for each empty struct.
  expect_the_same_bytes<kinds::Dial_Request>(CYCLONE_IMPLIED_PEER, {{.turn = {{90}}}, {.home = {{1}}}},
                                             false);
  expect_the_same_bytes<kinds::Dial_Reply>(
      CYCLONE_IMPLIED_PEER,
      {{.turn = kinds::Dial_turn_Result{.result = {{"north", 1}}}},
       {.turn = kinds::Dial_turn_Result{.stuck_ex = kinds::Stuck{"ice"}}},
       {.home = kinds::Dial_home_Result{kinds::Dial_home_Out{2}}},
       {.remoteEx = dds::rpc::REMOTE_EX_UNKNOWN_OPERATION}},
      false);
}

}  // namespace
}  // namespace wirecall::test
