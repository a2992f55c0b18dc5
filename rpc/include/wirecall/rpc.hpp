#pragma once

// Calls: `dds::rpc::Requester` and `Replier`, what generated clients and services have, and all that they
// use.

#include <wirecall/dds.hpp>
#include <wirecall/rpc/call_all.hpp>
#include <wirecall/rpc/call_context.hpp>
#include <wirecall/rpc/client.hpp>
#include <wirecall/rpc/feed.hpp>
#include <wirecall/rpc/promise.hpp>
#include <wirecall/rpc/replier.hpp>
#include <wirecall/rpc/requester.hpp>
#include <wirecall/rpc/service.hpp>
#include <wirecall/rpc/traits.hpp>
