#pragma once

// Request and reply: `dds::rpc::Requester` and `dds::rpc::Replier`, and all that they use.

#include <wirecall/dds.hpp>
#include <wirecall/rpc/replier.hpp>
#include <wirecall/rpc/requester.hpp>
#include <wirecall/rpc/traits.hpp>
