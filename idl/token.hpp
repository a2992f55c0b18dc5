#pragma once

#include <span>

#include "idl.hpp"

namespace wirecall::idl {

struct Token {
  /// An `invalid` one is an error only if it gets past the preprocessor. Its text says what is wrong.
  enum class Kind { word, number, string, character, header_name, symbol, invalid, end };

  Kind kind = Kind::end;
  /// A literal's is what stands between its quotes.
  std::string_view text{};
  Position position{};
  bool starts_line = false;
  /// Nothing stands between it and the token before.
  bool is_glued = false;
  /// Whether it belongs to the main file.
  bool is_own = false;

  /// The comments on the lines before it, and those after it on its line. `//@` comments are among them.
  std::vector<std::string_view> comments_before{};
  std::vector<std::string_view> comments_after{};

  bool is(std::string_view spelling) const {
    return (kind == Kind::word || kind == Kind::symbol) && text == spelling;
  }
};

/// The tokens of `text`, a part of the file, and last an `end`.
std::vector<Token> tokenize(const SourceFile& file, std::string_view text);

/// A `#pragma` that names keys.
struct KeyPragma {
  /// How many tokens come before it.
  std::size_t place;
  /// From its name on, and last an `end`.
  std::vector<Token> tokens;
  bool is_own;
};

struct Preprocessed {
  /// Those of the file and of the files that it includes. The last is an `end`.
  std::vector<Token> tokens;
  std::vector<KeyPragma> pragmas{};
};

/// The files are added to the model.
Preprocessed preprocess(const std::string& path, const Options& options, Model& model);

/// A place in tokens whose last is an `end`.
class Cursor {
 public:
  explicit Cursor(std::span<const Token> tokens) : tokens_{tokens} {}

  const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
  }
  const Token& previous() const { return tokens_[next_ == 0 ? 0 : next_ - 1]; }
  /// How many tokens have been taken.
  std::size_t place() const { return next_; }
  bool at_end() const { return peek().kind == Token::Kind::end; }

  const Token& take();
  bool accept(std::string_view spelling);
  void expect(std::string_view spelling);
  /// A name, without the underscore that escapes a keyword.
  std::string name();

  /// Throws that `wanted` was expected here.
  [[noreturn]] void fail(std::string_view wanted) const;

 private:
  std::span<const Token> tokens_;
  std::size_t next_ = 0;
};

}  // namespace wirecall::idl
