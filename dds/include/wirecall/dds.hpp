#pragma once

// Plain topics: participants, writers and readers.

#include <wirecall/dds/builtin_types.hpp>
#include <wirecall/dds/data_reader.hpp>
#include <wirecall/dds/data_writer.hpp>
#include <wirecall/dds/errors.hpp>
