#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include <wirecall/dds/errors.hpp>

namespace wirecall::test {

template <class Error>
testing::AssertionResult fails_with(std::string_view text, const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    if (std::string_view{error.what()}.find(text) != std::string_view::npos)
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << "the error says: " << error.what();
  } catch (const std::exception& error) {
    return testing::AssertionFailure() << "an error of another class says: " << error.what();
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

inline std::ptrdiff_t lines_with(const std::vector<std::string>& log, std::string_view text) {
  return std::ranges::count_if(log, [&](const auto& line) { return line.find(text) != std::string::npos; });
}

}  // namespace wirecall::test

/// Expects the expression to throw that class of `dds::core`, with `text` in its message.
#define EXPECT_ERROR(Class, text, ...) \
  EXPECT_TRUE(wirecall::test::fails_with<dds::core::Class>(text, [&] { static_cast<void>(__VA_ARGS__); }))
