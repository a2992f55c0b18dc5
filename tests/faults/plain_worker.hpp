#pragma once

#include "common/types.hpp"
#include "work.hpp"

namespace wirecall::test {

/// A worker that any number of threads may run.
struct PlainWorker : work::Worker {
  void run(work::Done& done, std::uint32_t id, const work::Bytes& data) override {
    if (action) action(id);
    done = {"", id, reversed(data)};
  }
  void look(work::Done& done, std::uint32_t id) override { run(done, id, {}); }
  Feed<std::uint32_t> count(std::uint32_t end) override {
    for (std::uint32_t i = 0; i < end; ++i) co_yield i;
  }

  std::function<void(std::uint32_t id)> action;
};

}  // namespace wirecall::test
