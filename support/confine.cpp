// Runs a command so that its DDS traffic stays on this machine.

#include <unistd.h>

#include <cstdio>

#include "confinement.hpp"

int main(int argc, char** argv) {
  if (argc < 2) {
    std::fputs("usage: confine COMMAND [ARGUMENT...]\n", stderr);
    return 2;
  }
  wirecall::support::confine();
  ::execvp(argv[1], argv + 1);
  std::perror(argv[1]);
  return 127;
}
