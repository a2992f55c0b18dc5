#include "exceptions.hpp"

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/xtypes/detail/model.hpp>

#include "message.hpp"

namespace wirecall::detail {

void Exceptions::add(ExceptionType type) {
  std::string member = type.name.substr(type.name.rfind(':') + 1);
  if (!xtypes::is_identifier(member))
    throw dds::core::InvalidArgumentError{fmt::format(
        "{} is no name for an exception; use letters, digits and underscores", rtps::quote(type.name))};
  for (char& letter : member)
    letter = static_cast<char>(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
  member += "_ex";
  const cdr::detail::MemberId id = hashed_member_id(member);

  const std::scoped_lock lock{mutex_};
  if (const auto known = std::ranges::find(*list_, id, &Entry::id); known != list_->end()) {
    if (*known->type == *type.type) return;
    throw dds::core::PreconditionNotMetError{fmt::format(
        "the exceptions '{}' and '{}' would travel under one name; rename one", known->name, type.name)};
  }
  auto longer = std::make_shared<std::vector<Entry>>(*list_);
  longer->push_back({std::move(type), std::move(member), id});
  list_ = std::move(longer);
}

Exceptions::List Exceptions::list() const {
  const std::scoped_lock lock{mutex_};
  return list_;
}

const Exceptions::Entry* Exceptions::find(const List& list, const std::exception& error) {
  auto found = std::ranges::find_if(*list, [&](const Entry& it) { return *it.type == typeid(error); });
  if (found == list->end())
    found = std::ranges::find_if(*list, [&](const Entry& it) { return it.is_base_of(error); });
  return found == list->end() ? nullptr : &*found;
}

}  // namespace wirecall::detail
