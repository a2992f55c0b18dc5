#pragma once

// For generated types that have topic names or hold the common types of DDS-RPC.

#include <wirecall/cdr/generated_types.hpp>
#include <wirecall/rpc/detail/interface.hpp>
#include <wirecall/rpc/headers.hpp>
