// A server or a client for programs that Fast-DDS-Gen 4.1 or 4.2 has generated from the same IDL.

#include "calculator.hpp"

#include <iostream>

using namespace calculator_example;

struct Arithmetic : Calculator {
  void representation_limits(std::int32_t& min_value, std::int32_t& max_value) override {
    min_value = INT32_MIN;
    max_value = INT32_MAX;
  }
  std::int32_t addition(std::int32_t a, std::int32_t b) override { return narrow(std::int64_t{a} + b); }
  std::int32_t subtraction(std::int32_t a, std::int32_t b) override { return narrow(std::int64_t{a} - b); }

  static std::int32_t narrow(std::int64_t value) {
    if (!std::in_range<std::int32_t>(value)) throw OverflowException{};
    return static_cast<std::int32_t>(value);
  }
};

void serve() {
  Arithmetic arithmetic;
  dds::rpc::Server server;
  const auto params = dds::rpc::ServiceParams{}.service_name("Calculator_Service");
  const CalculatorSupport::Service service{arithmetic, server, params};
  server.run();
}

void call() {
  CalculatorSupport::Client client{dds::rpc::ClientParams{}.service_name("Calculator_Service")};
  std::cout << "1 + 2 = " << client.addition(1, 2) << '\n';
  std::int32_t least = 0;
  std::int32_t most = 0;
  client.representation_limits(least, most);
  std::cout << "from " << least << " to " << most << '\n';
  try {
    client.addition(most, 1);
  } catch (const OverflowException& error) {
    std::cout << "exception: " << error.what() << '\n';
  }
}

int main(int argc, char** argv) try {
  const std::string_view role = argc == 2 ? argv[1] : "";
  if (role != "server" && role != "client") throw std::invalid_argument{"give 'server' or 'client'"};
  role == "server" ? serve() : call();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
