#pragma once

// Calls: `dds::rpc::Requester` and `Replier`, what generated clients and services have, and all that they
// use.

#include <wirecall/dds.hpp>
#include <wirecall/rpc/client.hpp>
#include <wirecall/rpc/replier.hpp>
#include <wirecall/rpc/requester.hpp>
#include <wirecall/rpc/service.hpp>
#include <wirecall/rpc/traits.hpp>
