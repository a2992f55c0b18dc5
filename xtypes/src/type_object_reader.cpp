#include <algorithm>

#include <fmt/core.h>

#include "type_object_decoder.hpp"

namespace wirecall::xtypes {
namespace {

using cdr::detail::Decoder;

constexpr cdr::DecodeLimits type_object_limits{.max_depth = 64};

TypeId read_hashed(TypeObjectDecoder& in, std::uint8_t kind) {
  TypeId id{Equivalence{kind}};
  if (kind != format::component) {
    in.get_scalars(id.hash.data(), id.hash.size(), 1);
    if (id.kind != Equivalence::minimal && id.kind != Equivalence::complete)
      in.fail(cdr::DecodeError::unknown_discriminator);
    return id;
  }
  in.within_length([&] {
    const auto inner = in.get<std::uint8_t>();
    id = read_hashed(in, inner == format::component ? format::no_type : inner);
    id.component_size = in.get<std::int32_t>();
    id.component_index = in.get<std::int32_t>();
    if (id.component_size < 1) in.fail(cdr::DecodeError::unknown_discriminator);
  });
  return id;
}

TryConstruct try_construct_in(std::uint16_t flags) {
  return static_cast<TryConstruct>(std::max(flags & format::member::try_construct, 1) - 1);
}

using Named = std::function<Type(const TypeId&)>;
std::optional<Type> read_identifier(TypeObjectDecoder& in, const Named& named);

Type read_collection(TypeObjectDecoder& in, Type::Kind kind, bool is_large, const Named& named) {
  constexpr std::size_t most_dimensions = 16;
  const auto element = [&] {
    in.descend();
    const auto type = read_identifier(in, named);
    in.ascend();
    if (!type) in.fail(cdr::DecodeError::unknown_discriminator);
    return type.value_or(Type{});
  };
  in.get<std::uint8_t>();  // the equivalence kind
  const auto flags = in.get<std::uint16_t>();
  const std::size_t count = kind == Type::Kind::array ? in.get<std::uint32_t>() : 1;
  if (count == 0 || count > most_dimensions) {
    in.fail(cdr::DecodeError::too_deep);
    return {};
  }
  std::vector<std::uint32_t> bounds(count);
  for (std::uint32_t& bound : bounds) bound = is_large ? in.get<std::uint32_t>() : in.get<std::uint8_t>();
  Type type = element();
  for (; !bounds.empty(); bounds.pop_back()) {
    Type outer{.kind = kind, .bound = bounds.back()};
    outer.arguments.push_back(std::move(type));
    type = std::move(outer);
  }
  if (kind != Type::Kind::array) {
    type.element_try_construct = try_construct_in(flags);
    type.has_external_elements = (flags & format::member::external) != 0;
  }
  if (kind != Type::Kind::map) return type;
  in.get<std::uint16_t>();  // the key's flags
  type.arguments.insert(type.arguments.begin(), element());
  return type;
}

/// Nothing for TK_NONE, and after an error.
std::optional<Type> read_identifier(TypeObjectDecoder& in, const Named& named) {
  const auto kind = in.get<std::uint8_t>();
  if (kind == format::no_type) return std::nullopt;
  if (const auto* found = std::ranges::find(format::primitives, kind); found != format::primitives.end())
    return Type::of(static_cast<Primitive>(found - format::primitives.begin()));
  const bool is_large = (kind & 1) != 0;
  switch (kind & 0xfe) {
    case format::string:
    case format::wide_string:
      return Type{.kind = kind < format::wide_string ? Type::Kind::string : Type::Kind::wide_string,
                  .bound = is_large ? in.get<std::uint32_t>() : in.get<std::uint8_t>()};
    case format::sequence: return read_collection(in, Type::Kind::sequence, is_large, named);
    case format::array: return read_collection(in, Type::Kind::array, is_large, named);
    case format::map: return read_collection(in, Type::Kind::map, is_large, named);
    default: break;
  }
  const TypeId id = read_hashed(in, kind);
  return in.ok() ? std::optional{named(id)} : std::nullopt;
}

/// Another stack may give a limit in another type than the member's. One that does not fit is left out.
void fit_range(Range& range, const Type& type) {
  const Type& number = innermost_of(type);
  for (std::optional<Value>* limit : {&range.min, &range.max}) {
    const auto* const whole = *limit ? std::get_if<Integer>(&**limit) : nullptr;
    if (whole != nullptr && number.kind == Type::Kind::primitive && is_floating(number.primitive))
      *limit = static_cast<double>(whole->magnitude) * (whole->negative ? -1 : 1);
    if (*limit && !is_limit_of(**limit, type)) limit->reset();
  }
}

bool is_scoped_name(std::string_view name) {
  const std::size_t cut = name.find("::");
  return is_identifier(name.substr(0, cut)) &&
         (cut == std::string_view::npos || is_scoped_name(name.substr(cut + 2)));
}

}  // namespace

/// Fills in one declaration. Labels stay plain numbers, since the discriminator's type may be missing yet.
class TypeObjectReader {
 public:
  TypeObjectReader(TypeAssembler& assembler, const TypeId& id, cdr::Buffer& object)
      : assembler_{assembler},
        id_{id},
        type_{assembler.declaration_for(id)},
        in_{object, type_object_limits} {}

