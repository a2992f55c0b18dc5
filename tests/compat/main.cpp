#include <iostream>

#include "node.hpp"

int main(int argc, char** argv) try {
  const std::string role = argc == 3 ? argv[1] : "";
  if (role != "server" && role != "client") {
    std::cerr << "usage: " << argv[0] << " server|client NAME\n";
    return 2;
  }
  role == "server" ? compat::run_server(argv[2]) : compat::run_client(argv[2]);
} catch (const std::exception& error) {
  std::cerr << argv[0] << ' ' << argv[1] << ": " << error.what() << '\n';
  return 1;
}
