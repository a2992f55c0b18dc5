#include "process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <system_error>
#include <utility>

namespace wirecall::support {

using std::chrono::steady_clock;

Process::Process(std::vector<std::string> command) {
  std::vector<char*> arguments(command.size() + 1);
  for (std::size_t i = 0; i < command.size(); ++i) arguments[i] = command[i].data();

  std::array<int, 2> input{};
  std::array<int, 2> output{};
  const bool has_pipes = ::pipe2(input.data(), O_CLOEXEC) == 0 && ::pipe2(output.data(), O_CLOEXEC) == 0;
  id_ = has_pipes ? ::fork() : -1;
  if (id_ < 0) throw std::system_error{errno, std::generic_category(), "cannot start " + command.front()};
  if (id_ == 0) {
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    ::dup2(input[0], STDIN_FILENO);
    ::dup2(output[1], STDOUT_FILENO);
    ::execvp(arguments.front(), arguments.data());
    std::perror(arguments.front());
    ::_exit(127);
  }
  ::close(input[0]);
  ::close(output[1]);
  input_ = input[1];
  output_ = output[0];
}

Process::~Process() {
  kill();
  close_input();
  ::close(output_);
}

void Process::kill() {
  if (id_ < 0) return;
  ::kill(id_, SIGKILL);
  ::waitpid(std::exchange(id_, -1), nullptr, 0);
}

void Process::write_line(const std::string& line) const {
  if (::dprintf(input_, "%s\n", line.c_str()) < 0)
    throw std::system_error{errno, std::generic_category(), "cannot write to a process"};
}

void Process::close_input() {
  if (input_ >= 0) ::close(std::exchange(input_, -1));
}

bool Process::read_more(Deadline deadline) {
  const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - steady_clock::now());
  pollfd readable{output_, POLLIN, 0};
  if (left.count() <= 0 || ::poll(&readable, 1, static_cast<int>(left.count())) <= 0) return false;
  std::array<char, 4096> chunk{};
  const auto size = ::read(output_, chunk.data(), chunk.size());
  output_ended_ = size <= 0;
  if (!output_ended_) unread_.append(chunk.data(), static_cast<std::size_t>(size));
  return !output_ended_;
}

std::optional<std::string> Process::read_line(std::chrono::milliseconds max_wait) {
  const Deadline deadline = steady_clock::now() + max_wait;
  while (unread_.find('\n') == std::string::npos) {
    if (!read_more(deadline)) return std::nullopt;
  }
  std::string line = unread_.substr(0, unread_.find('\n'));
  unread_.erase(0, line.size() + 1);
  return line;
}

bool Process::await_end_of_output(std::chrono::milliseconds max_wait) {
  const Deadline deadline = steady_clock::now() + max_wait;
  while (read_more(deadline)) {
  }
  return output_ended_;
}

Process::Result Process::finish(std::chrono::seconds max_wait) {
  close_input();
  if (!await_end_of_output(max_wait)) kill();
  int status = 0;
  const bool exited = id_ >= 0 && ::waitpid(std::exchange(id_, -1), &status, 0) > 0 && WIFEXITED(status);
  return {exited ? WEXITSTATUS(status) : -1, std::exchange(unread_, {})};
}

}  // namespace wirecall::support
