#include <algorithm>

#include "type_object_format.hpp"

namespace wirecall::xtypes {
namespace {

using cdr::detail::Encoder;
using Ids = std::map<const Declaration*, TypeId>;

template <class Write>
void delimited(Encoder& out, Write&& write) {
  const std::size_t start = out.begin_delimited();
  write();
  out.end_delimited(start);
}

/// Writes one declaration, given the identifiers of those that it names.
class TypeObjectWriter {
 public:
  TypeObjectWriter(Equivalence kind, const Ids& ids) : kind_{kind}, ids_{ids} {}

  cdr::Buffer write(const Declaration& type) && {
    using Kind = Declaration::Kind;
    delimited(out_, [&] {
      octet(static_cast<std::uint8_t>(kind_));
      switch (type.kind) {
        case Kind::alias: return write_alias(type);
        case Kind::enumeration: return write_enum(type);
        case Kind::bitmask: return write_bitmask(type);
        case Kind::bitset: return write_bitset(type);
        case Kind::union_: return write_union(type);
        default: return write_struct(type);
      }
    });
    return std::move(bytes_);
  }

 private:
  bool is_complete() const { return kind_ == Equivalence::complete; }
  void octet(unsigned value) { out_.put(static_cast<std::uint8_t>(value)); }
  void half(unsigned value) { out_.put(static_cast<std::uint16_t>(value)); }

  void optional_string(const std::optional<std::string>& text) {
    octet(text ? 1 : 0);
    if (text) out_.put_string(*text, format::unbounded);
  }

  void no_annotations() {
    if (!is_complete()) return;
    octet(0);
    octet(0);
  }

  void type_detail(const Declaration& type) {
    no_annotations();
    if (is_complete()) out_.put_string(type.scoped_name(), format::unbounded);
  }

  void member_detail(const Member& member) {
    if (!is_complete()) {
      for (int shift = 0; shift < 32; shift += 8) octet(hash_of_name(member) >> shift);
      return;
    }
    out_.put_string(member.name, format::unbounded);
    member_annotations(member);
  }

  /// An AnnotationParameterValue.
  void limit(const std::optional<Value>& value, const Type& type) {
    octet(value ? 1 : 0);
    if (!value) return;
    const Primitive kind = innermost_of(type).primitive;
    octet(format::primitives.at(static_cast<std::size_t>(kind)));
    if (kind == Primitive::float32) return out_.put(static_cast<float>(std::get<double>(*value)));
    if (kind == Primitive::float64) return out_.put(std::get<double>(*value));
    if (kind == Primitive::float128) return out_.put_long_double(std::get<double>(*value));
    const auto bits = static_cast<std::uint64_t>(number_of(*value));
    if (bits_of(kind) == 8) return out_.put(static_cast<std::uint8_t>(bits));
    if (bits_of(kind) == 16) return out_.put(static_cast<std::uint16_t>(bits));
    bits_of(kind) == 32 ? out_.put(static_cast<std::uint32_t>(bits)) : out_.put(bits);
  }

  void member_annotations(const Member& member) {
    if (!is_complete() || (!member.hashid && member.unit.empty() && member.range.empty()))
      return no_annotations();
    octet(1);
    delimited(out_, [&] {
      optional_string(member.unit.empty() ? std::nullopt : std::optional{member.unit});
      limit(member.range.min, member.type);
      limit(member.range.max, member.type);
      optional_string(member.hashid);
    });
    octet(0);
  }

  static unsigned flags_of(const Declaration& type) {
    return 1U << static_cast<unsigned>(type.extensibility) | (type.is_nested ? format::type::nested : 0U) |
           (type.has_hashed_ids ? format::type::hashed_ids : 0U);
  }

  // A key is always to be understood (XTypes 7.2.2.4.4.4.8).
  static unsigned flags_of(const Member& member) {
    using namespace format::member;
    return (static_cast<unsigned>(member.try_construct) + 1) | (member.is_external ? external : 0U) |
           (member.is_optional ? optional : 0U) |
           (member.must_understand || member.is_key ? must_understand : 0U) | (member.is_key ? key : 0U) |
           (member.is_default ? is_default : 0U);
  }

  static bool names_nothing(const Type& type) {
    return type.declaration == nullptr && std::ranges::all_of(type.arguments, names_nothing);
  }

