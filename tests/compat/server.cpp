#include <condition_variable>
#include <deque>
#include <functional>

#include "node.hpp"

namespace compat {
namespace {

class PeerObject : public Peer {
 public:
  wirecall::Feed<std::int32_t> count(std::int32_t end, bool fails) override {
    for (std::int32_t i = 0; i < end; ++i) co_yield i;
    if (fails) throw refusal("counted out", end);
  }

  std::int32_t add(std::int32_t a, std::int32_t b) override { return a + b; }

  void divide(std::int32_t& number, std::int32_t divisor, std::int32_t& rest) override {
    if (divisor == 0) throw refusal("division by zero", number);
    rest = number % divisor;
    number /= divisor;
  }

  void crash() override { throw dds::rpc::RemoteUnsupportedError{}; }
  void reverse(Bytes& reversed, const Bytes& data) override { reversed.assign(data.rbegin(), data.rend()); }
  std::string label() override { return label_; }
  void label(const std::string& value) override { label_ = value; }

  void hold() override {
    const wirecall::CallContext call = wirecall::this_call();
    report("hold began");
    {
      std::unique_lock lock{mutex_};
      changed_.wait(lock, call.stop_token(), [] { return false; });
    }
    report("hold ended");
  }

  wirecall::Feed<std::int32_t> ticks() override {
    const auto report_end = [](PeerObject* self) { self->report("ticks ended"); };
    const std::unique_ptr<PeerObject, decltype(report_end)> life{this};
    for (std::int32_t i = 0;; ++i) co_yield i;
  }

  void next_event(std::string& event) override {
    const wirecall::CallContext call = wirecall::this_call();
    std::unique_lock lock{mutex_};
    if (!changed_.wait(lock, call.stop_token(), [&] { return !events_.empty(); })) return;
    event = events_.front();
    events_.pop_front();
  }

  void rest() override { on_rest(); }
  void quit() override { on_quit(); }

  std::function<void()> on_rest;
  std::function<void()> on_quit;

 private:
  static Refused refusal(const char* why, std::int32_t code) {
    Refused refused;
    refused.why = why;
    refused.code = code;
    return refused;
  }

  void report(const char* event) {
    const std::scoped_lock lock{mutex_};
    events_.emplace_back(event);
    changed_.notify_all();
  }

  std::string label_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<std::string> events_;
};

}  // namespace

void run_server(const std::string& name) {
  using namespace std::chrono_literals;
  const wirecall::DomainParticipant participant;
  PeerObject object;
  dds::rpc::Server server{dds::rpc::ServerParams{}.pool(2)};
  PeerSupport::Service service{object, server,
                               dds::rpc::ServiceParams{}
                                   .domain_participant(participant)
                                   .service_name(name)
                                   .instance_name("only")
                                   .enabled(false)};
  object.on_rest = [&] { service.pause(); };
  object.on_quit = [&] { server.stop(); };
  service.enable();

  constexpr auto kept = wirecall::Durability::transient_local;
  wirecall::DataReader<Note> notes{participant, name, {.durability = kept}};
  wirecall::DataWriter<Note> answers{participant, name + answer_suffix, {.durability = kept}};
  if (!notes.wait_for_data(60s)) throw std::runtime_error{"no note has come from the client"};
  for (const auto note : notes.take()) answers.write({note.data().id + 1, note.data().text + " back"});
  service.resume();

  server.run();
  if (!server.drain(20s)) throw std::runtime_error{"the client has not acknowledged the drain"};
}

}  // namespace compat
