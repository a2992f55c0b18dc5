#include <algorithm>
#include <array>
#include <charconv>
#include <set>

#include <fmt/core.h>

#include <wirecall/cdr/detail/name_hash.hpp>
#include <wirecall/xtypes/detail/model.hpp>

namespace wirecall::xtypes {
namespace {

void add_ancestors(const Declaration& declaration, std::vector<const Declaration*>& found) {
  for (const Declaration* base : declaration.bases) {
    if (std::ranges::count(found, base) != 0) continue;
    add_ancestors(*base, found);
    found.push_back(base);
  }
}

}  // namespace

const Type& Type::resolved() const {
  const Type* type = this;
  while (type->kind == Kind::named && type->declaration->kind == Declaration::Kind::alias)
    type = &type->declaration->type;
  return *type;
}

bool Type::is_struct() const {
  const Declaration* named = resolved().declaration;
  return named != nullptr &&
         (named->kind == Declaration::Kind::structure || named->kind == Declaration::Kind::exception);
}

Integer Integer::of(std::int64_t value) {
  const auto bits = static_cast<std::uint64_t>(value);
  return {value < 0 ? 0 - bits : bits, value < 0};
}

std::string Declaration::scoped_name(std::string_view separator) const {
  if (scope == nullptr || scope->scope == nullptr) return name;
  return scope->scoped_name(separator).append(separator).append(name);
}

std::vector<const Declaration*> Declaration::ancestors() const {
  std::vector<const Declaration*> found;
  add_ancestors(*this, found);
  return found;
}

std::vector<const Member*> Declaration::all_members() const {
  std::vector<const Member*> all =
      bases.empty() ? std::vector<const Member*>{} : bases.front()->all_members();
  for (const Member& member : members) all.push_back(&member);
  return all;
}

std::size_t Declaration::member_count() const {
  return members.size() + (bases.empty() ? 0 : bases.front()->member_count());
}

const Member& Declaration::member_at(std::size_t index) const {
  const Declaration* owner = this;
  std::size_t first = member_count() - members.size();
  while (index < first) first -= (owner = owner->bases.front())->members.size();
  return owner->members[index - first];
}

std::size_t Declaration::default_index() const {
  const auto marked = std::ranges::find_if(members, &Member::is_default);
  return marked == members.end() ? 0 : static_cast<std::size_t>(marked - members.begin());
}

bool Declaration::has_key() const {
  return has_discriminator_key || std::ranges::any_of(all_members(), &Member::is_key);
}

bool Range::contains(Integer value) const {
  return !(min && is_less(value, std::get<Integer>(*min))) &&
         !(max && is_less(std::get<Integer>(*max), value));
}

bool Range::contains(long double value, Primitive type) const {
  const auto rounded = [&](const Value& limit) {
    return type == Primitive::float32 ? static_cast<float>(std::get<double>(limit)) : std::get<double>(limit);
  };
  return (!min || value >= rounded(*min)) && (!max || value <= rounded(*max));
}

const Value* Range::nearest_to_zero() const {
  const auto sign_of = [](const Value& limit) {
    if (const auto* real = std::get_if<double>(&limit)) return *real;
    const Integer whole = std::get<Integer>(limit);
    return whole.negative ? -1.0 : static_cast<double>(whole.magnitude);
  };
  if (min && sign_of(*min) > 0) return &*min;
  return max && sign_of(*max) < 0 ? &*max : nullptr;
}

Declaration& Model::add(Declaration::Kind kind, std::string_view scoped_name) {
  Declaration& added = declarations.emplace_back(Declaration{.kind = kind, .is_complete = true});
  name(added, scoped_name);
  return added;
}

void Model::name(Declaration& declaration, std::string_view scoped_name) {
  const std::size_t cut = scoped_name.rfind("::");
  declaration.name = scoped_name.substr(cut == std::string_view::npos ? 0 : cut + 2);
  declaration.scope = &declarations.front();
  if (cut == std::string_view::npos) return;
  const Declaration*& module = modules_[std::string{scoped_name.substr(0, cut)}];
  if (module == nullptr) module = &add(Declaration::Kind::module, scoped_name.substr(0, cut));
  declaration.scope = module;
}

bool is_integer(Primitive primitive) {
  return primitive == Primitive::octet || (primitive >= Primitive::int8 && primitive <= Primitive::uint64);
}

bool is_floating(Primitive primitive) { return primitive >= Primitive::float32; }

unsigned bits_of(Primitive primitive) {
  constexpr std::array<unsigned, 15> bits{8, 8, 8, 16, 8, 8, 16, 16, 32, 32, 64, 64, 32, 64, 128};
  return bits.at(static_cast<std::size_t>(primitive));
}

bool is_signed(Primitive primitive) {
  return is_integer(primitive) && primitive == integer_holding(bits_of(primitive), true);
}

bool holds(Primitive primitive, Integer value) {
  const std::uint64_t all_ones = ~std::uint64_t{0} >> (64 - bits_of(primitive));
  if (!is_signed(primitive)) return !value.negative && value.magnitude <= all_ones;
  return value.magnitude <= all_ones / 2 + (value.negative ? 1 : 0);
}

bool is_less(Integer a, Integer b) {
  if (a.negative != b.negative) return a.negative;
  return a.negative ? a.magnitude > b.magnitude : a.magnitude < b.magnitude;
}

bool is_bitmask(const Type& type) {
  const Declaration* const named = type.resolved().declaration;
  return named != nullptr && named->kind == Declaration::Kind::bitmask;
}

const Type& innermost_of(const Type& type) {
  const Type* inner = &type.resolved();
  while (!inner->arguments.empty()) inner = &inner->arguments.back().resolved();
  return *inner;
}

const Default* default_of(const Type& type, const Member* member) {
  if (member != nullptr && member->default_value) return &*member->default_value;
  if (member != nullptr && (member->is_optional || member->is_external)) return nullptr;
  for (const Type* level = &type; level != &type.resolved(); level = &level->declaration->type) {
    if (level->declaration->default_value) return &*level->declaration->default_value;
  }
  return nullptr;
}

const Range* range_of(const Type& type, const Member* member) {
  if (member != nullptr && !member->range.empty()) return &member->range;
  for (const Type* level = &type;;) {
    if (!level->arguments.empty()) {
      level = &level->arguments.back();
    } else if (level->declaration == nullptr || level->declaration->kind != Declaration::Kind::alias) {
      return nullptr;
    } else if (!level->declaration->range.empty()) {
      return &level->declaration->range;
    } else {
      level = &level->declaration->type;
    }
  }
}

Value first_label(const Declaration& declaration, const Member& branch) {
  return branch.labels.empty() ? *unused_label(declaration) : branch.labels.front();
}

Value initial_label(const Declaration& declaration) {
  const Default* given =
      declaration.default_value ? &*declaration.default_value : default_of(declaration.type, nullptr);
  if (given != nullptr) return std::get<Value>(*given);
  return first_label(declaration, declaration.members[declaration.default_index()]);
}

std::int64_t number_of(const Value& label) {
  if (const auto* enumerator = std::get_if<Enumerator>(&label))
    return enumerator->enumeration->members[enumerator->index].number;
  if (const auto* character = std::get_if<Character>(&label)) return character->code;
  if (const auto* boolean = std::get_if<bool>(&label)) return *boolean ? 1 : 0;
  return std::get<Integer>(label).wrapped();
}

/// A bitmask's labels are the numbers that hold its bits.
static Type label_type(const Type& discriminator) {
  const Type& type = discriminator.resolved();
  return is_bitmask(type) ? Type::of(unsigned_holding(type.declaration->bit_bound)) : type;
}

std::optional<Value> unused_label(const Declaration& declaration) {
  std::set<std::int64_t> used;
  for (const Member& member : declaration.members) {
    for (const Value& label : member.labels) used.insert(number_of(label));
  }
  const Type type = label_type(declaration.type);
  // The candidate with that ordinal, or nothing if the type has no more values.
  const auto candidate = [&](std::uint32_t n) -> std::optional<Value> {
    if (type.kind == Type::Kind::named) {
      return n < type.declaration->members.size() ? std::optional<Value>{Enumerator{type.declaration, n}}
                                                  : std::nullopt;
    }
    if (type.primitive == Primitive::boolean) return n < 2 ? std::optional<Value>{n == 1} : std::nullopt;
    if (bits_of(type.primitive) < 32 && n >> bits_of(type.primitive) != 0) return std::nullopt;
    if (!is_integer(type.primitive)) return Character{n};
    return holds(type.primitive, {n}) ? Integer{n}
                                      : Integer::of(n - (std::int64_t{1} << bits_of(type.primitive)));
  };
  for (std::uint32_t n = 0;; ++n) {
    auto value = candidate(n);
    if (!value || !used.contains(number_of(*value))) return value;
  }
}

std::optional<Value> label_with(std::int64_t number, const Type& discriminator) {
  const Type type = label_type(discriminator);
  if (type.kind == Type::Kind::named) {
    const std::vector<Member>& enumerators = type.declaration->members;
    const auto found = std::ranges::find(enumerators, number, &Member::number);
    if (found == enumerators.end()) return std::nullopt;
    return Enumerator{type.declaration, static_cast<std::size_t>(found - enumerators.begin())};
  }
  if (type.primitive == Primitive::boolean) return number != 0;
  const unsigned unused_bits = 64 - bits_of(type.primitive);
  const std::uint64_t bits = static_cast<std::uint64_t>(number) << unused_bits;
  if (!is_integer(type.primitive)) return Character{static_cast<char32_t>(bits >> unused_bits)};
  return is_signed(type.primitive) ? Integer::of(static_cast<std::int64_t>(bits) >> unused_bits)
                                   : Integer{bits >> unused_bits};
}

const Member* branch_for(const Declaration& declaration, std::int64_t number) {
  const Member* fallback = nullptr;
  for (const Member& branch : declaration.members) {
    if (std::ranges::count(branch.labels, number, number_of) != 0) return &branch;
    if (branch.is_default) fallback = &branch;
  }
  return fallback;
}

std::uint32_t hash_of_name(const Member& member) {
  if (!member.name.starts_with('#')) return cdr::detail::name_hash(member.name);
  std::uint32_t hash = 0;
  std::from_chars(member.name.data() + 1, member.name.data() + member.name.size(), hash, 16);
  return hash;
}

bool is_identifier(std::string_view name) {
  const auto is_letter = [](char c) { return c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); };
  return !name.empty() && is_letter(name.front()) &&
         std::ranges::all_of(name, [&](char c) { return is_letter(c) || (c >= '0' && c <= '9'); });
}

