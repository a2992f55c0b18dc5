// first_call basic|enhanced SERVICE NUMBER
//
// When its input ends, makes a requester and one call at once. Exits with 0 if the reply is the right one.

#include <iostream>

#include <wirecall/rpc.hpp>

#include "common/types.hpp"

namespace {

using namespace wirecall::test;

template <class TReq, class TRep>
bool call(const std::string& service, const std::string& number) {
  const Octets data{number.begin(), number.end()};
  dds::rpc::Requester<TReq, TRep> requester{
      dds::rpc::RequesterParams{}.service_name(service).timeout(std::chrono::seconds{100})};
  return requester.send_request_async({.data = data}).get().data().data == reversed(data);
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments{argv + 1, argv + argc};
  std::cin.ignore();
  const auto make_call = arguments.at(0) == "basic" ? call<BasicRequest, BasicReply> : call<Blob, Blob>;
  if (make_call(arguments.at(1), arguments.at(2))) return 0;
  std::cout << "the reply was not this request's\n";
  return 1;
} catch (const std::exception& error) {
  std::cout << error.what() << '\n';
  return 1;
}
