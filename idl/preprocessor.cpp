#include <algorithm>
#include <filesystem>
#include <set>

#include <fmt/core.h>

#include "expression.hpp"
#include "ros.hpp"
#include "source.hpp"

namespace wirecall::idl {
namespace {

using Tokens = std::vector<Token>;

namespace fs = std::filesystem;

class Preprocessor {
 public:
  Preprocessor(const Options& options, Model& model) : options_{options}, model_{model} {}

  Preprocessed run(const std::string& path) {
    for (std::string define : options_.defines) {
      const std::size_t equals = define.find('=');
      if (equals == std::string::npos) {
        define += " 1";
      } else {
        define[equals] = ' ';
      }
      process(model_.files.emplace_back("<command line>", "#define " + define), false);
    }
    const auto bytes = options_.read(path);
    if (!bytes) throw Error{{}, fmt::format("cannot read {}; check that it is a file, and the path", path)};
    is_new(path);
    const SourceFile& file = add_file(path, *bytes, {});
    process(file, true);
    output_.push_back({.position = {&file, file.text.size()}});
    return {std::move(output_), std::move(pragmas_)};
  }

 private:
  struct Macro {
    std::optional<std::vector<std::string_view>> parameters;
    Tokens body;
    bool is_expanding = false;
  };

  struct Conditional {
    Position position;
    bool is_active;
    /// No later branch can be active.
    bool is_decided;
  };

  // A file is read once, with or without guards: ROS 2's have none, and are reached by many paths.
  bool is_new(const std::string& path) {
    std::error_code ignored;
    const fs::path real = fs::weakly_canonical(path, ignored);
    return seen_.insert(real.empty() ? path : real.string()).second;
  }

  Tokens tokens_of(const SourceFile& file) {
    if (!is_ros_file(file.path)) return tokenize(file, file.text);
    RosTranslation translation = translate_ros(file, options_);
    const SourceFile& idl = model_.files.emplace_back("<translation>", std::move(translation.idl));
    Tokens tokens = tokenize(idl, idl.text);
    for (Token& token : tokens)
      token.position = {&file, std::prev(translation.origins.upper_bound(token.position.offset))->second};
    return tokens;
  }

  const SourceFile& add_file(const std::string& path, const std::string& bytes, Position included_at) {
    if (bytes.size() > limits::file_size) {
      throw Error{included_at,
                  fmt::format("{} is larger than {} MiB; split it", path, limits::file_size >> 20)};
    }
    return model_.files.emplace_back(path, decode_source(bytes));
  }

  void process(const SourceFile& file, bool is_own) {
    Tokens tokens = tokens_of(file);
    spend(tokens.size(), {&file, 0});
    std::vector<Conditional> conditionals;
    const auto is_directive = [](const Token& token) {
      return token.kind == Token::Kind::end || (token.starts_line && token.is("#"));
    };

    for (auto next = tokens.begin(); next->kind != Token::Kind::end;) {
      const auto start = next;
      if (is_directive(*start)) {
        next =
            std::find_if(start + 1, tokens.end() - 1, [](const Token& token) { return token.starts_line; });
        Tokens line{start + 1, next};
        line.push_back({.position = start->position});
        directive(line, conditionals, is_own);
        continue;
      }
      next = std::find_if(start, tokens.end(), is_directive);
      if (!conditionals.empty() && !conditionals.back().is_active) continue;
      for (Token& token : expand({start, next})) {
        braces_ += static_cast<int>(token.is("{")) - static_cast<int>(token.is("}"));
        token.is_own = is_own;
        output_.push_back(std::move(token));
      }
    }
    if (!conditionals.empty())
      throw Error{conditionals.back().position, "this conditional has no end; add #endif"};
  }

  void directive(const Tokens& line, std::vector<Conditional>& conditionals, bool is_own) {
    Cursor in{line};
    const Token& name = in.take();
    const bool is_active = conditionals.empty() || conditionals.back().is_active;
    if (name.is("if") || name.is("ifdef") || name.is("ifndef")) {
      const bool holds =
          is_active && (name.is("if") ? evaluate(in) : macros_.contains(word(in)) == name.is("ifdef"));
      conditionals.push_back({name.position, holds, holds || !is_active});
    } else if (name.is("elif") || name.is("else") || name.is("endif")) {
      if (conditionals.empty())
        throw Error{name.position, "there is no #if for this; add one or remove this"};
      Conditional& open = conditionals.back();
      open.is_active = !open.is_decided && (!name.is("elif") || evaluate(in));
      open.is_decided = open.is_decided || open.is_active;
      if (name.is("endif")) conditionals.pop_back();
    } else if (is_active) {
      command(name, in, is_own);
    }
  }