std::string spell(const Type& type, const std::function<std::string(const Declaration&)>& name_of) {
  constexpr std::array primitives{"boolean", "octet",         "char",       "wchar",
                                  "int8",    "uint8",         "short",      "unsigned short",
                                  "long",    "unsigned long", "long long",  "unsigned long long",
                                  "float",   "double",        "long double"};
  if (type.kind == Type::Kind::primitive) return primitives.at(static_cast<std::size_t>(type.primitive));
  if (type.kind == Type::Kind::named)
    return name_of ? name_of(*type.declaration) : type.declaration->scoped_name();
  if (type.kind == Type::Kind::array) {
    std::string element = spell(type.arguments.front(), name_of);
    return element.insert(std::min(element.find('[', element.rfind('>') + 1), element.size()),
                          fmt::format("[{}]", type.bound));
  }
  std::string arguments;
  for (const Type& argument : type.arguments) {
    constexpr std::array actions{"", "@try_construct(USE_DEFAULT) ", "@try_construct(TRIM) "};
    if (&argument == &type.arguments.back()) {
      arguments.append(type.has_external_elements ? "@external " : "")
          .append(actions.at(static_cast<std::size_t>(type.element_try_construct)));
    }
    arguments.append(spell(argument, name_of)).append(", ");
  }
  if (type.bound != 0) arguments += fmt::format("{}, ", type.bound);
  const char* const word = type.kind == Type::Kind::string        ? "string"
                           : type.kind == Type::Kind::wide_string ? "wstring"
                           : type.kind == Type::Kind::map         ? "map"
                                                                  : "sequence";
  if (arguments.empty()) return word;
  arguments.resize(arguments.size() - 2);
  // Older compilers take ">>" for a shift.
  return fmt::format("{}<{}{}>", word, arguments, arguments.ends_with('>') ? " " : "");
}

