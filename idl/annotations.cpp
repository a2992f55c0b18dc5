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
/// Ignoring these would put other bytes on the wire than their author meant.
constexpr std::string_view refused = " nonserialized oneway ";

bool is_among(std::string_view key, std::string_view list) {
  return list.find(fmt::format(" {} ", key)) != std::string_view::npos;
}

std::string key_of(std::string_view spelling) {
  std::string key = lower_case(spelling);
  std::erase_if(key, [](char c) { return c == '_' || c == '-'; });
  return key;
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
    depth +=
        static_cast<int>(token.is("(") || token.is("{")) - static_cast<int>(token.is(")") || token.is("}"));
  }
  tokens.push_back({.position = in.peek().position});
  return tokens;
}

}  // namespace

Value read_constant(Cursor& in, const Type& type, const Scopes& scopes, const Declaration& scope,
                    bool is_in_template) {
  const Position position = in.peek().position;
  const Type& real = type.resolved();
  const bool is_integral = real.kind == Type::Kind::primitive && is_integer(real.primitive);
  const Expression expression{in, [&](Cursor& at) { return scopes.value_of(at, scope, real.declaration); },
                              is_integral ? real.primitive : Primitive::int64, is_in_template};
  return convert(expression.evaluate(), type, position);
}

void Marks::read(Cursor& in) {
  for (;;) {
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
  for (const std::string_view comment : comments) {
    if (!read_comment_as_annotations(*token.position.file, comment)) append_comment(comment_, comment);
  }
}

bool Marks::read_comment_as_annotations(const SourceFile& file, std::string_view comment) {
  if (!comment.starts_with("//@")) return false;
  const std::string_view name = comment.substr(3, comment.find_first_of(" \t(", 3) - 3);
  const std::string key = key_of(name);
  const Declaration* declared = scopes_->find_from(*scope_, "@" + std::string{name});
  // Any other may be for a documentation tool or another compiler, and need not even consist of tokens.
  if (!is_among(key, honoured) && !is_among(key, without_effect) && !is_among(key, refused) &&
      declared == nullptr) {
    const Position position{&file, static_cast<std::size_t>(comment.data() - file.text.data())};
    if (key.size() > 1)
      options_->warn(diagnostic(position, "warning",
                                "this annotation is unknown and has no effect; check its spelling"));
    return false;
  }

  const std::vector<Token> tokens = tokenize(file, comment.substr(2));
  for (Cursor in{tokens}; in.peek().is("@");) {
    read_application(in);
    // As in "//@ID 5". A flag may be followed by plain words instead.
    const bool has_bare_argument = !in.at_end() && !in.peek().is("@") && in.peek(1).kind == Token::Kind::end;
    if (has_bare_argument && applications_.back().arguments.empty())
      applications_.back().arguments["value"] = read_argument(in);
  }
  return true;
}

const Marks::Application* Marks::take(std::string_view key) {
  const Application* found = nullptr;
  for (Application& application : applications_) {
    if (application.key != key) continue;
    application.is_taken = true;
    found = &application;
  }
  return found;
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

void Marks::finish(std::string_view place, std::string& comment, Annotations& annotations) {
  comment = comment_;
  for (const Application& application : applications_) {
    const Declaration* const declared = scopes_->find_from(*scope_, "@" + application.spelling);
    if (application.is_taken || (declared == nullptr && is_among(application.key, without_effect))) continue;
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
      append_comment(comment, "//" + std::get<std::string>(evaluate(text->second, {Type::Kind::string})));
    } else {
      options_->warn(diagnostic(
          application.position, "warning",
          fmt::format("@{} is unknown here and has no effect; check its spelling", application.spelling)));
    }
  }
}

}  // namespace wirecall::idl