  void command(const Token& name, Cursor& in, bool is_own) {
    if (name.is("include")) return include(in, is_own);
    if (name.is("define")) return define(in);
    if (name.is("undef")) return void(macros_.erase(word(in)));
    if (name.is("error"))
      throw Error{name.position, "the file stops here with #error; meet its condition, perhaps with -D"};
    if (name.is("warning"))
      return options_.warn(diagnostic(name.position, "warning", "the file warns of this"));
    if (name.is("pragma")) return pragma(in, is_own);
    if (name.is("line") || name.kind == Token::Kind::number || name.kind == Token::Kind::end) return;
    throw Error{
        name.position,
        "this directive is unknown; use include, define, undef, if, ifdef, ifndef, elif, else or endif"};
  }

  void pragma(Cursor& in, bool is_own) {
    const Token& name = in.peek();
    if (name.is("cats")) {
      options_.warn(
          diagnostic(name.position, "warning",
                     "#pragma cats is ignored, so these arrays stay arrays; declare them as strings"));
    }
    if (!name.is("keylist") && !name.is("DCPS_DATA_KEY")) return;
    Tokens& tokens = pragmas_.emplace_back(KeyPragma{output_.size(), {}, is_own}).tokens;
    while (!in.at_end()) tokens.push_back(in.take());
    tokens.push_back(in.peek());
  }

  static std::string_view word(Cursor& in) {
    if (in.peek().kind != Token::Kind::word) in.fail("a name");
    return in.take().text;
  }

  void include(Cursor& in, bool is_own) {
    if (in.peek().kind != Token::Kind::header_name) in.fail("a file name in quotes or angle brackets");
    const Token& header = in.take();
    const Nesting nesting{include_depth_, header.position, "includes"};
    std::string name{header.text};
    std::ranges::replace(name, '\\', '/');

    std::vector<std::string> folders = options_.include_dirs;
    const bool is_quoted = header.position.file->text[header.position.offset] == '"';
    folders.insert(is_quoted ? folders.begin() : folders.end(),
                   fs::path{header.position.file->path}.parent_path().string());
    for (const std::string& folder : folders) {
      const std::string path = (fs::path{folder} / name).lexically_normal().string();
      const auto bytes = options_.read(path);
      if (!bytes) continue;
      // What is included inside braces belongs to that scope, and so has no header of its own.
      if (is_own && braces_ == 0) model_.includes.push_back(path);
      if (is_new(path) || braces_ != 0)
        process(add_file(path, *bytes, header.position), is_own && braces_ != 0);
      return;
    }
    throw Error{header.position, fmt::format("cannot find {}; name its folder with -I", name)};
  }

  void define(Cursor& in) {
    Macro& macro = macros_[word(in)] = {};
    if (in.peek().is_glued && in.accept("(")) {
      macro.parameters.emplace();
      while (!in.accept(")")) {
        if (!macro.parameters->empty()) in.expect(",");
        macro.parameters->push_back(word(in));
      }
    }
    while (!in.at_end()) macro.body.push_back(in.take());
  }

  bool evaluate(Cursor& in) {
    const Position start = in.peek().position;
    Tokens tokens;
    while (!in.at_end()) {
      if (!in.accept("defined")) {
        tokens.push_back(in.take());
        continue;
      }
      const bool has_parentheses = in.accept("(");
      tokens.push_back({Token::Kind::number, macros_.contains(word(in)) ? "1" : "0", start});
      if (has_parentheses) in.expect(")");
    }
    tokens = expand(std::move(tokens));
    tokens.push_back(in.peek());

    Cursor condition{tokens};
    const Value value = Expression{
        condition, [](Cursor& at) {
          return Value{Integer{at.take().is("true") ? 1U : 0U}};
        }}.evaluate();
    if (!condition.at_end()) condition.fail("an operator");
    return std::get<Integer>(convert(value, Type::of(Primitive::int64), start)).magnitude != 0;
  }

