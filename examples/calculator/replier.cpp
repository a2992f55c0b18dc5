// Adds numbers until it is stopped.

#include <iostream>

#include "calculator.hpp"

int main() try {
  dds::rpc::Replier<Terms, Sum> replier{dds::rpc::ReplierParams{}.service_name("Calculator")};
  dds::Sample<Terms> request;
  while (replier.receive_request(request, dds::Duration::infinite())) {
    replier.send_reply({request.data().a + request.data().b}, request.identity());
  }
} catch (const dds::core::Exception& error) {
  std::cerr << "replier: " << error.what() << '\n';
  return 1;
}