  void identifier(const Type& type) {
    if (type.kind == Type::Kind::primitive)
      return octet(format::primitives.at(static_cast<std::size_t>(type.primitive)));
    if (type.kind == Type::Kind::named) return xtypes::write(out_, ids_.at(type.declaration));

    std::vector<std::uint32_t> bounds{type.bound};
    const Type* element = type.arguments.empty() ? nullptr : &type.arguments.back();
    for (; type.kind == Type::Kind::array && element->kind == Type::Kind::array;
         element = &element->arguments.front())
      bounds.push_back(element->bound);
    const bool is_large = std::ranges::max(bounds) > 255;
    constexpr std::array kinds{format::no_type,  format::string, format::wide_string,
                               format::sequence, format::array,  format::map};
    octet(kinds.at(static_cast<std::size_t>(type.kind)) + (is_large ? 1U : 0U));
    if (element != nullptr) {
      octet(names_nothing(type) ? format::both_kinds : static_cast<std::uint8_t>(kind_));
      half(flags_of(
          Member{.is_external = type.has_external_elements, .try_construct = type.element_try_construct}));
    }
    if (type.kind == Type::Kind::array) out_.put_count(bounds.size(), format::unbounded);
    for (const std::uint32_t bound : bounds) is_large ? out_.put(bound) : octet(bound);
    if (element != nullptr) identifier(*element);
    if (type.kind != Type::Kind::map) return;
    half(format::member::discard);
    identifier(type.arguments.front());
  }

  /// `common` writes what comes before a member's name.
  template <class Common>
  void members(const std::vector<const Member*>& all, Common&& common) {
    delimited(out_, [&] {
      out_.put_count(all.size(), format::unbounded);
      for (const Member* member : all) {
        delimited(out_, [&] {
          common(*member);
          member_detail(*member);
        });
      }
    });
  }

  void typed_member(const Member& member) {
    out_.put(*member.id);
    half(flags_of(member));
    identifier(member.type);
  }

  void write_struct(const Declaration& type) {
    octet(format::structure);
    half(flags_of(type));
    delimited(out_, [&] {
      type.bases.empty() ? octet(format::no_type) : identifier(Type::of(*type.bases.front()));
      type_detail(type);
    });
    std::vector<const Member*> own = type.all_members();
    own.erase(own.begin(), own.end() - std::ssize(type.members));
    members(own, [&](const Member& member) { typed_member(member); });
  }

  void write_union(const Declaration& type) {
    octet(format::union_);
    half(flags_of(type));
    delimited(out_, [&] { type_detail(type); });
    delimited(out_, [&] {
      half(flags_of(Member{.is_key = type.has_discriminator_key,
                           .must_understand = true,
                           .try_construct = type.discriminator_try_construct}));
      identifier(type.type);
      no_annotations();
    });
    members(type.all_members(), [&](const Member& branch) {
      typed_member(branch);
      out_.put_count(branch.labels.size(), format::unbounded);
      for (const Value& label : branch.labels) out_.put(static_cast<std::int32_t>(number_of(label)));
    });
  }

  void write_alias(const Declaration& type) {
    octet(format::alias);
    half(0);
    delimited(out_, [&] { type_detail(type); });
    delimited(out_, [&] {
      half(0);
      identifier(type.type);
      member_annotations({.type = type.type, .range = type.range});
    });
  }

  void enumerated_header(const Declaration& type) {
    half(flags_of(type));
    delimited(out_, [&] {
      half(type.bit_bound);
      type_detail(type);
    });
  }

  static std::vector<const Member*> by_number(const Declaration& type) {
    std::vector<const Member*> sorted = type.all_members();
    std::ranges::sort(sorted, {}, &Member::number);
    return sorted;
  }

  void write_enum(const Declaration& type) {
    octet(format::enumeration);
    enumerated_header(type);
    members(by_number(type), [&](const Member& enumerator) {
      delimited(out_, [&] {
        out_.put(static_cast<std::int32_t>(enumerator.number));
        half(enumerator.is_default ? format::member::is_default : 0U);
      });
    });
  }

  void write_bitmask(const Declaration& type) {
    octet(format::bitmask);
    delimited(out_, [&] {
      enumerated_header(type);
      members(type.all_members(), [&](const Member& flag) {
        half(static_cast<unsigned>(flag.number));
        half(0);
      });
    });
  }

  void write_bitset(const Declaration& type) {
    octet(format::bitset);
    delimited(out_, [&] {
      half(flags_of(type));
      delimited(out_, [&] { type_detail(type); });
      std::vector<const Member*> fields = type.all_members();
      // The format has no bit bound, so unused bits that make it larger on the wire need a field.
      const std::int64_t used = fields.empty() ? 1 : fields.back()->number + fields.back()->width;
      const Member filler{.name = "_unused",
                          .type = Type::of(Primitive::boolean),
                          .number = bits_of(unsigned_holding(type.bit_bound)) - 1,
                          .width = 1};
      if (unsigned_holding(static_cast<unsigned>(used)) != unsigned_holding(type.bit_bound))
        fields.push_back(&filler);
      members(fields, [&](const Member& field) {
        half(static_cast<unsigned>(field.number));
        half(0);
        octet(field.width);
        identifier(field.type);
      });
    });
  }