  void spend(std::size_t tokens, Position position) {
    tokens_made_ += tokens;
    if (tokens_made_ <= limits::tokens) return;
    throw Error{position,
                fmt::format("includes and macros make more than {} tokens; simplify them", limits::tokens)};
  }

  Tokens expand(Tokens tokens) {
    if (macros_.empty()) return tokens;
    Tokens result;
    tokens.push_back({.position = tokens.empty() ? Position{} : tokens.back().position});
    for (Cursor in{tokens}; !in.at_end();) {
      const Token& token = in.take();
      const auto found = token.kind == Token::Kind::word ? macros_.find(token.text) : macros_.end();
      if (found == macros_.end() || found->second.is_expanding ||
          (found->second.parameters && !in.peek().is("("))) {
        result.push_back(token);
        continue;
      }
      Macro& macro = found->second;
      const Nesting nesting{macro_depth_, token.position, "macros"};
      Tokens replacement = substitute(macro, read_arguments(macro, token, in), token.position);
      if (!replacement.empty()) replacement.front().comments_before = token.comments_before;
      macro.is_expanding = true;
      std::ranges::move(expand(std::move(replacement)), std::back_inserter(result));
      macro.is_expanding = false;
    }
    return result;
  }

  std::vector<Tokens> read_arguments(const Macro& macro, const Token& name, Cursor& in) {
    if (!macro.parameters) return {};
    in.take();
    std::vector<Tokens> arguments(macro.parameters->empty() && in.peek().is(")") ? 0 : 1);
    for (int depth = 0; depth != 0 || !in.accept(")");) {
      if (in.at_end()) in.fail("')'");
      const Token& token = in.take();
      spend(1, token.position);
      depth += static_cast<int>(token.is("(")) - static_cast<int>(token.is(")"));
      depth == 0 && token.is(",") ? void(arguments.emplace_back()) : arguments.back().push_back(token);
    }
    if (arguments.size() == macro.parameters->size()) return arguments;
    throw Error{name.position, fmt::format("this macro is given {} arguments; give it {}", arguments.size(),
                                           macro.parameters->size())};
  }

  Tokens substitute(const Macro& macro, const std::vector<Tokens>& arguments, Position use) {
    Tokens result;
    const Tokens& body = macro.body;
    spend(1, use);
    for (std::size_t i = 0; i < body.size(); ++i) {
      if (body[i].is("##") || body[i].is("#")) continue;
      const bool is_pasted_on = i > 0 && body[i - 1].is("##");
      const bool is_quoted = i > 0 && body[i - 1].is("#");
      const bool stays_as_written =
          is_pasted_on || is_quoted || (i + 1 < body.size() && body[i + 1].is("##"));

      Tokens part{
          {.kind = body[i].kind, .text = body[i].text, .position = use, .is_glued = body[i].is_glued}};
      for (std::size_t n = 0; n < arguments.size(); ++n) {
        if (body[i].is((*macro.parameters)[n])) part = stays_as_written ? arguments[n] : expand(arguments[n]);
      }
      spend(part.size(), use);
      if (is_quoted) part = {{Token::Kind::string, spelling_of(part, use), use}};
      if (is_pasted_on && !result.empty() && !part.empty()) {
        part.front().is_glued = true;
        result.back().text = spelling_of({result.back(), part.front()}, use);
        part.erase(part.begin());
      }
      std::ranges::move(part, std::back_inserter(result));
    }
    return result;
  }

  /// Kept with the model, as all that a token refers to is.
  std::string_view spelling_of(const Tokens& tokens, Position use) {
    std::string text;
    for (const Token& token : tokens) {
      spend(token.text.size(), use);
      if (token.text.find('\\') != std::string_view::npos)
        throw Error{use, "# and ## cannot take a backslash; write the text out"};
      text.append(text.empty() || token.is_glued ? "" : " ").append(token.text);
    }
    return model_.files.emplace_back("<macro>", std::move(text)).text;
  }

  const Options& options_;
  Model& model_;
  std::map<std::string_view, Macro> macros_;
  std::set<std::string> seen_;
  Tokens output_;
  std::vector<KeyPragma> pragmas_;
  std::size_t tokens_made_ = 0;
  std::size_t include_depth_ = 0;
  std::size_t macro_depth_ = 0;
  int braces_ = 0;
};

}  // namespace

Preprocessed preprocess(const std::string& path, const Options& options, Model& model) {
  return Preprocessor{options, model}.run(path);
}

}  // namespace wirecall::idl
