// gRPC's unary calls over TCP, without TLS. The server is one thread on a completion queue, its quickest
// form.

#include <grpcpp/grpcpp.h>

#include <cstdlib>
#include <deque>

#include "echo.grpc.pb.h"
#include "harness.hpp"

namespace bench {
namespace {

std::string socket_address(std::uint32_t address) {
  const char* const host = std::getenv("ECHO_HOST");
  return std::string{host != nullptr ? host : "127.0.0.1"} + ":" + std::to_string(6000 + address);
}

Mark mark_of(const Blob& blob) {
  return bench::mark_of({reinterpret_cast<const std::uint8_t*>(blob.data().data()), blob.data().size()});
}

class Caller final : public Client {
 public:
  explicit Caller(std::uint32_t address) {
    keep_large_blocks();
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_MINIMAL_STACK, 1);
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    stub_ = Echo::NewStub(grpc::CreateCustomChannel("ipv4:" + socket_address(address),
                                                    grpc::InsecureChannelCredentials(), arguments));
  }

  void send(Bytes& payload) override {
    request_.mutable_data()->assign(reinterpret_cast<const char*>(payload.data()), payload.size());
    Pending& call = pending_.emplace_back();
    call.reader = stub_->AsyncCall(&call.context, request_, &queue_);
    call.reader->Finish(&call.reply, &call.status, &call);
  }

  std::optional<Mark> receive(std::chrono::nanoseconds /*max_wait*/) override {
    while (!pending_.front().is_done) {
      void* call = nullptr;
      bool ok = false;
      require(queue_.Next(&call, &ok) && ok, "the completion queue failed");
      static_cast<Pending*>(call)->is_done = true;
    }
    require(pending_.front().status.ok(), "a call failed");
    const Mark mark = mark_of(pending_.front().reply);
    pending_.pop_front();
    return mark;
  }

 private:
  struct Pending {
    grpc::ClientContext context;
    Blob reply;
    grpc::Status status;
    std::unique_ptr<grpc::ClientAsyncResponseReader<Blob>> reader;
    bool is_done = false;
  };

  std::unique_ptr<Echo::Stub> stub_;
  grpc::CompletionQueue queue_;
  Blob request_;
  std::deque<Pending> pending_;
};

struct Served {
  grpc::ServerContext context;
  Blob blob;
  grpc::ServerAsyncResponseWriter<Blob> writer{&context};
  bool is_answered = false;
};

}  // namespace

void serve(std::uint32_t address) {
  keep_large_blocks();
  Echo::AsyncService service;
  grpc::ServerBuilder builder;
  builder.AddListeningPort(socket_address(address), grpc::InsecureServerCredentials())
      .RegisterService(&service);
  builder.AddChannelArgument(GRPC_ARG_MINIMAL_STACK, 1);
  const auto queue = builder.AddCompletionQueue();
  const auto server = builder.BuildAndStart();
  require(server != nullptr, "cannot start the server");
  const auto expect_call = [&] {
    auto* call = new Served;
    service.RequestCall(&call->context, &call->blob, &call->writer, queue.get(), queue.get(), call);
  };
  for (int i = 0; i < 64; ++i) expect_call();
  say_ready();

  void* tag = nullptr;
  for (bool ok = false; queue->Next(&tag, &ok);) {
    auto* call = static_cast<Served*>(tag);
    if (ok && !std::exchange(call->is_answered, true)) {
      call->writer.Finish(call->blob, grpc::Status::OK, call);
    } else {
      delete call;
      expect_call();
    }
  }
}

std::unique_ptr<Client> connect(std::uint32_t address) { return std::make_unique<Caller>(address); }

}  // namespace bench
