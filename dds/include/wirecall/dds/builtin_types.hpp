#pragma once

#include <string>
#include <vector>

#include <wirecall/cdr/description.hpp>

// Types for topics that need none of their own (XTypes 7.6.5).
namespace dds {

struct String {
  std::string value{};

  friend bool operator==(const String&, const String&) = default;
  friend constexpr auto describe(wirecall::Type<String>) {
    return wirecall::structure("DDS::String", wirecall::member("value", &String::value)).appendable();
  }
};

struct Bytes {
  std::vector<std::uint8_t> value{};

  friend bool operator==(const Bytes&, const Bytes&) = default;
  friend constexpr auto describe(wirecall::Type<Bytes>) {
    return wirecall::structure("DDS::Bytes", wirecall::member("value", &Bytes::value)).appendable();
  }
};

struct KeyedString {
  std::string key{};
  std::string value{};

  friend bool operator==(const KeyedString&, const KeyedString&) = default;
  friend constexpr auto describe(wirecall::Type<KeyedString>) {
    return wirecall::structure("DDS::KeyedString", wirecall::member("key", &KeyedString::key).key(),
                               wirecall::member("value", &KeyedString::value))
        .appendable();
  }
};

struct KeyedBytes {
  std::string key{};
  std::vector<std::uint8_t> value{};

  friend bool operator==(const KeyedBytes&, const KeyedBytes&) = default;
  friend constexpr auto describe(wirecall::Type<KeyedBytes>) {
    return wirecall::structure("DDS::KeyedBytes", wirecall::member("key", &KeyedBytes::key).key(),
                               wirecall::member("value", &KeyedBytes::value))
        .appendable();
  }
};

}  // namespace dds
