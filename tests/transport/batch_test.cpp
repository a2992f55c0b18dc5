// Several datagrams in one system call, and what happens where the kernel refuses that.
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <thread>

#include <gtest/gtest.h>

#include "receive_buffer.hpp"
#include "send_batch.hpp"

namespace wirecall::transport {
namespace {

/// From now on that system call does not exist for this thread.
void remove_system_call(std::uint32_t number) {
  std::array<sock_filter, 4> steps{{BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
                                    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, number, 0, 1),
                                    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ENOSYS),
                                    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)}};
  const sock_fprog program{steps.size(), steps.data()};
  ASSERT_EQ(::prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0), 0);
  ASSERT_EQ(::prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program), 0);
}

class Batches : public testing::Test {
 protected:
  using Datagrams = std::vector<std::vector<std::uint8_t>>;

  void SetUp() override {
    ASSERT_TRUE(receiver.try_bind(rtps::Locator::udp_v4({127, 0, 0, 1}, 0)));
    // Two runs of fragments that each end in a shorter datagram, and one that is longer than those before it.
    for (std::uint8_t i = 0; i < 30; ++i) datagrams.emplace_back(i == 20 || i == 28 ? 52 : 1400, i);
  }

  /// Returns how many system calls it took to receive them.
  std::size_t expect_all_to_arrive() {
    SendBatch batch;
    for (const auto& datagram : datagrams) batch.add({datagram});
    EXPECT_FALSE(batch.send(sender, rtps::Locator::udp_v4({127, 0, 0, 1}, receiver.port()), 0));
    EXPECT_TRUE(batch.empty());

    receiver.set_option(SOL_SOCKET, SO_RCVTIMEO, timeval{.tv_sec = 5, .tv_usec = 0});
    Datagrams arrived;
    std::size_t calls = 0;
    for (int failures = 0; arrived.size() < datagrams.size() && failures < 2; ++calls) {
      const auto some = buffer.receive(receiver.handle(), 0);
      failures += some ? 0 : 1;
      for (const auto& datagram : some.value_or(std::span<const ReceiveBuffer::Datagram>{}))
        arrived.emplace_back(datagram.bytes.begin(), datagram.bytes.end());
    }
    EXPECT_EQ(arrived, datagrams);
    return calls;
  }

  Socket sender{AF_INET, 0};
  Socket receiver{AF_INET, 0};
  Datagrams datagrams;
  std::atomic<bool> may_be_joined = false;
  ReceiveBuffer buffer{may_be_joined};
};

TEST_F(Batches, TheFirstBurstIsReadSeveralAtATimeAndLaterOnesCrossTheKernelWhole) {
  EXPECT_LE(expect_all_to_arrive(), 15U);
  EXPECT_LE(expect_all_to_arrive(), 3U);
}

TEST_F(Batches, DatagramsLeaveOneByOneWhereTheKernelWillNotCutThemApart) {
  ASSERT_TRUE(sender.set_option(SOL_SOCKET, SO_NO_CHECK, 1)) << "which rules out segmentation";
  expect_all_to_arrive();
  EXPECT_GT(expect_all_to_arrive(), 3U);
}

TEST_F(Batches, TheOlderSystemCallsDoWhereASandboxHasNoOthers) {
  std::thread{[&] {
    remove_system_call(SYS_sendmmsg);
    remove_system_call(SYS_recvmmsg);
    EXPECT_GE(expect_all_to_arrive(), datagrams.size());
  }}.join();
}

}  // namespace
}  // namespace wirecall::transport
