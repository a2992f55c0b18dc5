#pragma once

#include <wirecall/dds/detail/type_support.hpp>
#include <wirecall/dds/endpoint.hpp>

// Each throws the error of the DDS C++ PSM that fits, naming what is wrong and what would do.
namespace wirecall::detail {

/// `what` is the name's role, such as "topic name".
void check_name(std::string_view what, std::string_view name);
void check_names(std::string_view what, const std::vector<std::string>& names);

void check(const Topic& topic);
void check(const ThreadSettings& threads);
void check(const DataWriterQos& qos, const Limits& limits);
void check(const DataReaderQos& qos, const Limits& limits);
void check_representation(cdr::Representation representation, const TypeSupport& type);

void check_change(const DataWriterQos& from, const DataWriterQos& to);
void check_change(const DataReaderQos& from, const DataReaderQos& to);

}  // namespace wirecall::detail
