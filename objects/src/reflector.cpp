#include <set>

#include <fmt/core.h>

#include <wirecall/objects/reflector.hpp>
#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/xtypes/detail/model.hpp>

namespace wirecall::detail {
namespace {

void check_identifier(std::string_view what, std::string_view name) {
  constexpr std::size_t longest = 100;
  if (xtypes::is_identifier(name) && name.size() <= longest) return;
  throw dds::core::InvalidArgumentError{
      fmt::format("{} is no name for {}; use up to {} letters, digits and underscores", rtps::quote(name),
                  what, longest)};
}

void complete_parameters(Method& method) {
  std::set<std::string> names;
  if (method.result != nullptr) names.insert("return_");
  for (Parameter& parameter : method.parameters) {
    if (parameter.name.empty())
      parameter.name = fmt::format("arg{}", &parameter - method.parameters.data() + 1);
    check_identifier("a parameter", parameter.name);
    if (names.insert(parameter.name).second) continue;
    throw dds::core::InvalidArgumentError{
        parameter.name == "return_"
            ? fmt::format("the method '{}' has two results; make one an out parameter", method.name)
            : fmt::format("the method '{}' has two parameters '{}'; rename one", method.name,
                          parameter.name)};
  }
}

}  // namespace

void Reflection::complete() {
  for (Method& method : methods) {
    check_identifier("a method", method.name);
    complete_parameters(method);
  }
  for (const Property& property : properties) check_identifier("a property", property.name);
  for (std::string_view rest : interfaces) {
    for (std::size_t end = 0; (end = rest.find("::")) != std::string_view::npos; rest.remove_prefix(end + 2))
      check_identifier("a module", rest.substr(0, end));
    check_identifier("an interface", rest);
  }
}

}  // namespace wirecall::detail
