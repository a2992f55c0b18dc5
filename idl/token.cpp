#include "token.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "source.hpp"

namespace wirecall::idl {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_word_part(char c) {
  return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

class Lexer {
 public:
  Lexer(const SourceFile& file, std::string_view text) : file_{file}, rest_{text} {}

  std::vector<Token> run() {
    do {
      skip_blanks_and_comments();
      if (tokens_.size() == limits::tokens)
        throw Error{here(), fmt::format("the file has more than {} tokens; split it", limits::tokens)};
      Token token{.position = here(),
                  .starts_line = line_ends_ != 0,
                  .is_glued = is_glued_,
                  .comments_before = std::move(comments_)};
      read(token);
      tokens_.push_back(std::move(token));
      comments_ = {};
      line_ends_ = 0;
    } while (tokens_.back().kind != Token::Kind::end);
    return std::move(tokens_);
  }

 private:
  Position here() const { return {&file_, static_cast<std::size_t>(rest_.data() - file_.text.data())}; }

  std::string_view take(std::size_t size) {
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  void skip_blanks_and_comments() {
    const std::size_t size = rest_.size();
    // Documents and web pages bring no-break and zero-width spaces.
    constexpr std::u32string_view blanks = U" \t\f\v\u00a0\u2002\u2003\u2007\u2009\u200b\u202f\u3000";
    for (std::size_t empty_lines = 0; !rest_.empty();) {
      std::string_view after = rest_;
      const char32_t code = take_utf8(after);
      if (rest_.starts_with("//") || rest_.starts_with("/*")) {
        read_comment();
        empty_lines = 0;
      } else if (rest_.starts_with("\\\n")) {
        take(2);
      } else if (code == '\n') {
        ++line_ends_;
        take(1);
        // A comment that an empty line follows, such as a licence, is about nothing in particular.
        if (++empty_lines > 1) {
          if (line_ends_ == comments_.size() + 2) give_annotations_to_previous();
          std::erase_if(comments_, [](std::string_view text) { return !text.starts_with("//@"); });
        }
      } else if (blanks.find(code) != std::u32string_view::npos) {
        rest_ = after;
      } else {
        break;
      }
    }
    is_glued_ = rest_.size() == size;
    if (rest_.empty() || rest_.starts_with('}') || rest_.starts_with('#')) give_annotations_to_previous();
  }

  /// Annotations in the lines below a declaration are for it, unless another declaration follows them at
  /// once.
  void give_annotations_to_previous() {
    if (tokens_.empty() || !(tokens_.back().is(";") || tokens_.back().is("}"))) return;
    const auto end =
        std::ranges::find_if(comments_, [](std::string_view text) { return !text.starts_with("//@"); });
    tokens_.back().comments_after.insert(tokens_.back().comments_after.end(), comments_.begin(), end);
    comments_.erase(comments_.begin(), end);
  }

  void read_comment() {
    const bool is_block = rest_.starts_with("/*");
    const std::size_t end = is_block ? rest_.find("*/", 2) : rest_.find('\n');
    if (is_block && end == std::string_view::npos) throw Error{here(), "this comment has no end; add '*/'"};
    const std::string_view comment = take(is_block ? end + 2 : end);

    // Annotations for the declaration before may go on in the lines below its first.
    const auto is_annotation = [](std::string_view text) { return text.starts_with("//@"); };
    const bool continues = !tokens_.empty() && is_annotation(comment) && comments_.empty() &&
                           line_ends_ == tokens_.back().comments_after.size() &&
                           std::ranges::all_of(tokens_.back().comments_after, is_annotation);
    (!tokens_.empty() && (line_ends_ == 0 || continues) ? tokens_.back().comments_after : comments_)
        .push_back(comment);
  }

  void read(Token& token) {
    if (rest_.empty()) return;
    if (rest_.starts_with("L\"") || rest_.starts_with("L'")) take(1);
    const char first = rest_.front();
    const bool follows_include =
        tokens_.size() > 1 && tokens_.back().is("include") && tokens_[tokens_.size() - 2].is("#");

    if (follows_include && (first == '<' || first == '"'))
      return read_quoted(token, Token::Kind::header_name, first == '<' ? '>' : '"');
    if (first == '"' || first == '\'')
      return read_quoted(token, first == '"' ? Token::Kind::string : Token::Kind::character, first);
    if (is_digit(first) || (first == '.' && rest_.size() > 1 && is_digit(rest_[1])))
      return read_number(token);
    if (is_word_part(first)) {
      token.kind = Token::Kind::word;
      token.text =
          take(static_cast<std::size_t>(std::ranges::find_if_not(rest_, is_word_part) - rest_.begin()));
      return;
    }
    if (first <= ' ' || first > '~') {
      take_utf8(rest_);
      token.kind = Token::Kind::invalid;
      token.text =
          "IDL has no such character outside comments and strings; use ASCII letters and plain quotes";
      return;
    }
    // Not ">>", which may close two templates.
    constexpr std::array<std::string_view, 9> pairs{"::", "<<", "<=", ">=", "==", "!=", "&&", "||", "##"};
    token.kind = Token::Kind::symbol;
    token.text = take(std::ranges::count(pairs, rest_.substr(0, 2)) != 0 ? 2 : 1);
  }

  void read_number(Token& token) {
    const bool is_hex = rest_.starts_with("0x") || rest_.starts_with("0X");
    std::size_t size = 1;
    for (; size < rest_.size(); ++size) {
      const char c = rest_[size];
      const bool is_exponent_sign = (c == '+' || c == '-') && !is_hex && (rest_[size - 1] | 0x20) == 'e';
      if (!is_word_part(c) && c != '.' && !is_exponent_sign) break;
    }
    token.kind = Token::Kind::number;
    token.text = take(size);
  }

  void read_quoted(Token& token, Token::Kind kind, char closing) {
    std::size_t end = 1;
    while (end < rest_.size() && rest_[end] != closing && rest_[end] != '\n') {
      end += rest_[end] == '\\' && kind != Token::Kind::header_name ? 2U : 1U;
    }
    const bool is_closed = end < rest_.size() && rest_[end] == closing;
    token.kind = is_closed ? kind : Token::Kind::invalid;
    token.text = is_closed ? rest_.substr(1, end - 1) : "this quotation does not end on its line; close it";
    take(is_closed ? end + 1 : end);
  }

  const SourceFile& file_;
  std::string_view rest_;
  std::vector<Token> tokens_;
  std::vector<std::string_view> comments_;
  std::size_t line_ends_ = 1;
  bool is_glued_ = false;
};

}  // namespace

std::vector<Token> tokenize(const SourceFile& file, std::string_view text) { return Lexer{file, text}.run(); }

const Token& Cursor::take() {
  const Token& token = peek();
  if (!at_end()) ++next_;
  return token;
}

bool Cursor::accept(std::string_view spelling) {
  if (!peek().is(spelling)) return false;
  take();
  return true;
}

void Cursor::expect(std::string_view spelling) {
  if (!accept(spelling)) fail(fmt::format("'{}'", spelling));
}

std::string Cursor::name() {
  std::string_view text = peek().text;
  if (text.starts_with('_')) text.remove_prefix(1);
  if (peek().kind != Token::Kind::word || text.empty() || is_digit(text.front())) {
    fail("a name that starts with a letter");
  }
  if (text.size() > limits::name_length) {
    throw Error{peek().position,
                fmt::format("this name has more than {} characters; shorten it", limits::name_length)};
  }
  take();
  return std::string{text};
}

void Cursor::fail(std::string_view wanted) const {
  const Token& found = peek();
  if (found.kind == Token::Kind::invalid) throw Error{found.position, found.text};
  if (at_end()) throw Error{found.position, fmt::format("the text ends too soon; write {} here", wanted)};
  throw Error{found.position,
              fmt::format("'{}' is not expected here; write {}", found.text.substr(0, 60), wanted)};
}

}  // namespace wirecall::idl
