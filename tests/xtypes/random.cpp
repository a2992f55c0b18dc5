#include "random.hpp"

namespace wirecall::test {

using enum TypeKind;

DynamicType RandomTypes::leaf() {
  const std::size_t pick = below(18);
  const auto bound = static_cast<std::uint32_t>(below(2) * (1 + below(300)));
  if (pick < 14) return static_cast<TypeKind>(pick);
  return pick < 16    ? DynamicType::string(bound)
         : pick == 16 ? DynamicType::wide_string(bound)
                      : enumerated(enumeration);
}

DynamicType RandomTypes::enumerated(TypeKind kind) {
  const std::string name = new_name();
  std::vector<DynamicMember> members(1 + below(3));
  for (std::int64_t next = 0; DynamicMember & member : members) {
    member.value = next + static_cast<std::int64_t>(below(2));
    member.name = "V" + std::to_string(count_) + "_" + std::to_string(*member.value);
    if (kind == bitset) member.type = uint16;
    if (kind == bitset) member.width = static_cast<unsigned>(1 + below(9));
    next = *member.value + std::max(member.width, 1U);
  }
  const unsigned bits = kind == bitset ? static_cast<unsigned>(*members.back().value) + members.back().width
                                       : 8U << below(kind == bitmask ? 4 : 3);
  return DynamicType::define(kind, name, members, {.bit_bound = bits});
}

DynamicType RandomTypes::aggregate(TypeKind kind, const std::string& name, std::size_t depth) {
  TypeOptions options{.extensibility = static_cast<Extensibility>(below(3))};
  options.hashed_ids = below(4) == 0;
  if (kind == union_) options.discriminator = std::array{int8, uint16, int32, int64, char8}.at(below(5));
  std::vector<DynamicMember> members(depth == 0 ? 6 : 1 + below(3));
  for (std::int64_t i = 0; DynamicMember & member : members) {
    member = {"m" + std::to_string(++i), any(depth + 1)};
    if (kind == union_) member.labels = {2 * i};
    if (kind == union_ && below(3) == 0) member.labels.push_back(2 * i + 1);
    member.is_default = kind == union_ && i == 2 && below(2) == 0;
    member.key = kind == structure && member.type.kind() <= wide_string && below(4) == 0;
    member.optional = kind == structure && !member.key && below(4) == 0;
    member.external = !member.key && below(8) == 0;
    if (below(4) == 0) member.id = static_cast<std::uint32_t>(i * 10'000);
  }
  return DynamicType::define(kind, name, members, options);
}

DynamicType RandomTypes::any(std::size_t depth) {
  const std::size_t pick = depth > 2 ? 99 : below(14);
  const auto bound = static_cast<std::uint32_t>(below(4));
  const std::string name = new_name();
  switch (pick) {
    case 0: return DynamicType::sequence(any(depth + 1), bound);
    case 1: return DynamicType::array(any(depth + 1), 1 + bound);
    case 2: {
      const DynamicType key = std::array<DynamicType, 3>{int16, uint64, string}.at(below(3));
      return DynamicType::map(key, any(depth + 1), bound);
    }
    case 3: return DynamicType::alias(name, any(depth + 1));
    case 4: return aggregate(structure, name, depth);
    case 5: return aggregate(union_, name, depth);
    case 6: return enumerated(below(2) == 0 ? bitmask : bitset);
    default: return leaf();
  }
}

DynamicType RandomTypes::top(const std::string& name) {
  return aggregate(structure, module_ + "::" + name, 0);
}

std::pair<DynamicType, DynamicType> RandomTypes::versions() {
  const TypeOptions options{.extensibility =
                                below(2) == 0 ? Extensibility::appendable : Extensibility::mutable_};
  const auto colours = [&](std::size_t count) {
    const std::string name = new_name();
    std::vector<DynamicMember> all{{"RED"}, {"GREEN"}, {"BLUE"}};
    all.resize(count);
    return DynamicType::define(enumeration, name + "::Colour", all,
                               {.extensibility = Extensibility::appendable});
  };
  std::vector<DynamicMember> written(5);
  std::vector<DynamicMember> read(5);
  for (std::uint32_t i = 0; i < written.size(); ++i) {
    const std::size_t pick = below(5);
    const DynamicType element = leaf();
    written[i] = {"m" + std::to_string(i),
                  pick == 0   ? string
                  : pick == 1 ? DynamicType::sequence(element)
                  : pick == 2 ? colours(3)
                              : any(2),
                  i};
    read[i] = written[i];
    if (pick > 2) continue;
    read[i].type = pick == 0   ? DynamicType::string(3)
                   : pick == 1 ? DynamicType::sequence(element, 2)
                               : colours(2);
    read[i].try_construct = static_cast<TryConstruct>(below(pick == 2 ? 2 : 3));
  }
  (below(2) == 0 ? written : read).pop_back();
  if (options.extensibility == Extensibility::mutable_) std::swap(read[0], read[1 + below(3)]);
  const DynamicType first = DynamicType::define(structure, module_ + "::Written", written, options);
  return {first, DynamicType::define(structure, module_ + "::Read", read, options)};
}

void RandomTypes::fill_primitive(DynamicRef part) {
  const std::uint64_t high = random_();
  const std::uint64_t bits = high << 32 | random_();
  const TypeKind kind = part.type().kind();
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const double special = std::array{infinity, -infinity, -0.0, 1.0, 0.1}.at(below(5));
  switch (kind) {
    case boolean: part = (bits & 1) != 0; break;
    case int8: part = static_cast<std::int8_t>(bits); break;
    case int16: part = static_cast<std::int16_t>(bits); break;
    case int32: part = static_cast<std::int32_t>(bits); break;
    case int64: part = static_cast<std::int64_t>(bits); break;
    case float32:
      part = below(3) == 0 ? special : std::bit_cast<float>(static_cast<std::uint32_t>(bits) & 0xbfffffff);
      break;
    case float64:
    case float128: part = below(3) == 0 ? special : std::bit_cast<double>(bits & 0xbfffffffffffffff); break;
    default:
      part = bits >> (kind == uint64 ? 0 : kind == uint32 ? 32 : kind == uint16 || kind == char16 ? 48 : 56);
  }
}

void RandomTypes::fill_members(DynamicRef part, std::size_t depth) {
  const TypeKind kind = part.type().kind();
  const std::vector<DynamicMember> members = part.type().members();
  if (kind == enumeration) return void(part = members[below(members.size())].name);
  const std::size_t chosen = members.empty() ? 0 : below(members.size());
  part.emplace();
  for (std::size_t i = 0; i < members.size(); ++i) {
    const DynamicMember& member = members[i];
    if (kind == bitmask || kind == bitset) {
      part[member.name] = below(std::size_t{1} << std::max(member.width, 1U));
    } else if (kind == union_ ? i == chosen : !member.optional || (below(2) == 0 && depth < 6)) {
      fill(part[member.name], depth + 1);
      if (member.labels.size() > 1) part.set_discriminator(member.labels.at(below(2)));
    }
  }
}

void RandomTypes::fill(DynamicRef part, std::size_t depth) {
  const DynamicType type = part.type();
  if (type.kind() < string) return fill_primitive(part);
  if (type.kind() > map) return fill_members(part, depth);
  const std::size_t most = depth > 5 ? 0 : 4;
  const std::size_t size =
      type.kind() == array ? type.bound()
                           : below(1 + std::min<std::size_t>(most, type.bound() == 0 ? most : type.bound()));
  part.emplace();
  if (type.kind() <= wide_string) {
    // What XML, JSON or a terminal gives a meaning, and what is no Unicode.
    constexpr std::u16string_view units{u"a <&\"\\\n\r\x1b\0\xc3\xa9\xd83d\xde00\x202e", 15};
    std::u16string text(size, u' ');
    for (char16_t& unit : text) unit = units[below(type.kind() == string ? 12 : 15)];
    std::string narrow(size, ' ');
    std::ranges::transform(text, narrow.begin(), [](char16_t unit) { return static_cast<char>(unit); });
    type.kind() == string ? part = narrow : part = text;
    return;
  }
  if (type.kind() == sequence) part.resize(size);
  for (std::size_t i = 0; i < size; ++i)
    fill(type.kind() == map ? part.insert(value(type.key_type())) : part[i], depth + 1);
}

DynamicData RandomTypes::value(const DynamicType& type) {
  DynamicData data{type};
  fill(data, 0);
  return data;
}

}  // namespace wirecall::test
