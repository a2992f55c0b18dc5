#pragma once

#include <memory>
#include <mutex>
#include <system_error>
#include <vector>

#include <wirecall/rtps/detail/datagram.hpp>
#include <wirecall/rtps/detail/locator.hpp>
#include <wirecall/rtps/detail/sieve.hpp>
#include <wirecall/rtps/detail/time.hpp>

namespace wirecall::transport {

using rtps::Instant;
using rtps::Locator;
using Lock = std::unique_lock<std::mutex>;

/// A borrowed predicate. It is tested under the lock, by whichever thread changed something.
class Condition {
 public:
  template <class Test>
  Condition(const Test& test)
      : test_{&test},
        call_{[](const void* object) -> bool { return (*static_cast<const Test*>(object))(); }} {}

  bool operator()() const { return call_(test_); }

 private:
  const void* test_;
  bool (*call_)(const void*);
};

/// All that a participant takes from the world: datagrams, time, chance and ways to wait. UDP fits here, and
/// so does a simulated network. Its mutex is the participant's only lock, and must be held for every call
/// but `mutex`, `now`, `timestamp` and `fill_random`.
class Transport {
 public:
  struct Addresses {
    /// Where we receive, best first.
    std::vector<Locator> metatraffic;
    std::vector<Locator> user;
    /// Where we announce ourselves: the multicast group, and the ports of the hosts to probe.
    std::vector<Locator> audience;
    /// The participant index: at least this many others of the domain were on this host first.
    std::uint32_t index = 0;
    /// Where our endpoints reach each other, whatever happens to the interfaces.
    Locator own;
    /// The bytes that the socket for user traffic can hold, as the kernel counts them. Zero if unknown.
    std::uint32_t receive_buffer = 0;
    /// Warnings about the places where discovery cannot work, each with its remedy.
    std::vector<std::string> problems;
  };

  /// The participant. It is called with the lock held, and may release it for a while.
  class Client {
   public:
    virtual void on_datagram(Lock& lock, cdr::Bytes datagram, const Locator& source, Instant now) = 0;
    /// The same for a datagram that another follows at once, so that one answer may do for both.
    virtual void on_one_of_several(Lock& lock, cdr::Bytes datagram, const Locator& source, Instant now) {
      on_datagram(lock, datagram, source, now);
    }
    virtual void on_timeout(Lock& lock, Instant now) = 0;
    /// An interface has come, gone or changed.
    virtual void on_network_changed(Lock& /*lock*/, Instant /*now*/) {}
    /// What keeps the client and its transport in memory, for handlers on a loop that outlives them.
    virtual std::weak_ptr<void> lifetime() { return {}; }

   protected:
    ~Client() = default;
  };

  /// Work that may take any time, and so must not be done by the protocol's own thread.
  class Worker {
   public:
    virtual bool has_work() const = 0;
    virtual void work(Lock& lock) = 0;

   protected:
    ~Worker() = default;
  };

  virtual ~Transport() = default;

  virtual std::mutex& mutex() { return mutex_; }
  virtual const Addresses& addresses() const = 0;
  virtual Instant now() const = 0;
  virtual rtps::Timestamp timestamp() const = 0;
  virtual void fill_random(std::span<std::uint8_t> bytes) = 0;

  virtual void start(Client& client) = 0;
  /// Once it returns, nothing is sent, the client is not called, and no work runs on another thread.
  virtual void stop(Lock& lock) = 0;

  virtual std::size_t max_datagram_size(const Locator& to) const = 0;
  // These three are as `rtps::DatagramSink` has them.
  virtual std::vector<rtps::Outlet> outlets(const Locator& /*to*/) const { return {rtps::Outlet{}}; }
  virtual std::size_t room_for(const Locator& /*to*/, rtps::Load /*load*/) const { return ~std::size_t{0}; }
  virtual std::error_code end_batch() { return {}; }
  /// Never blocks. Whoever has much to send asks for room first.
  virtual std::error_code send(const Locator& to, const rtps::Datagram& datagram) = 0;

  /// Discovery traffic that the sieve holds back need not be delivered.
  virtual void set_sieve(const rtps::Sieve& sieve) = 0;

  /// Has `on_timeout` called at about `deadline`, in place of any earlier request.
  virtual void wake_at(Instant deadline) = 0;

  /// Receives for the client until `done`, the deadline or `stop`. Returns `done()`.
  virtual bool wait(Lock& lock, Instant deadline, Condition done) = 0;
  /// Something has changed: waiters' conditions and `has_work` may now hold.
  virtual void notify() = 0;

  /// From now on runs the worker whenever it has work. It is kept alive while that may happen.
  virtual void employ(std::shared_ptr<Worker> worker) = 0;

 private:
  std::mutex mutex_;
};

}  // namespace wirecall::transport