  void run() {
    using Kind = Declaration::Kind;
    in_.within_length([&] {
      if (octet() != static_cast<std::uint8_t>(id_.kind))
        throw InvalidType{"a TypeObject is of another kind than its identifier"};
      switch (const std::uint8_t kind = octet()) {
        case format::alias: type_.kind = Kind::alias; return read_alias();
        case format::enumeration: type_.kind = Kind::enumeration; return read_enum();
        case format::bitmask: type_.kind = Kind::bitmask; return in_.within_length([&] { read_bitmask(); });
        case format::bitset: type_.kind = Kind::bitset; return in_.within_length([&] { read_bitset(); });
        case format::structure: type_.kind = Kind::structure; return read_struct();
        case format::union_: type_.kind = Kind::union_; return read_union();
        default:
          throw InvalidType{fmt::format("a TypeObject is of the kind {:#x}, which is not supported", kind)};
      }
    });
    if (!in_.ok()) throw InvalidType{fmt::format("a TypeObject is malformed: {}", describe(in_.error()))};
    type_.is_complete = true;
  }

 private:
  bool is_complete() const { return id_.kind == Equivalence::complete; }
  std::uint8_t octet() { return in_.get<std::uint8_t>(); }
  std::uint16_t half() { return in_.get<std::uint16_t>(); }

  std::string text() {
    static constexpr cdr::detail::MemberInfo name{.bounds = {256}};
    std::string value;
    in_.get_string(value, {&name});
    return value;
  }

  std::optional<Type> identifier_or_none() {
    return read_identifier(in_, [&](const TypeId& id) { return Type::of(assembler_.declaration_for(id)); });
  }

  Type identifier() {
    auto type = identifier_or_none();
    if (!type) in_.fail(cdr::DecodeError::unknown_discriminator);
    return std::move(type).value_or(Type{});
  }

  void flags() {
    const std::uint16_t bits = half();
    type_.extensibility = (bits & 4) != 0   ? Extensibility::mutable_
                          : (bits & 2) != 0 ? Extensibility::appendable
                                            : Extensibility::final;
    type_.is_nested = (bits & format::type::nested) != 0;
    type_.has_hashed_ids = (bits & format::type::hashed_ids) != 0;
  }

  // Names are checked here, so that they can stand in any message, XML or IDL as they are.
  void type_detail() {
    if (!is_complete())
      return assembler_.model_.name(type_, fmt::format("type_{:02x}{:02x}{:02x}_{}", id_.hash[0], id_.hash[1],
                                                       id_.hash[2], id_.component_index));
    for (int annotations = 0; annotations < 2; ++annotations) {
      if (in_.get_bool()) in_.within_length([] {});
    }
    const std::string name = text();
    if (in_.ok() && !is_scoped_name(name)) throw InvalidType{"a TypeObject's name is no scoped name"};
    assembler_.model_.name(type_, name);
  }

  void member_detail(Member& member) {
    if (!is_complete()) {
      std::uint32_t hash = 0;
      for (int shift = 0; shift < 32; shift += 8) hash |= std::uint32_t{octet()} << shift;
      member.name = fmt::format("#{:08x}", hash);
      return;
    }
    member.name = text();
    if (in_.ok() && !is_identifier(member.name))
      throw InvalidType{"a TypeObject has a member whose name is no identifier"};
    member_annotations(member);
  }

