#pragma once

#include <mutex>

#include <wirecall/objects/detail/by_name.hpp>

namespace wirecall::detail {

/// The exceptions that a directory has registered. Any thread may call it.
class Exceptions {
 public:
  struct Entry : ExceptionType {
    /// Its member of a Result (DDS-RPC 7.5.1.2.3).
    std::string member;
    cdr::detail::MemberId id;
  };
  using List = std::shared_ptr<const std::vector<Entry>>;

  void add(ExceptionType type);
  List list() const;

  /// The one of that very type, or else the first that is a base of it. Null if none is.
  static const Entry* find(const List& list, const std::exception& error);

 private:
  mutable std::mutex mutex_;
  List list_ = std::make_shared<std::vector<Entry>>();
};

}  // namespace wirecall::detail
