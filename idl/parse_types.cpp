// The part of Parser that reads types and their members.

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include <fmt/core.h>

#include <wirecall/cdr/detail/member_info.hpp>
#include <wirecall/cdr/detail/name_hash.hpp>

#include "output.hpp"
#include "parser.hpp"
#include "source.hpp"
#include "value_marks.hpp"

namespace wirecall::idl {
namespace {

template <class Meaning, std::size_t Count>
using Words = std::array<std::pair<std::string_view, Meaning>, Count>;

template <class Meaning, std::size_t Count, class Accept>
std::optional<Meaning> accept_one_of(const Words<Meaning, Count>& words, Accept accept) {
  for (const auto& [word, meaning] : words) {
    if (accept(word)) return meaning;
  }
  return std::nullopt;
}

/// Whether it holds a type that is not defined yet, other than in a sequence or a map.
bool holds_undefined(const Type& declared) {
  const Type& type = declared.resolved();
  if (type.kind == Type::Kind::array) return holds_undefined(type.arguments.front());
  return type.declaration != nullptr && !type.declaration->is_complete;
}

std::optional<Extensibility> take_extensibility(Marks& marks) {
  using enum Extensibility;
  // The 2009 annotation @Extensible means mutable, while the value EXTENSIBLE_EXTENSIBILITY means appendable.
  constexpr std::array by_word{final, appendable, appendable, mutable_};
  constexpr Words<Extensibility, 4> flags{
      {{"final", final}, {"appendable", appendable}, {"mutable", mutable_}, {"extensible", mutable_}}};

  std::optional<Extensibility> kind;
  if (const auto word = marks.take_word("extensibility", {"FINAL", "APPENDABLE", "EXTENSIBLE", "MUTABLE"}, 1))
    kind = by_word.at(*word);
  for (const auto& [key, meaning] : flags) {
    if (!marks.take_flag(key)) continue;
    if (kind && kind != meaning)
      throw Error{marks.take(key)->position, "two kinds of extensibility are given; keep one"};
    kind = meaning;
  }
  return kind;
}

void mark_enumerated(Declaration& declaration, Marks& marks,
                     const std::vector<std::optional<std::int64_t>>& numbers) {
  using Kind = Declaration::Kind;
  if (marks.take_flag("bitset")) declaration.kind = Kind::bitmask;  // as they were written in 2009
  declaration.bit_bound = static_cast<unsigned>(
      marks.take_integer("bitbound", 1, declaration.kind == Kind::bitmask ? 64 : 32).value_or(32));
  number_enumerators(declaration, numbers);
}

}  // namespace

// Enums, bitmasks and bitsets are plain numbers on the wire whatever it is, and nothing in them can move.
static Extensibility extensibility_of_number(const Declaration& type, std::optional<Extensibility> given,
                                             const Options& options) {
  if (!type.bases.empty()) return type.bases.front()->extensibility;
  const Extensibility otherwise =
      type.kind == Declaration::Kind::bitset ? Extensibility::final : options.default_extensibility;
  return std::min(given.value_or(otherwise), Extensibility::appendable);
}

Declaration* Parser::constructed(Marks& marks, bool is_alone) {
  constexpr Words<Kind, 7> keywords{{{"struct", Kind::structure},
                                     {"valuetype", Kind::structure},
                                     {"exception", Kind::exception},
                                     {"union", Kind::union_},
                                     {"enum", Kind::enumeration},
                                     {"bitmask", Kind::bitmask},
                                     {"bitset", Kind::bitset}}};
  const Token& first = in_.peek();
  const auto kind = accept_one_of(keywords, [this](std::string_view word) { return accept_keyword(word); });
  if (!kind) return nullptr;
  const Position position = in_.peek().position;
  Declaration& declaration = declare(*kind);
  if ((kind == Kind::structure || kind == Kind::union_) && is_forward(declaration, first))
    return &declaration;
  for (const Declaration* outer = scope_; outer != nullptr; outer = outer->scope) {
    if (outer == &declaration) throw Error{position, "a type cannot be defined inside itself; rename one"};
  }
  declaration.position = position;
  if (kind != Kind::union_ && kind != Kind::exception && kind != Kind::enumeration && in_.accept(":"))
    declaration.bases = {&read_base(declaration)};

  std::vector<std::optional<std::int64_t>> numbers;
  const bool is_enumerated = kind == Kind::enumeration || kind == Kind::bitmask;
  if (is_enumerated) enum_body(declaration, numbers);
  if (kind == Kind::bitset) bitset_body(declaration);
  if (kind == Kind::union_) union_body(declaration);
  if (kind == Kind::structure || kind == Kind::exception) struct_body(declaration);
  if (is_alone) end(marks);

  if (is_enumerated) mark_enumerated(declaration, marks, numbers);
  if (is_enumerated || kind == Kind::bitset) {
    declaration.extensibility = extensibility_of_number(declaration, take_extensibility(marks), options_);
  } else {
    mark_aggregate(declaration, marks);
  }
  marks.finish("this kind of type", declaration.comment, declaration.annotations);
  if (declaration.kind == Kind::enumeration && !declaration.is_builtin) {
    for (std::size_t i = 0; i < declaration.members.size(); ++i) scopes_.declare_enumerator(declaration, i);
  }
  define(declaration, first);
  return &declaration;
}

void Parser::mark_aggregate(Declaration& declaration, Marks& marks) const {
  const Extensibility inherited =
      declaration.bases.empty() ? options_.default_extensibility : declaration.bases.front()->extensibility;
  declaration.extensibility = take_extensibility(marks).value_or(inherited);
  const auto ids = marks.take_word("autoid", {"SEQUENTIAL", "HASH"}, 1);
  declaration.has_hashed_ids = ids ? ids == 1U : module_of(declaration).has_hashed_ids;
  declaration.representations = take_representations(marks);
  if (declaration.representations.bits == 0 && !declaration.bases.empty())
    declaration.representations = declaration.bases.front()->representations;
  declaration.is_nested = declaration.scope->is_nested && marks.take("topic") == nullptr;
  if (marks.take("toplevel") != nullptr) declaration.is_nested = !marks.take_flag("toplevel");
  if (marks.take("nested") != nullptr) declaration.is_nested = marks.take_flag("nested");
  if (declaration.kind == Kind::structure) {
    marks.take("empty");
    // DDS-RPC 7.5.1.2.1.1.
    if (marks.take_flag("choice")) {
      declaration.extensibility = Extensibility::mutable_;
      for (Member& member : declaration.members) member.is_optional = true;
    }
    declaration.service = {.request_topic = marks.take_string("ddsrequesttopic", "name"),
                           .reply_topic = marks.take_string("ddsreplytopic", "name"),
                           .is_request_type = marks.take_flag("rpcrequesttype"),
                           .is_reply_type = marks.take_flag("rpcreplytype")};
  }
  finish_members(declaration);
  check_aggregate(declaration);
}

void Parser::mark_member(Member& member, Marks marks, const Declaration& owner) const {
  if (const auto id = marks.take_integer("id", 0, cdr::detail::max_member_id))
    member.id = static_cast<std::uint32_t>(*id);
  if (marks.take("hashid") != nullptr || marks.take("autoid") != nullptr) {
    const std::string& text = member.hashid.emplace(marks.take_string("hashid", "value"));
    member.id = cdr::detail::hashed_member_id(text.empty() ? member.name : text);
  }
  member.try_construct = take_try_construct(marks, member.type);
  if (!marks.is_users_own("unit")) member.unit = marks.take_string("unit", "value");
  if (owner.kind != Kind::interface)
    member.is_external = marks.take_flag("external") || marks.take_flag("shared");
  if (owner.kind != Kind::union_) {
    member.is_key = owner.kind == Kind::structure && marks.take_flag("key");
    member.is_optional = marks.take_flag("optional");
    member.must_understand = marks.take_flag("mustunderstand");
  }
  // In C++ a type can hold itself only by way of the heap.
  if (member.is_optional && owner.kind != Kind::interface && holds_undefined(member.type))
    member.is_external = true;

  if (const Range own = take_range(marks, member.type, range_of(member.type, &member)); !own.empty())
    member.range = own;
  if (!member.is_optional && !member.is_external) {
    member.default_value = take_default(marks, member.type, range_of(member.type, &member));
  } else if (const auto* const given = marks.take("default")) {
    marks.warn(given->position,
               "@default has no effect on an optional or external member; set it in your code");
  }
  marks.finish(owner.kind == Kind::interface ? "a parameter" : "this kind of member", member.comment,
               member.annotations);
  check_member_type(member);
}

void Parser::struct_body(Declaration& declaration) {
  read_body(declaration, [&] {
    Marks marks = read_marks();
    // A valuetype's members say so, and on the wire are all alike.
    if (in_.peek(1).kind == Token::Kind::word && !in_.accept("public")) in_.accept("private");
    Range range;
    const Type declared = type(range);
    std::vector<Member> members{declarator(declared)};
    while (in_.accept(",") && members.size() < limits::members) members.push_back(declarator(declared));
    end(marks);
    for (Member& member : members) {
      member.range = range;
      mark_member(member, marks, declaration);
      declaration.members.push_back(std::move(member));
    }
  });
}

void Parser::discriminator(Declaration& declaration) {
  if (!accept_keyword("switch")) in_.fail("'switch'");
  in_.expect("(");
  Marks marks = read_marks();
  const Position position = in_.peek().position;
  declaration.type = type();
  const Type& real = declaration.type.resolved();
  if (real.kind == Type::Kind::named ? real.declaration->kind > Kind::bitmask
                                     : real.kind != Type::Kind::primitive || is_floating(real.primitive)) {
    throw Error{
        position,
        "a union cannot switch on this type; use an integer, a character, a boolean, an enum or a bitmask"};
  }
  if (range_of(declaration.type, nullptr) != nullptr)
    marks.warn(position, "the range of this type has no effect on a discriminator");
  in_.expect(")");
  declaration.has_discriminator_key = marks.take_flag("key");
  declaration.discriminator_try_construct = take_try_construct(marks, real);
  declaration.default_value = take_default(marks, real, nullptr);
  // A discriminator is always to be understood.
  marks.take("mustunderstand");
  std::string unused_comment;
  marks.finish("a discriminator", unused_comment, declaration.annotations);
}

void Parser::union_body(Declaration& declaration) {
  discriminator(declaration);
  read_body(declaration, [&] {
    Marks marks = read_marks();
    std::vector<Value> labels;
    bool is_default = false;
    do {
      if (in_.accept("default")) {
        is_default = true;
      } else {
        if (!in_.accept("case")) in_.fail("case or default");
        labels.push_back(constant(declaration.type));
      }
      in_.expect(":");
    } while (in_.peek().is("case") || in_.peek().is("default"));
    marks.read(in_);
    Range range;
    Member member = declarator(type(range));
    member.range = range;
    member.labels = std::move(labels);
    member.is_default = is_default;
    end(marks);
    mark_member(member, marks, declaration);
    declaration.members.push_back(std::move(member));
  });
}

void Parser::enum_body(Declaration& declaration, std::vector<std::optional<std::int64_t>>& numbers) {
  using Int32 = std::numeric_limits<std::int32_t>;
  read_body(declaration, [&] {
    Marks marks = read_marks();
    Member member{.position = in_.peek().position};
    member.name = in_.name();
    std::optional<std::int64_t> number;
    if (in_.accept("=")) number = number_of(constant(Type::of(Primitive::int32)));
    marks.add_trailing(in_.previous());
    if (!in_.peek().is("}")) {
      if (!in_.accept(",")) in_.fail("',' or '}'");
      marks.add_trailing(in_.previous());
    }
    if (const auto value = marks.take_integer("value", Int32::min(), Int32::max())) number = value;
    if (const auto bit =
            declaration.kind == Kind::bitmask ? marks.take_integer("position", 0, 63) : std::nullopt)
      number = bit;
    member.is_default = declaration.kind == Kind::enumeration && marks.take_flag("defaultliteral");
    marks.finish("an enumerator or a flag", member.comment, member.annotations);
    numbers.push_back(number);
    declaration.members.push_back(std::move(member));
  });
}

void Parser::bitset_body(Declaration& declaration) {
  declaration.bit_bound = declaration.bases.empty() ? 0 : declaration.bases.front()->bit_bound;
  read_body(declaration, [&] {
    Marks marks = read_marks();
    Member field{.position = in_.peek().position};
    in_.expect("bitfield");
    in_.expect("<");
    field.width = std::min(bound(true), 65U);
    field.type = Type::of(field.width == 1 ? Primitive::boolean : unsigned_holding(field.width));
    if (in_.accept(",")) field.type = type().resolved();
    in_.expect(">");
    const Primitive holder = field.type.primitive;
    if (field.type.kind != Type::Kind::primitive ||
        (holder == Primitive::boolean ? field.width != 1
                                      : !is_integer(holder) || bits_of(holder) < field.width)) {
      throw Error{
          field.position,
          "this field does not fit its type; use an integer type of up to 64 bits that is wide enough"};
    }
    const std::size_t first = declaration.members.size();
    do {
      field.number = std::exchange(declaration.bit_bound, declaration.bit_bound + field.width);
      if (declaration.bit_bound > 64) throw Error{field.position, "a bitset has at most 64 bits; split it"};
      if (in_.peek().is(";")) break;  // unused bits
      field.name = in_.name();
      declaration.members.push_back(field);
    } while (in_.accept(","));
    end(marks);
    Member& commented = first < declaration.members.size() ? declaration.members[first] : field;
    marks.finish("a bit field", commented.comment, commented.annotations);
  });
  check_names(declaration);
}

std::optional<Primitive> Parser::primitive() {
  using enum Primitive;
  // In "long Long;" the second word is a name.
  const auto accept_second = [this](std::string_view word) {
    return in_.accept(word) || (in_.peek(1).kind == Token::Kind::word && accept_keyword(word));
  };
  if (accept_keyword("unsigned")) {
    if (accept_keyword("short")) return uint16;
    if (!accept_keyword("long")) in_.fail("short or long");
    return accept_second("long") ? uint64 : uint32;
  }
  if (accept_keyword("long")) {
    if (accept_second("double")) return float128;
    return accept_second("long") ? int64 : int32;
  }
  constexpr Words<Primitive, 15> words{{{"boolean", boolean},
                                        {"octet", octet},
                                        {"char", char8},
                                        {"wchar", char16},
                                        {"short", int16},
                                        {"float", float32},
                                        {"double", float64},
                                        {"int8", int8},
                                        {"uint8", uint8},
                                        {"int16", int16},
                                        {"uint16", uint16},
                                        {"int32", int32},
                                        {"uint32", uint32},
                                        {"int64", int64},
                                        {"uint64", uint64}}};
  return accept_one_of(words, [this](std::string_view word) { return accept_keyword(word); });
}

Type Parser::type() {
  const Position position = in_.peek().position;
  Range range;
  Type read = type(range);
  if (!range.empty())
    throw Error{position, "the elements cannot have a range here; give this type a typedef"};
  return read;
}

Type Parser::type(Range& range) {
  const Token& first = in_.peek();
  const Nesting nesting{depth_, first.position, "types"};
  if (const auto found = primitive()) return Type::of(*found);
  for (const Type::Kind kind : {Type::Kind::string, Type::Kind::wide_string}) {
    if (!accept_keyword(kind == Type::Kind::string ? "string" : "wstring")) continue;
    return in_.peek().is("<") ? template_type(kind, range) : Type{kind};
  }
  if (in_.peek(1).is("<") && accept_keyword("sequence")) return template_type(Type::Kind::sequence, range);
  if (in_.peek(1).is("<") && accept_keyword("map")) return template_type(Type::Kind::map, range);

  if (in_.peek(2).is("{") || in_.peek(2).is("switch")) {
    Marks none{scopes_, *scope_, options_};
    if (const Declaration* inner = constructed(none, false)) return Type::of(*inner);
  }
  const bool is_unsupported =
      first.is("any") || first.is("fixed") || first.is("Object") || first.is("ValueBase") || first.is("void");
  if (is_unsupported && scopes_.find_from(*scope_, std::string{first.text}) == nullptr) {
    throw Error{first.position,
                fmt::format("DDS has no type '{}'; use a number, a string, a struct or a union", first.text)};
  }
  if (first.kind != Token::Kind::word && !first.is("::")) in_.fail("a type");

  const Declaration& named = scopes_.resolve(in_, *scope_);
  if (named.kind == Kind::module || named.kind == Kind::constant || named.kind == Kind::interface) {
    throw Error{first.position,
                fmt::format("'{}' is not a type of data; name a struct, union, enum or typedef",
                            named.scoped_name())};
  }
  if (!named.is_complete) early_uses_.emplace_back(&named, first.position);
  return Type::of(named);
}

void Parser::element_type(Type& collection, Range& range) {
  Marks marks{scopes_, *scope_, options_};
  if (in_.peek().is("@")) marks.read(in_);
  const Position position = in_.peek().position;
  const Type& element = collection.arguments.emplace_back(type(range));
  collection.element_try_construct = take_try_construct(marks, element);
  collection.has_external_elements = marks.take_flag("external") || marks.take_flag("shared");
  if (const Range own = take_range(marks, element, range.empty() ? range_of(element, nullptr) : &range);
      !own.empty())
    range = own;
  if (collection.element_try_construct == TryConstruct::use_default &&
      (!range.empty() || range_of(element, nullptr) != nullptr)) {
    throw Error{
        position,
        "an element with a range cannot fall back on its default; give the member @try_construct instead"};
  }
  std::string unused_comment;
  Annotations unused;
  marks.finish("an element", unused_comment, unused);
}

Type Parser::template_type(Type::Kind kind, Range& range) {
  Type result{kind};
  in_.expect("<");
  const bool has_elements = kind == Type::Kind::sequence || kind == Type::Kind::map;
  if (kind == Type::Kind::map) {
    const Position position = in_.peek().position;
    const Type& key = result.arguments.emplace_back(type()).resolved();
    if (!key.arguments.empty() ||
        (key.kind == Type::Kind::named && key.declaration->kind != Kind::enumeration)) {
      throw Error{position, "a map cannot have such keys; use a number, a string or an enum"};
    }
    in_.expect(",");
  }
  if (has_elements) element_type(result, range);
  if (!has_elements || in_.accept(",")) result.bound = bound(true);
  in_.expect(">");
  return result;
}

std::uint32_t Parser::bound(bool is_in_template) {
  const Position position = in_.peek().position;
  const std::int64_t value = number_of(constant(Type::of(Primitive::uint32), is_in_template));
  if (value == 0)
    throw Error{position, "a size cannot be zero; give a positive one, or for no bound give none"};
  return static_cast<std::uint32_t>(value);
}

Member Parser::declarator(const Type& element) {
  Member member{.position = in_.peek().position};
  member.name = in_.name();
  Type* innermost = &(member.type = element);
  for (std::size_t dimensions = 0; in_.accept("["); ++dimensions) {
    const Nesting nesting{dimensions, member.position, "arrays"};
    *innermost = {.kind = Type::Kind::array, .bound = bound(false), .arguments = {element}};
    innermost = &innermost->arguments.front();
    in_.expect("]");
  }
  return member;
}

}  // namespace wirecall::idl