void for_each_named(const Type& type, const std::function<void(const Declaration&)>& visit) {
  if (type.declaration != nullptr) visit(*type.declaration);
  for (const Type& argument : type.arguments) for_each_named(argument, visit);
}

void for_each_named(const Declaration& declaration, const std::function<void(const Declaration&)>& visit) {
  for (const Declaration* base : declaration.bases) visit(*base);
  for_each_named(declaration.type, visit);
  for (const Member& member : declaration.members) for_each_named(member.type, visit);
}

/// Whether one declaration uses the other, however indirectly.
static bool leads_to(const Declaration& from, const Declaration& to) {
  std::set<const Declaration*> seen;
  for (std::vector next{&from}; !next.empty() && !seen.contains(&to);) {
    const Declaration* const current = next.back();
    next.pop_back();
    for_each_named(*current, [&](const Declaration& it) {
      if (seen.insert(&it).second) next.push_back(&it);
    });
  }
  return seen.contains(&to);
}

std::vector<Model::Entry> declarations_for(const std::vector<Type>& types) {
  std::vector<Model::Entry> order;
  std::set<const Declaration*> begun;
  std::set<const Declaration*> named;
  std::deque<const Declaration*> wanted;
  // What is held by value comes first. An aggregate on a circle that is only referred to waits, with a
  // forward entry.
  std::function<void(const Declaration&)> define;
  const std::function<void(const Type&, bool)> use = [&](const Type& type, bool is_by_value) {
    for (const Type& argument : type.arguments) use(argument, is_by_value && type.kind == Type::Kind::array);
    const Declaration* const used = type.declaration;
    if (used == nullptr) return;
    if (used->kind == Declaration::Kind::alias && is_by_value) use(used->type, true);
    const bool is_aggregate =
        used->kind == Declaration::Kind::structure || used->kind == Declaration::Kind::union_;
    if (is_by_value || !is_aggregate || (!named.contains(used) && !leads_to(*used, *used)))
      return define(*used);
    if (!named.insert(used).second) return;
    order.push_back({used, true, true});
    wanted.push_back(used);
  };
  define = [&](const Declaration& declaration) {
    if (!begun.insert(&declaration).second) return;
    for (const Declaration* base : declaration.bases) define(*base);
    use(declaration.type, false);
    for (const Member& member : declaration.members) use(member.type, !member.is_external);
    named.insert(&declaration);
    order.push_back({&declaration, false, true});
  };
  for (const Type& type : types) use(type, true);
  for (; !wanted.empty(); wanted.pop_front()) define(*wanted.front());
  return order;
}

std::vector<Model::Entry> distinct_declarations_for(const std::vector<Type>& types) {
  std::vector<Model::Entry> entries = declarations_for(types);
  std::set<std::pair<std::string, bool>> seen;
  std::erase_if(entries, [&](const Model::Entry& it) {
    return !seen.emplace(it.declaration->scoped_name(), it.is_forward).second;
  });
  return entries;
}

SharedType share(Model model, Type type) {
  const auto both = std::make_shared<std::pair<Model, Type>>(std::move(model), std::move(type));
  return {both, &both->second};
}

}  // namespace wirecall::xtypes