  /// Reads an optional AnnotationParameterValue. False if it is not a number, and what follows cannot be
  /// found.
  bool limit(std::optional<Value>& value) {
    if (!in_.get_bool()) return true;
    const auto* const found = std::ranges::find(format::primitives, octet());
    if (found == format::primitives.end()) return false;
    const auto kind = static_cast<Primitive>(found - format::primitives.begin());
    if (kind == Primitive::float128) return false;
    if (kind == Primitive::float32) value = in_.get<float>();
    if (kind == Primitive::float64) value = in_.get<double>();
    if (is_floating(kind)) return true;
    const std::uint64_t bits = bits_of(kind) == 8    ? octet()
                               : bits_of(kind) == 16 ? half()
                               : bits_of(kind) == 32 ? in_.get<std::uint32_t>()
                                                     : in_.get<std::uint64_t>();
    value = label_with(static_cast<std::int64_t>(bits), Type::of(kind));
    return true;
  }

  void member_annotations(Member& member) {
    if (!in_.get_bool()) return;
    in_.within_length([&] {
      if (in_.get_bool()) in_.get_string(member.unit);
      if (limit(member.range.min) && limit(member.range.max) && in_.get_bool())
        in_.get_string(member.hashid.emplace());
    });
  }

  template <class Common>
  void members(Common&& common) {
    in_.within_length([&] {
      const std::size_t count = in_.get_count(8);
      if (count > limits::type_members)
        throw InvalidType{fmt::format("a TypeObject has more than {} members", limits::type_members)};
      type_.members.resize(count);
      for (Member& member : type_.members) {
        in_.within_length([&] {
          common(member);
          member_detail(member);
        });
      }
    });
  }

  void typed_member(Member& member) {
    using namespace format::member;
    member.id = in_.get<std::uint32_t>();
    const std::uint16_t bits = half();
    member.try_construct = try_construct_in(bits);
    member.is_external = (bits & external) != 0;
    member.is_optional = (bits & optional) != 0;
    member.is_key = (bits & key) != 0;
    member.must_understand = (bits & must_understand) != 0 && !member.is_key;
    member.is_default = (bits & is_default) != 0 && type_.kind == Declaration::Kind::union_;
    member.type = identifier();
  }

  void read_struct() {
    flags();
    in_.within_length([&] {
      if (const auto base = identifier_or_none()) {
        if (base->declaration == nullptr) throw InvalidType{"a TypeObject's base is no struct"};
        type_.bases = {base->declaration};
      }
      type_detail();
    });
    members([&](Member& member) { typed_member(member); });
  }

  void read_union() {
    flags();
    in_.within_length([&] { type_detail(); });
    in_.within_length([&] {
      const std::uint16_t bits = half();
      type_.has_discriminator_key = (bits & format::member::key) != 0;
      if (try_construct_in(bits) == TryConstruct::use_default)
        type_.discriminator_try_construct = TryConstruct::use_default;
      type_.type = identifier();
    });
    std::size_t all_labels = 0;
    members([&](Member& branch) {
      typed_member(branch);
      const std::size_t count = in_.get_count(4);
      all_labels += count;
      if (all_labels > limits::type_members)
        throw InvalidType{fmt::format("a TypeObject has more than {} labels", limits::type_members)};
      branch.labels.resize(count);
      for (Value& label : branch.labels) label = Integer::of(in_.get<std::int32_t>());
    });
  }

  void read_alias() {
    half();
    in_.within_length([&] { type_detail(); });
    in_.within_length([&] {
      half();
      type_.type = identifier();
      Member body;
      if (is_complete()) member_annotations(body);
      type_.range = body.range;
    });
  }

  void enumerated_header() {
    flags();
    in_.within_length([&] {
      type_.bit_bound = half();
      type_detail();
    });
  }

  void read_enum() {
    enumerated_header();
    members([&](Member& enumerator) {
      in_.within_length([&] {
        enumerator.number = in_.get<std::int32_t>();
        enumerator.is_default = (half() & format::member::is_default) != 0;
      });
    });
  }

  void read_bitmask() {
    enumerated_header();
    members([&](Member& flag) {
      flag.number = half();
      half();
    });
  }

  void read_bitset() {
    flags();
    in_.within_length([&] { type_detail(); });
    type_.bit_bound = 1;
    members([&](Member& field) {
      field.number = half();
      half();
      field.width = octet();
      field.type = identifier();
      type_.bit_bound = std::max(type_.bit_bound, static_cast<unsigned>(field.number) + field.width);
    });
    std::erase_if(type_.members, [](const Member& field) { return field.name == "_unused"; });
  }

