#pragma once

#include "scopes.hpp"

namespace wirecall::idl {

/// The annotations and comments of one declaration or member. Whoever can honour an annotation takes it, and
/// `finish` deals with the rest.
class Marks {
 public:
  struct Application {
    /// In lower case, without underscores or a scope: "@Bit_Bound" and "@BitBound" are both "bitbound".
    std::string key;
    std::string spelling;
    Position position;
    /// By name in lower case; a single one without a name is "value". Each ends with an `end` token.
    std::map<std::string, std::vector<Token>> arguments{};
    bool is_taken = false;
  };

  Marks(const Scopes& scopes, const Declaration& scope, const Options& options)
      : scopes_{&scopes}, scope_{&scope}, options_{&options} {}

  /// Reads the annotations at the cursor, and the comments before them.
  void read(Cursor& in);
  /// Adds the comments, `//@` among them, after a token.
  void add_trailing(const Token& token) { add_comments(token, token.comments_after); }

  /// The last of that key, or null.
  const Application* take(std::string_view key);
  std::vector<const Application*> take_all(std::string_view key);
  /// Whether it is there, and the IDL itself has declared an annotation of that name.
  bool is_users_own(std::string_view key) const;
  /// Whether it is there, and not given FALSE.
  bool take_flag(std::string_view key);
  /// Nothing if the annotation, or that argument, is absent.
  std::optional<Value> take_value(std::string_view key, const Type& type,
                                  const std::string& argument = "value");
  std::string take_string(std::string_view key, const std::string& argument);
  std::optional<std::int64_t> take_integer(std::string_view key, std::int64_t least, std::int64_t most);
  /// The first of `words` that its argument starts with, in either case. `otherwise` if it has no argument.
  std::optional<std::size_t> take_word(std::string_view key, std::initializer_list<std::string_view> words,
                                       std::size_t otherwise = 0);

  /// An argument as a constant of that type.
  Value evaluate(const std::vector<Token>& tokens, const Type& type) const;
  void warn(Position position, std::string_view message) const;

  /// Throws for an annotation that is known but was not taken; `place` is what it stands on, such as "a
  /// struct".
  void finish(std::string_view place, std::string& comment, Annotations& annotations);

 private:
  void read_application(Cursor& in);
  void add_comments(const Token& token, const std::vector<std::string_view>& comments);
  bool read_comment_as_annotations(const SourceFile& file, std::string_view comment);
  void warn_of_hidden_key(const SourceFile& file, std::string_view comment) const;
  void warn_if_between_two(const Token& next) const;
  std::string comment_text(const std::vector<Token>& tokens) const;
  void keep_declared(const Application& application, const Declaration& declared,
                     Annotations& annotations) const;

  const Scopes* scopes_;
  const Declaration* scope_;
  const Options* options_;
  std::vector<Application> applications_;
  std::string comment_;
};

/// As `Marks::Application::key` has it.
std::string key_of(std::string_view spelling);
/// Whether that annotation only steers the code that another vendor's compiler writes.
bool is_for_other_compilers(std::string_view key);

/// Reads an expression as a constant of that type.
Value read_constant(Cursor& in, const Type& type, const Scopes& scopes, const Declaration& scope,
                    bool is_in_template = false);

}  // namespace wirecall::idl
