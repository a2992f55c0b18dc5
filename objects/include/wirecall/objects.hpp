#pragma once

// Services without IDL: objects that list their methods, calls by name, and the directory of all services.

#include <wirecall/objects/builtins.hpp>
#include <wirecall/objects/directory.hpp>
#include <wirecall/rpc.hpp>
