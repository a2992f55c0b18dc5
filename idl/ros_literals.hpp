#pragma once

#include "idl.hpp"

namespace wirecall::idl {

/// The IDL for the value of a constant or a default in a .msg file, which ROS 2 reads by the rules of Python.
/// `type` is the IDL name of the value or of its elements, and `text` runs to the end of the line. Throws at
/// `position`.
std::string ros_literal(std::string_view type, bool is_list, std::string_view text, Position position);

/// Without the blanks around it.
std::string_view trimmed(std::string_view text);

}  // namespace wirecall::idl
