#include <fcntl.h>
#include <pthread.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <utility>
#include <vector>

#include <wirecall/transport/detail/fork.hpp>

namespace wirecall::transport {
namespace {

struct Kept {
  std::shared_ptr<void> object;
  Kept* next;
};

// None of these has a destructor, since entities are still closed while the program's statics go.
constinit std::mutex fork_mutex;
constinit Kept* kept_objects = nullptr;
constinit std::vector<int>* open_descriptors = nullptr;

// The numbers stay taken, because an inherited io_context still knows them and may register them again.
void replace_descriptors() {
  if (open_descriptors == nullptr) return;
  const int inert = ::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  for (const int number : *open_descriptors) inert < 0 ? ::close(number) : ::dup3(inert, number, O_CLOEXEC);
  if (inert >= 0) ::close(inert);
  open_descriptors->clear();
}

}  // namespace

constinit unsigned Birthplace::forks_so_far = 0;

struct ForkHandlers {
  static void before() { fork_mutex.lock(); }
  static void in_parent() { fork_mutex.unlock(); }
  static void in_child() {
    ++Birthplace::forks_so_far;
    replace_descriptors();
    fork_mutex.unlock();
  }

  static inline const int registration = ::pthread_atfork(&before, &in_parent, &in_child);
};

std::unique_lock<std::mutex> hold_off_fork() { return std::unique_lock{fork_mutex}; }

void keep_for_good(std::shared_ptr<void> inherited) {
  const auto lock = hold_off_fork();
  kept_objects = new Kept{std::move(inherited), kept_objects};
}

Descriptor::Descriptor(int number) : number_{number} {
  if (number_ < 0) return;
  const auto lock = hold_off_fork();
  if (open_descriptors == nullptr) open_descriptors = new std::vector<int>;
  open_descriptors->push_back(number_);
}

Descriptor::Descriptor(Descriptor&& other) noexcept : number_{std::exchange(other.number_, -1)} {}

Descriptor& Descriptor::operator=(Descriptor other) noexcept {
  std::swap(number_, other.number_);
  return *this;
}

Descriptor::~Descriptor() {
  if (number_ < 0) return;
  const auto lock = hold_off_fork();
  std::erase(*open_descriptors, number_);
  ::close(number_);
}

}  // namespace wirecall::transport
