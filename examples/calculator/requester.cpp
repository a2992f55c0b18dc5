// Asks for a few sums. It may start before the replier or after it: a request waits for its service.

#include <iostream>

#include "calculator.hpp"

int main() try {
  dds::rpc::Requester<Terms, Sum> requester{dds::rpc::RequesterParams{}.service_name("Calculator")};
  for (const Terms terms : {Terms{1, 2}, Terms{20, 22}, Terms{0.5, 0.25}}) {
    const dds::Sample<Sum> reply = requester.send_request_async(terms).get();
    std::cout << terms.a << " + " << terms.b << " = " << reply.data().value << '\n';
  }
} catch (const dds::core::Exception& error) {
  std::cerr << "requester: " << error.what() << '\n';
  return 1;
}
