#pragma once

#include <string>
#include <string_view>
#include <vector>

// The words of a filter expression (DDS, Annex B).
namespace wirecall::filter {

/// What is wrong with a filter, and what to do about it.
struct Mistake {
  std::string text;
};

struct Token {
  enum class Kind {
    /// A keyword, an enumerator, or a member with its path, such as `pose.corners[2].x`.
    name,
    number,
    /// It was written in quotes, which `text` does not have.
    text,
    /// `text` has the digits that follow the `%`.
    parameter,
    symbol,
    end
  };

  Kind kind = Kind::end;
  std::string text{};

  /// Whether it is that symbol, or that keyword in any case. A keyword is given in capitals.
  bool is(std::string_view word) const;
};

/// The last token is the end. Throws `Mistake`.
std::vector<Token> tokenize(std::string_view expression);

}  // namespace wirecall::filter
