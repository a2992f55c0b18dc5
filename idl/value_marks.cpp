#include "value_marks.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

namespace wirecall::idl {
namespace {

using Application = Marks::Application;

/// Null if it has no such argument.
const std::vector<Token>* argument_of(const Application* application, const std::string& name) {
  if (application == nullptr) return nullptr;
  const auto found = application->arguments.find(name);
  return found == application->arguments.end() ? nullptr : &found->second;
}

bool is_in(const Range& range, const Value& value, const Type& type) {
  if (const auto* const whole = std::get_if<Integer>(&value)) return range.contains(*whole);
  const Primitive primitive = innermost_of(type).primitive;
  const double real = std::get<double>(value);
  return range.contains(primitive == Primitive::float32 ? static_cast<float>(real) : real, primitive);
}

/// The elements of `{1, 2}`, `[1, 2]` or `(1, 2)`, with those of inner lists in a row.
std::vector<Value> read_list(const Marks& marks, const std::vector<Token>& tokens, const Type& element) {
  std::vector<Value> values;
  std::vector<Token> item;
  const bool has_parentheses = tokens.front().is("(");
  for (const Token& token : tokens) {
    const bool is_bracket = token.is("{") || token.is("}") || token.is("[") || token.is("]") ||
                            (has_parentheses && (token.is("(") || token.is(")")));
    if (!is_bracket && !token.is(",") && token.kind != Token::Kind::end) {
      item.push_back(token);
      // ROS 2 writes strings as Python does.
      if (token.kind == Token::Kind::character && element.kind != Type::Kind::primitive)
        item.back().kind = Token::Kind::string;
    } else if (!item.empty()) {
      item.push_back({.position = token.position});
      values.push_back(marks.evaluate(std::exchange(item, {}), element));
    }
  }
  return values;
}

Default read_elements(const Marks& marks, const Application& given, const Type& type) {
  const Type* element = type.kind == Type::Kind::array ? &type : &type.arguments.back().resolved();
  std::uint64_t count = 1;
  for (; type.kind == Type::Kind::array && element->kind == Type::Kind::array;
       element = &element->arguments.front().resolved())
    count *= element->bound;
  const std::vector<Token>* const argument = argument_of(&given, "value");
  if (argument == nullptr || type.kind == Type::Kind::map || !element->arguments.empty())
    throw Error{given.position, "only an array or a sequence of plain values can have one"};

  std::vector<Token> tokens = *argument;
  // The IDL of ROS 2 has the list in a string.
  SourceFile inner;
  if (tokens.front().kind == Token::Kind::string && tokens.front().text.find_first_of("([{") == 0) {
    inner.text = std::get<std::string>(marks.evaluate(tokens, {Type::Kind::string}));
    tokens = tokenize(inner, inner.text);
    for (Token& token : tokens) token.position = given.position;
  }
  const bool is_list = tokens.front().is("{") || tokens.front().is("[") || tokens.front().is("(");
  if (!is_list && type.kind == Type::Kind::array) return marks.evaluate(tokens, *element);
  if (!is_list) throw Error{given.position, "a sequence needs a list, such as {1, 2}"};
  std::vector<Value> values = read_list(marks, tokens, *element);
  if (type.kind == Type::Kind::array ? values.size() != count
                                     : type.bound != 0 && values.size() > type.bound) {
    throw Error{given.position, fmt::format("it has {} elements; give {}{}", values.size(),
                                            type.kind == Type::Kind::array ? "" : "at most ",
                                            type.kind == Type::Kind::array ? count : type.bound)};
  }
  return values;
}

void add_representations(const std::vector<Token>& tokens, cdr::detail::RepresentationSet& allowed) {
  for (const Token& token : tokens) {
    const std::string word = lower_case(token.text);
    if (word == "xcdr" || word == "xcdr1") allowed.add(cdr::Representation::xcdr1);
    if (word == "xcdr2") allowed.add(cdr::Representation::xcdr2);
    if (word == "xml") allowed.add(cdr::Representation::xml);
  }
}

}  // namespace

Range take_range(Marks& marks, const Type& type, const Range* outer) {
  const auto take = [&](std::string_view key) { return marks.is_users_own(key) ? nullptr : marks.take(key); };
  const Application* const both = take("range");
  const Application* const min = take("min");
  const Application* const max = take("max");
  const Application* const first = both != nullptr ? both : min != nullptr ? min : max;
  if (first == nullptr) return {};
  try {
    const Type& number = innermost_of(type);
    if (number.kind != Type::Kind::primitive ||
        !(is_integer(number.primitive) || is_floating(number.primitive)))
      throw Error{first->position, "only a number has a range"};
    Range range = outer != nullptr ? *outer : Range{};
    const auto read = [&](const Application* application, const char* name, std::optional<Value>& limit) {
      if (application == nullptr) return;
      const std::vector<Token>* const tokens = argument_of(application, name);
      if (tokens == nullptr)
        throw Error{application->position, fmt::format("it needs a value named '{}'", name)};
      limit = marks.evaluate(*tokens, number);
    };
    read(both, "min", range.min);
    read(both, "max", range.max);
    read(min, "value", range.min);
    read(max, "value", range.max);
    if (!is_in(range, range.min ? *range.min : *range.max, number))
      throw Error{first->position, "no value is within it; lower its minimum"};
    return range;
  } catch (const Error& error) {
    marks.warn(first->position, fmt::format("this range is not checked, because {}", error.reason));
    return {};
  }
}

std::optional<Default> take_default(Marks& marks, const Type& type, const Range* range) {
  const Application* const given = marks.take("default");
  if (given == nullptr) return std::nullopt;
  std::optional<Default> value;
  if (type.resolved().arguments.empty()) {
    value = marks.take_value("default", type);
  } else {
    try {
      value = read_elements(marks, *given, type.resolved());
    } catch (const Error& error) {
      marks.warn(given->position, fmt::format("this default has no effect, because {}", error.reason));
    }
  }
  if (!value || range == nullptr) return value;
  const auto* const list = std::get_if<std::vector<Value>>(&*value);
  if (std::ranges::all_of(
          list != nullptr ? std::span{*list} : std::span<const Value>{&std::get<Value>(*value), 1},
          [&](const Value& it) { return is_in(*range, it, type); }))
    return value;
  marks.warn(given->position,
             "this default has no effect, because it is outside the range; change one of them");
  return std::nullopt;
}

TryConstruct take_try_construct(Marks& marks, const Type& type) {
  const auto action = static_cast<TryConstruct>(
      marks.take_word("tryconstruct", {"DISCARD", "USE_DEFAULT", "TRIM"}, 1).value_or(0));
  // On an array it applies to each element.
  const Type* element = &type.resolved();
  while (element->kind == Type::Kind::array) element = &element->arguments.front().resolved();
  if (action == TryConstruct::trim &&
      (element->kind == Type::Kind::primitive || element->kind == Type::Kind::named))
    throw Error{marks.take("tryconstruct")->position,
                "only a string, a sequence or a map can be trimmed; give USE_DEFAULT"};
  return action;
}

cdr::detail::RepresentationSet take_representations(Marks& marks) {
  using cdr::Representation;
  cdr::detail::RepresentationSet allowed;
  Position position;
  for (const char* const key : {"datarepresentation", "alloweddatarepresentation"}) {
    for (const Application* const application :
         marks.is_users_own(key) ? std::vector<const Application*>{} : marks.take_all(key)) {
      position = application->position;
      for (const auto& [name, tokens] : application->arguments) add_representations(tokens, allowed);
    }
  }
  const bool has_xcdr = allowed.allows(Representation::xcdr1) || allowed.allows(Representation::xcdr2);
  if (position.file == nullptr || (allowed.bits != 0 && has_xcdr)) return allowed;
  marks.warn(position, "this has no effect, because it allows neither XCDR1 nor XCDR2; give one of them");
  return {};
}

}  // namespace wirecall::idl