  TypeAssembler& assembler_;
  TypeId id_;
  Declaration& type_;
  TypeObjectDecoder in_;
};

std::optional<TypeId> read_type_id(Decoder& in) {
  std::optional<TypeId> found;
  TypeObjectDecoder ahead{in};
  const auto type = read_identifier(ahead, [&](const TypeId& id) {
    found = id;
    return Type{Type::Kind::named};
  });
  in = static_cast<const Decoder&>(ahead);
  return type && type->kind == Type::Kind::named ? found : std::nullopt;
}

TypeIds read_type_information(cdr::Bytes information, std::endian order) {
  TypeObjectDecoder in{Decoder{information, order, type_object_limits}};
  TypeIds ids;
  for (cdr::detail::MemberReader reader{in}; reader.next();) {
    const bool is_minimal = reader.header().id == format::minimal_information;
    if (!is_minimal && reader.header().id != format::complete_information) continue;
    std::optional<TypeId> id;
    in.within_length([&] { in.within_length([&] { id = read_type_id(in); }); });
    if (id && (id->kind == Equivalence::minimal) == is_minimal)
      (is_minimal ? ids.minimal : ids.complete) = id;
  }
  return in.ok() ? ids : TypeIds{};
}

Declaration& TypeAssembler::declaration_for(const TypeId& id) {
  constexpr std::size_t most_types = 16384;
  Declaration*& declaration = declarations_[id];
  if (declarations_.size() > most_types)
    throw InvalidType{fmt::format("a type uses more than {} others", most_types)};
  if (declaration == nullptr) declaration = &model_.declarations.emplace_back();
  return *declaration;
}

std::vector<TypeId> TypeAssembler::missing() const {
  std::vector<TypeId> ids;
  for (const auto& [id, declaration] : declarations_) {
    if (!declaration->is_complete) ids.push_back(id);
  }
  return ids;
}

void TypeAssembler::add(const TypeId& id, cdr::Bytes object) {
  const auto wanted = declarations_.find(id);
  if (wanted == declarations_.end() || wanted->second->is_complete) return;
  cdr::Buffer cleared{object};
  TypeObjectReader{*this, id, cleared}.run();
  if (id.component_size == 0 && format::equivalence_hash(cleared.bytes()) != id.hash)
    throw InvalidType{"a TypeObject does not have the hash that it was sent under"};
  if (id.component_size != 0) components_.emplace(id, std::move(cleared));
  bytes_ += object.size();
}

void TypeAssembler::check_components() const {
  for (auto next = components_.begin(); next != components_.end();) {
    TypeId expected = next->first;
    std::vector<cdr::Buffer> objects;
    for (expected.component_index = 1; next != components_.end() && next->first == expected;
         ++expected.component_index) {
      cdr::Buffer& object = objects.emplace_back((next++)->second);
      for (std::span rest{object.data(), object.size()}; !rest.empty();) {
        const auto found = std::ranges::search(rest, expected.hash);
        std::ranges::fill(found, 0);
        rest = {found.end(), rest.end()};
      }
    }
    if (std::ssize(objects) != expected.component_size || format::component_hash(objects) != expected.hash)
      throw InvalidType{"types that use each other do not have the hash that they were sent under"};
  }
}

SharedType TypeAssembler::finish() {
  check_components();
  const Type type = Type::of(*type_);
  check_structure(type);
  for (const auto& [id, declaration] : declarations_) {
    for (const Declaration*& base : declaration->bases) {
      base = Type::of(*base).resolved().declaration;
      if (base == nullptr) throw InvalidType{"a TypeObject's base is no struct"};
    }
  }
  for (const auto& [id, declaration] : declarations_) {
    fit_range(declaration->range, declaration->type);
    for (Member& member : declaration->members) fit_range(member.range, member.type);
    check_rules(*declaration);
  }
  for (const auto& [id, declaration] : declarations_) {
    for (Member& branch : declaration->members) {
      for (Value& label : branch.labels) {
        const auto value = label_with(number_of(label), declaration->type);
        if (!value) throw InvalidType{"a TypeObject has a label that is no enumerator"};
        label = *value;
      }
    }
  }
  return share(std::move(model_), type);
}

}  // namespace wirecall::xtypes