  Equivalence kind_;
  const Ids& ids_;
  cdr::Buffer bytes_;
  Encoder out_{bytes_, cdr::Representation::xcdr2, std::endian::little};
};

/// Hashes each type after those that it uses, and types that use each other together: Tarjan's algorithm.
class TypeHasher {
 public:
  explicit TypeHasher(Equivalence kind) : kind_{kind} {}

  std::vector<TypeObject> run(const Declaration& type) && {
    visit(type);
    // Types that differ only in their names have one minimal object.
    std::map<TypeId, std::size_t> times;
    std::erase_if(objects_, [&](const TypeObject& object) { return times[object.id]++ != 0; });
    return std::move(objects_);
  }

 private:
  /// Returns the earliest open type that it leads back to.
  std::size_t visit(const Declaration& type) {
    constexpr std::size_t nowhere = ~std::size_t{0};
    if (ids_.contains(&type)) return nowhere;
    const auto [place, is_new] = places_.emplace(&type, objects_.size());
    if (!is_new) return place->second;
    objects_.emplace_back();
    open_.push_back(&type);
    std::size_t earliest = nowhere;
    if (type.kind != Declaration::Kind::bitset)
      for_each_named(type, [&](const Declaration& used) { earliest = std::min(earliest, visit(used)); });
    if (earliest < place->second) return earliest;

    const auto first = std::ranges::find(open_, &type);
    earliest == nowhere ? hash_one(type) : hash_circle({first, open_.end()});
    open_.erase(first, open_.end());
    return nowhere;
  }

  cdr::Buffer bytes_of(const Declaration& type) const { return TypeObjectWriter{kind_, ids_}.write(type); }

  void hash_one(const Declaration& type) {
    cdr::Buffer bytes = bytes_of(type);
    ids_[&type] = {kind_, format::equivalence_hash(bytes.bytes())};
    objects_[places_.at(&type)] = {ids_[&type], std::move(bytes)};
  }

  void hash_circle(std::vector<const Declaration*> circle) {
    std::ranges::sort(circle, {}, [](const Declaration* type) { return type->scoped_name(); });
    for (std::int32_t index = 0; const Declaration* type : circle)
      ids_[type] = {kind_, {}, static_cast<std::int32_t>(circle.size()), ++index};
    std::vector<cdr::Buffer> unhashed(circle.size());
    std::ranges::transform(circle, unhashed.begin(),
                           [&](const Declaration* type) { return bytes_of(*type); });
    const auto hash = format::component_hash(unhashed);
    for (const Declaration* type : circle) ids_[type].hash = hash;
    for (const Declaration* type : circle) objects_[places_.at(type)] = {ids_[type], bytes_of(*type)};
  }

  Equivalence kind_;
  Ids ids_;
  std::map<const Declaration*, std::size_t> places_;
  std::vector<const Declaration*> open_;
  std::vector<TypeObject> objects_;
};

void write_with_dependencies(Encoder& out, cdr::detail::MemberId id, const std::vector<TypeObject>& objects,
                             std::size_t most_listed) {
  const auto with_size = [&](const TypeObject& object) {
    delimited(out, [&] {
      write(out, object.id);
      out.put(static_cast<std::uint32_t>(object.bytes.size()));
    });
  };
  const cdr::detail::MemberInfo info{.id = id};
  const Encoder::OpenMember open = out.begin_member(info, cdr::detail::LengthCode::separate);
  delimited(out, [&] {
    with_size(objects.front());
    const auto used = std::span{objects}.subspan(1);
    out.put(static_cast<std::int32_t>(used.size()));
    delimited(out, [&] {
      const auto listed = used.first(std::min(used.size(), most_listed));
      out.put_count(listed.size(), format::unbounded);
      std::ranges::for_each(listed, with_size);
    });
  });
  out.end_member(open);
}

}  // namespace

void write(Encoder& out, const TypeId& id) {
  const auto write_hash = [&] {
    out.put(static_cast<std::uint8_t>(id.kind));
    out.put_scalars(id.hash.data(), id.hash.size(), 1);
  };
  if (id.component_size == 0) return write_hash();
  out.put(format::component);
  delimited(out, [&] {
    write_hash();
    out.put(id.component_size);
    out.put(id.component_index);
  });
}

std::vector<TypeObject> type_objects(const Declaration& type, Equivalence kind) {
  return TypeHasher{kind}.run(type);
}

cdr::Buffer type_information(const std::vector<TypeObject>& minimal, const std::vector<TypeObject>& complete,
                             std::size_t most_listed) {
  cdr::Buffer bytes;
  Encoder out{bytes, cdr::Representation::xcdr2, std::endian::little};
  delimited(out, [&] {
    write_with_dependencies(out, format::minimal_information, minimal, most_listed);
    write_with_dependencies(out, format::complete_information, complete, most_listed);
  });
  return bytes;
}

}  // namespace wirecall::xtypes
