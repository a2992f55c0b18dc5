#include "annotations.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "expression.hpp"

namespace wirecall::idl {
namespace {

/// Those that some declaration takes.
constexpr std::string_view honoured =
    " key id hashid autoid optional external shared default mustunderstand bitbound bitset value position "
    "defaultliteral"
    " extensibility final appendable mutable extensible tryconstruct choice empty ddsservice service "
    "ddsrequesttopic"
    " ddsreplytopic rpcrequesttype rpcreplytype qos feed idempotent ";
/// These change a type's hash at most, and are let pass where they mean nothing.
constexpr std::string_view without_effect = " nested toplevel topic defaultnested unit ";
/// Versions of wirecall have let these pass anywhere, so one that cannot be honoured draws only a warning.
constexpr std::string_view honoured_where_possible =
    " range min max datarepresentation alloweddatarepresentation verbatim ami ignoreliteralnames ";
/// These only steer the code that another vendor's compiler writes, as do all that begin with "copy".
constexpr std::string_view for_other_compilers = " resolvename usevector transfermode languagebinding ";
/// Ignoring these would put other bytes on the wire than their author meant.
constexpr std::string_view refused = " nonserialized oneway ";

bool is_among(std::string_view key, std::string_view list) {
  return list.find(fmt::format(" {} ", key)) != std::string_view::npos;
}

bool is_known(std::string_view key) {
  return is_among(key, honoured) || is_among(key, without_effect) || is_among(key, refused) ||
         is_among(key, honoured_where_possible);
}

/// The last of the ends is how a no-break space begins.
std::string_view name_in(std::string_view comment) {
  return comment.substr(3, comment.find_first_of(" \t(/\xc2", 3) - 3);
}

Position position_of(const SourceFile& file, std::string_view comment) {
  return {&file, static_cast<std::size_t>(comment.data() - file.text.data())};
}

std::string_view text_before(const SourceFile& file, std::string_view comment) {
  return std::string_view{file.text}.substr(0, position_of(file, comment).offset);
}

bool is_on_its_own_line(const SourceFile& file, std::string_view comment) {
  const std::string_view before = text_before(file, comment);
  const std::size_t last = before.find_last_not_of(" \t");
  return last == std::string_view::npos || before[last] == '\n';
}

/// Whether it is a declaration that was commented out, such as `//@key long old;`, or the annotation on the
/// line above one.
bool is_commented_out(const SourceFile& file, std::string_view comment) {
  if (!is_on_its_own_line(file, comment)) return false;
  for (std::string_view rest = std::string_view{file.text}.substr(position_of(file, comment).offset);
       rest.starts_with("//");) {
    std::string_view line = rest.substr(2, rest.find('\n') - 2);
    rest.remove_prefix(2 + line.size());
    rest.remove_prefix(std::min(rest.find_first_not_of(" \t", 1), rest.size()));
    line = line.substr(0, line.find("//"));
    line = line.substr(0, line.find_last_not_of(" \t") + 1);
    const bool is_annotation = line.starts_with('@');
    if (line.ends_with(';') || line.ends_with('{') ||
        (is_annotation && (line.ends_with(',') || line.ends_with('}'))))
      return true;
    // Each annotation would otherwise look through all those below it.
    if (!is_annotation || rest.data() - comment.data() > 1000) return false;
  }
  return false;
}

/// A comment's lines without the marks around them.
void append_comment(std::string& text, std::string_view comment) {
  comment = comment.substr(2, comment.size() - (comment.starts_with("/*") ? 4 : 2));
  for (std::size_t start = 0, end = 0; start < comment.size(); start = end + 1) {
    end = std::min(comment.find('\n', start), comment.size());
    const std::string line = printable(comment.substr(start, end - start));
    const std::size_t first = line.find_first_not_of(" */!<");
    if (first != std::string::npos)
      text.append(text.empty() ? "" : "\n").append(line, first, line.find_last_not_of(' ') + 1 - first);
  }
}

/// The tokens up to the "," or ")" that ends an argument, and an `end`.
std::vector<Token> read_argument(Cursor& in) {
  std::vector<Token> tokens;
  for (int depth = 0; !in.at_end() && (depth != 0 || !(in.peek().is(",") || in.peek().is(")")));) {
    const Token& token = tokens.emplace_back(in.take());
    depth += static_cast<int>(token.is("(") || token.is("{") || token.is("[")) -
             static_cast<int>(token.is(")") || token.is("}") || token.is("]"));
  }
  tokens.push_back({.position = in.peek().position});
  return tokens;
}

}  // namespace

std::string key_of(std::string_view spelling) {
  std::string key = lower_case(spelling);
  std::erase_if(key, [](char c) { return c == '_' || c == '-'; });
  return key;
}

bool is_for_other_compilers(std::string_view key) {
  return key.starts_with("copy") || is_among(key, for_other_compilers);
}

Value read_constant(Cursor& in, const Type& type, const Scopes& scopes, const Declaration& scope,
                    bool is_in_template) {
  const Position position = in.peek().position;
  const Type& real = type.resolved();
  const bool is_integral = real.kind == Type::Kind::primitive && is_integer(real.primitive);
  const Token& first = in.peek();
  const std::size_t start = in.place();
  const Expression expression{in, [&](Cursor& at) { return scopes.value_of(at, scope, real.declaration); },
                              is_integral ? real.primitive : Primitive::int64, is_in_template};
  Value value = expression.evaluate();
  // As in C, 0xFFFFFFFF gives the bits of a signed number.
  const bool gives_bits = is_integral && in.place() == start + 1 && first.kind == Token::Kind::number &&
                          lower_case(first.text).starts_with("0x");
  if (gives_bits && holds(unsigned_holding(bits_of(real.primitive)), std::get<Integer>(value)))
    value = *label_with(number_of(value), real);
  return convert(std::move(value), type, position);
}

void Marks::read(Cursor& in) {
  for (;;) {
    warn_if_between_two(in.peek());
    add_comments(in.peek(), in.peek().comments_before);
    // "@annotation Name {" and "@Annotation local interface" declare one.
    if (!in.peek().is("@") || key_of(in.peek(1).text) == "annotation") return;
    read_application(in);
    add_trailing(in.previous());
  }
}

void Marks::read_application(Cursor& in) {
  Application application{.position = in.take().position};
  in.accept("::");
  application.spelling = in.name();
  // With a space before it, "::" starts the type that the annotation is for.
  while (in.peek().is_glued && (in.peek().is("::") || in.peek().is("-"))) {
    if (in.take().is("::")) application.spelling.clear();
    application.spelling += in.name();
  }
  application.key = key_of(application.spelling);

  if (in.accept("(")) {
    while (!in.accept(")")) {
      if (!application.arguments.empty()) in.expect(",");
      if (in.at_end()) in.fail("')'");
      const bool is_named = in.peek(1).is("=");
      const std::string name = is_named ? lower_case(in.name()) : "value";
      if (is_named) in.take();
      application.arguments[name] = read_argument(in);
    }
  }
  if (applications_.size() == limits::members)
    throw Error{application.position, "there are too many annotations here; remove some"};
  applications_.push_back(std::move(application));
}

void Marks::add_comments(const Token& token, const std::vector<std::string_view>& comments) {
  for (std::string_view comment : comments) {
    const SourceFile& file = *token.position.file;
    if (!comment.starts_with("//@") || is_commented_out(file, comment)) {
      warn_of_hidden_key(file, comment);
      append_comment(comment_, comment);
      continue;
    }
    // As in "//@key //@ID 5".
    for (std::size_t end = 0; !comment.empty(); comment.remove_prefix(end)) {
      end = is_for_other_compilers(key_of(name_in(comment)))
                ? comment.size()
                : std::min(comment.find("//@", 3), comment.size());
      if (!read_comment_as_annotations(file, comment.substr(0, end)))
        append_comment(comment_, comment.substr(0, end));
    }
  }
}

// Compilers disagree on whether "long id; // the number //@key" and "long id; // @key" are keys.
void Marks::warn_of_hidden_key(const SourceFile& file, std::string_view comment) const {
  const std::string lower = lower_case(comment);
  const std::size_t start = std::min(lower.find_first_not_of("/* \t"), lower.size());
  const std::size_t at = lower.compare(start, 4, "@key") == 0 ? start : lower.find("//@key", 1);
  if (at == std::string::npos || is_on_its_own_line(file, comment)) return;
  warn(position_of(file, comment.substr(at)),
       "this is part of a comment and makes no key; write @key before the member");
}

// Some compilers give such a comment to the declaration above it, and others to the one below.
void Marks::warn_if_between_two(const Token& next) const {
  if (next.comments_before.empty() || !next.comments_before.front().starts_with("//@")) return;
  const SourceFile& file = *next.position.file;
  const std::string_view comment = next.comments_before.front();
  std::string_view before = text_before(file, comment);
  before = before.substr(0, before.rfind('\n'));
  if (before.substr(0, before.find_last_not_of(" \t") + 1).ends_with(';') &&
      is_among(key_of(name_in(comment)), honoured) && !is_commented_out(file, comment)) {
    warn(position_of(file, comment),
         "this annotation is taken for the declaration below it; remove its '//', or move it to the end of "
         "the line above");
  }
}

bool Marks::read_comment_as_annotations(const SourceFile& file, std::string_view comment) {
  const std::string_view name = name_in(comment);
  const std::string key = key_of(name);
  // Any other may be for a documentation tool or another compiler, and need not even consist of tokens.
  if ((!is_known(key) || key == "verbatim") &&
      scopes_->find_from(*scope_, "@" + std::string{name}) == nullptr) {
    if (key.size() > 1 && !is_for_other_compilers(key) && key != "verbatim")
      warn(position_of(file, comment), "this annotation is unknown and has no effect; check its spelling");
    return is_for_other_compilers(key);
  }

  const std::vector<Token> tokens = tokenize(file, comment.substr(2));
  for (Cursor in{tokens}; in.peek().is("@");) {
    read_application(in);
    // As in "//@ID 5" or "//@default -1". A flag may be followed by plain words instead.
    const std::size_t length = in.peek().is("-") ? 2 : 1;
    const Token& after = in.peek(length);
    if (in.at_end() || in.peek().is("@") || !applications_.back().arguments.empty() ||
        (after.kind != Token::Kind::end && !after.is("@")))
      continue;
    std::vector<Token>& argument = applications_.back().arguments["value"];
    while (argument.size() < length) argument.push_back(in.take());
    argument.push_back({.position = after.position});
  }
  return true;
}

void Marks::warn(Position position, std::string_view message) const {
  options_->warn(diagnostic(position, "warning", message));
}

std::vector<const Marks::Application*> Marks::take_all(std::string_view key) {
  std::vector<const Application*> found;
  for (Application& application : applications_) {
    if (application.key != key) continue;
    application.is_taken = true;
    found.push_back(&application);
  }
  return found;
}

const Marks::Application* Marks::take(std::string_view key) {
  const std::vector<const Application*> found = take_all(key);
  return found.empty() ? nullptr : found.back();
}

bool Marks::is_users_own(std::string_view key) const {
  return std::ranges::any_of(applications_, [&](const Application& it) {
    return it.key == key && scopes_->find_from(*scope_, "@" + it.spelling) != nullptr;
  });
}

Value Marks::evaluate(const std::vector<Token>& tokens, const Type& type) const {
  Cursor in{tokens};
  Value value = read_constant(in, type, *scopes_, *scope_);
  if (!in.at_end()) in.fail("',' or ')'");
  return value;
}

std::optional<Value> Marks::take_value(std::string_view key, const Type& type, const std::string& argument) {
  const Application* application = take(key);
  if (application == nullptr) return std::nullopt;
  for (const auto& [name, tokens] : application->arguments) {
    // One with a single member may be given it without its name, and @Qos has two.
    const bool is_meant = name == argument || (name == "value" && key != "qos");
    if (is_meant) return evaluate(tokens, type);
    if (key != "qos" || (name != "requestprofile" && name != "replyprofile")) {
      throw Error{application->position,
                  fmt::format("@{} has no member '{}'; name '{}'", application->spelling, name,
                              key == "qos" ? "RequestProfile' or 'ReplyProfile" : argument)};
    }
  }
  return std::nullopt;
}

bool Marks::take_flag(std::string_view key) {
  return take(key) != nullptr && take_value(key, Type::of(Primitive::boolean)) != Value{false};
}

std::string Marks::take_string(std::string_view key, const std::string& argument) {
  return std::get<std::string>(take_value(key, {Type::Kind::string}, argument).value_or(std::string{}));
}

std::optional<std::int64_t> Marks::take_integer(std::string_view key, std::int64_t least, std::int64_t most) {
  const Application* application = take(key);
  if (application == nullptr) return std::nullopt;
  const auto value = take_value(key, Type::of(Primitive::int64));
  if (value && number_of(*value) >= least && number_of(*value) <= most) return number_of(*value);
  throw Error{application->position, fmt::format("@{} has no usable value; give one from {} to {}",
                                                 application->spelling, least, most)};
}

std::optional<std::size_t> Marks::take_word(std::string_view key,
                                            std::initializer_list<std::string_view> words,
                                            std::size_t otherwise) {
  const Application* application = take(key);
  if (application == nullptr) return std::nullopt;
  if (application->arguments.empty()) return otherwise;
  const std::vector<Token>& tokens = application->arguments.begin()->second;
  const std::string given = tokens.size() < 2 ? "" : lower_case(tokens[tokens.size() - 2].text);
  const auto* found =
      std::ranges::find_if(words, [&](std::string_view word) { return given.starts_with(lower_case(word)); });
  if (found != words.end()) return found - words.begin();
  std::string known;
  for (const std::string_view word : words) known.append(known.empty() ? "" : " or ").append(word);
  throw Error{application->position,
              fmt::format("@{}({}) is not supported; give {}", application->spelling, given, known)};
}

void Marks::keep_declared(const Application& application, const Declaration& declared,
                          Annotations& annotations) const {
  auto& values = annotations[declared.name.substr(1)];
  const std::vector<const Member*> members = declared.all_members();
  for (const auto& argument : application.arguments) {
    const auto member = std::ranges::find_if(members, [&](const Member* it) {
      return lower_case(it->name) == argument.first || (argument.first == "value" && members.size() == 1);
    });
    if (member == members.end()) {
      throw Error{application.position,
                  fmt::format("{} has no member '{}'; see its declaration", declared.name, argument.first)};
    }
    values[(*member)->name] = evaluate(argument.second, (*member)->type);
  }
}

// ROS 2 copies a comment without escaping its backslashes.
std::string Marks::comment_text(const std::vector<Token>& tokens) const try {
  return std::get<std::string>(evaluate(tokens, {Type::Kind::string}));
} catch (const Error&) {
  std::string text;
  for (const Token& token : tokens) text += token.text;
  return text;
}

void Marks::finish(std::string_view place, std::string& comment, Annotations& annotations) {
  comment = comment_;
  for (const Application& application : applications_) {
    const Declaration* const declared = scopes_->find_from(*scope_, "@" + application.spelling);
    const bool means_nothing =
        is_among(application.key, without_effect) || is_for_other_compilers(application.key);
    if (application.is_taken || (declared == nullptr && means_nothing)) continue;
    const auto refuse = [&](std::string_view why) {
      return Error{application.position, fmt::format("@{} {}; remove it", application.spelling, why)};
    };
    const auto text = application.arguments.find("text");
    const auto language = application.arguments.find("language");
    if (declared != nullptr) {
      keep_declared(application, *declared, annotations);
    } else if (is_among(application.key, honoured)) {
      throw refuse(fmt::format("cannot stand on {}", place));
    } else if (is_among(application.key, refused)) {
      throw refuse("is not implemented");
    } else if (application.key == "verbatim" && text != application.arguments.end() &&
               language != application.arguments.end() && language->second.front().text == "comment") {
      // How ROS 2 writes its comments.
      append_comment(comment, "//" + comment_text(text->second));
    } else if (is_known(application.key)) {
      warn(application.position, fmt::format("@{} has no effect on {}", application.spelling, place));
    } else {
      warn(application.position,
           fmt::format("@{} is unknown here and has no effect; check its spelling", application.spelling));
    }
  }
}

}  // namespace wirecall::idl
