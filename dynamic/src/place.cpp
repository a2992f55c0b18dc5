#include "place.hpp"

#include <cmath>
#include <numeric>

#include "text.hpp"

namespace wirecall::detail {
namespace {

template <class Number>
Number load_as(const char* bytes) {
  Number number{};
  std::memcpy(&number, bytes, sizeof number);
  return number;
}

template <class Number>
void store_as(char* bytes, Number number) {
  std::memcpy(bytes, &number, sizeof number);
}

std::uint64_t low_bits(std::uint64_t bits, std::size_t count) {
  return count >= 64 ? bits : bits & ((std::uint64_t{1} << count) - 1);
}

std::uint64_t bits_of_real(xtypes::Primitive primitive, long double value) {
  return primitive == xtypes::Primitive::float32 ? std::bit_cast<std::uint32_t>(static_cast<float>(value))
                                                 : std::bit_cast<std::uint64_t>(static_cast<double>(value));
}

bool is_real(const xtypes::Type& type) {
  return type.kind == xtypes::Type::Kind::primitive && xtypes::is_floating(type.primitive);
}

}  // namespace

const xtypes::Declaration* declared_as(const xtypes::Type& resolved, xtypes::Declaration::Kind kind) {
  return resolved.declaration != nullptr && resolved.declaration->kind == kind ? resolved.declaration
                                                                               : nullptr;
}

const xtypes::Member* enumerator_with(const xtypes::Type& enumeration, std::uint64_t bits) {
  const std::size_t width = 8 * scalar_size(enumeration);
  for (const xtypes::Member& enumerator : enumeration.declaration->members) {
    if (low_bits(static_cast<std::uint64_t>(enumerator.number), width) == bits) return &enumerator;
  }
  return nullptr;
}

Place::Initial Place::initial() const {
  if (!initial_.values.empty() || holder_ != nullptr) return initial_;
  const xtypes::Default* const given = xtypes::default_of(*declared_, member_);
  if (given == nullptr) return {};
  if (const auto* const list = std::get_if<std::vector<xtypes::Value>>(given)) return {*list, true};
  return {{&std::get<xtypes::Value>(*given), 1}};
}

const xtypes::Value* Place::initial_value() const {
  if (const Initial given = initial(); !given.values.empty()) return given.values.data();
  const xtypes::Range* const limits = holder_ == nullptr ? range() : nullptr;
  return limits != nullptr ? limits->nearest_to_zero() : nullptr;
}

bool Place::is_in_range() const {
  const xtypes::Range* const limits = range();
  return limits == nullptr ||
         (is_real(*type_) ? limits->contains(real(), type_->primitive) : limits->contains(integer()));
}

std::uint64_t Place::whole_bits() const {
  const xtypes::Type& type = holder_ != nullptr ? *holder_ : *type_;
  const std::size_t size = scalar_size(type);
  if (is_set()) {
    const char* const bytes = cell_->bytes.data() + offset_;
    return size == 1   ? load_as<std::uint8_t>(bytes)
           : size == 2 ? load_as<std::uint16_t>(bytes)
           : size == 4 ? load_as<std::uint32_t>(bytes)
                       : load_as<std::uint64_t>(bytes);
  }
  if (const xtypes::Value* const value = initial_value()) {
    if (const auto* real = std::get_if<double>(value)) return bits_of_real(type.primitive, *real);
    return low_bits(static_cast<std::uint64_t>(xtypes::number_of(*value)), 8 * size);
  }
  const xtypes::Declaration* const named = declared_as(type, xtypes::Declaration::Kind::enumeration);
  return named != nullptr
             ? low_bits(static_cast<std::uint64_t>(named->members[named->default_index()].number), 8 * size)
             : 0;
}

std::uint64_t Place::bits() const {
  return field_ == nullptr ? whole_bits()
                           : low_bits(whole_bits() >> field_->number, std::max(field_->width, 1U));
}

xtypes::Integer Place::integer() const {
  if (is(xtypes::Declaration::Kind::enumeration))
    return xtypes::Integer::of(enumerator_with(*type_, bits())->number);
  if (type_->kind != xtypes::Type::Kind::primitive || !xtypes::is_signed(type_->primitive)) return {bits()};
  const unsigned unused = 64 - xtypes::bits_of(type_->primitive);
  return xtypes::Integer::of(static_cast<std::int64_t>(bits() << unused) >> unused);
}

long double Place::real() const {
  if (type_->primitive == xtypes::Primitive::float32)
    return std::bit_cast<float>(static_cast<std::uint32_t>(bits()));
  if (type_->primitive == xtypes::Primitive::float64 || !is_set()) return std::bit_cast<double>(bits());
  return load_as<long double>(cell_->bytes.data() + offset_);
}

bool Place::holds(xtypes::Integer value) const {
  if (is(xtypes::Declaration::Kind::enumeration))
    return std::ranges::count(type_->declaration->members, value,
                              [](const xtypes::Member& it) { return xtypes::Integer::of(it.number); }) != 0;
  if (type_->declaration != nullptr)
    return xtypes::holds(xtypes::unsigned_holding(type_->declaration->bit_bound), value);
  if (type_->primitive == xtypes::Primitive::boolean) return !value.negative && value.magnitude <= 1;
  // A plain char is signed on some machines.
  if (type_->primitive == xtypes::Primitive::char8 && value.negative)
    return xtypes::holds(xtypes::Primitive::int8, value);
  if (field_ != nullptr && field_->width < xtypes::bits_of(type_->primitive))
    return !value.negative && value.magnitude >> field_->width == 0;
  return xtypes::holds(type_->primitive, value);
}

std::string Place::bytes() const {
  if (is_set()) return cell_->bytes;
  const xtypes::Value* const value = initial_value();
  if (value == nullptr) return {};
  const auto& text = std::get<std::string>(*value);
  return type_->kind == xtypes::Type::Kind::string ? text : wide_bytes(text);
}

const std::string* Place::packed() const {
  const bool is_packed =
      type_->arguments.size() == 1 && scalar_size(type_->arguments.front().resolved()) != 0;
  return is_packed && is_set() ? &cell_->bytes : nullptr;
}

std::size_t Place::size() const {
  if (type_->declaration != nullptr) return type_->declaration->member_count();
  if (type_->kind == xtypes::Type::Kind::array) return type_->bound;
  if (!is_set()) return initial().values.size();
  if (packed() != nullptr) return cell_->bytes.size() / scalar_size(type_->arguments.front().resolved());
  return cell_->parts.size() / type_->arguments.size();
}

Place Place::element(std::size_t index) const {
  const xtypes::Type& type = type_->arguments[index % type_->arguments.size()];
  Place element{type, packed() != nullptr ? cell_ : is_set() ? &cell_->parts[index] : nullptr};
  if (packed() != nullptr) element.offset_ = index * scalar_size(element.type());
  if (&type != &type_->arguments.back()) return element;
  const bool trims_each = type_->kind == xtypes::Type::Kind::array && try_construct_ == TryConstruct::trim;
  element.try_construct_ = trims_each ? TryConstruct::trim : type_->element_try_construct;
  element.range_ = range();
  if (is_set()) return element;
  element.initial_ = initial();
  if (element.initial_.is_list && !element.initial_.values.empty()) {
    const std::size_t each = element.initial_.values.size() / size();
    element.initial_.values = element.initial_.values.subspan(index * each, each);
  }
  return element;
}

Place Place::part(std::size_t index) const {
  if (type_->declaration == nullptr) return element(index);
  const xtypes::Member& member = type_->declaration->member_at(index);
  if (is(xtypes::Declaration::Kind::union_))
    return {member.type, is_set() && branch() == &member ? cell_->parts.data() : nullptr, &member};
  if (type_->is_struct()) return {member.type, is_set() ? &cell_->parts[index] : nullptr, &member};

  static const xtypes::Type flag = xtypes::Type::of(xtypes::Primitive::boolean);
  Place field{member.width == 0 ? flag : member.type, cell_};
  field.offset_ = offset_;
  field.holder_ = type_;
  field.initial_ = initial();
  field.field_ = &member;
  return field;
}

std::int64_t Place::discriminator() const {
  return is_set() ? load_as<std::int64_t>(cell_->bytes.data())
                  : xtypes::number_of(xtypes::initial_label(*type_->declaration));
}

const xtypes::Member* Place::branch() const {
  return xtypes::branch_for(*type_->declaration, discriminator());
}

void Place::set() const {
  if (is_set()) return;
  Cell made{.is_set = true};
  const Place fresh = in(made);
  if (const std::size_t size = scalar_size(*type_); size != 0) {
    made.bytes.resize(size);
    is_real(*type_) ? fresh.set_real(real()) : fresh.set_bits(bits());
  } else if (is(xtypes::Declaration::Kind::union_)) {
    made.bytes.resize(sizeof(std::int64_t));
    made.parts.resize(1);
    store_as(made.bytes.data(), discriminator());
  } else if (type_->arguments.empty() && type_->declaration == nullptr) {
    made.bytes = bytes();
  } else {
    resize(fresh, this->size());
    if (type_->declaration == nullptr && !initial().values.empty()) fresh.copy_from(*this);
  }
  *cell_ = std::move(made);
}

void Place::copy_from(const Place& other) const {
  if (scalar_size(*type_) != 0) return is_real(*type_) ? set_real(other.real()) : set_bits(other.bits());
  if (type_->arguments.empty()) return void(*cell_ = {other.bytes(), {}, true});
  set();
  for (std::size_t i = 0; i < size(); ++i) element(i).copy_from(other.element(i));
}

Place Place::open(std::size_t index) const {
  set();
  if (is(xtypes::Declaration::Kind::union_) && branch() != &type_->declaration->members[index])
    set_discriminator(
        xtypes::number_of(xtypes::first_label(*type_->declaration, type_->declaration->members[index])));
  return part(index);
}

void Place::set_bits(std::uint64_t bits) const {
  const std::size_t size = scalar_size(holder_ != nullptr ? *holder_ : *type_);
  if (field_ != nullptr) {
    const std::uint64_t mask = low_bits(~std::uint64_t{0}, std::max(field_->width, 1U)) << field_->number;
    bits = (whole_bits() & ~mask) | (bits << field_->number & mask);
  }
  if (!is_set()) *cell_ = {std::string(size, '\0'), {}, true};
  char* const bytes = cell_->bytes.data() + offset_;
  if (size == 1) return store_as(bytes, static_cast<std::uint8_t>(bits));
  if (size == 2) return store_as(bytes, static_cast<std::uint16_t>(bits));
  size == 4 ? store_as(bytes, static_cast<std::uint32_t>(bits)) : store_as(bytes, bits);
}

void Place::set_real(long double value) const {
  if (type_->primitive != xtypes::Primitive::float128) return set_bits(bits_of_real(type_->primitive, value));
  if (!is_set()) *cell_ = {std::string(scalar_size(*type_), '\0'), {}, true};
  store_as(cell_->bytes.data() + offset_, value);
}

void Place::set_discriminator(std::int64_t number) const {
  set();
  const xtypes::Member* const before = branch();
  store_as(cell_->bytes.data(), number);
  if (branch() != before) cell_->parts.front() = {};
}

Place Place::in(Cell& other) const {
  Place moved{*declared_, &other};
  moved.range_ = range();
  return moved;
}

void Place::replace(Cell value) const {
  const bool shares_cell = member_ == nullptr && scalar_size(*type_) != 0 && is_set();
  if (!shares_cell) return void(*cell_ = std::move(value));
  const Place given = in(value);
  scalar_size(*type_) > sizeof(std::uint64_t) ? set_real(given.real()) : set_bits(given.bits());
}

bool Place::sort_entries() const {
  std::vector<std::size_t> order(size());
  std::iota(order.begin(), order.end(), 0);
  const auto less = [&](std::size_t a, std::size_t b) { return key_less(part(2 * a), part(2 * b)); };
  std::ranges::sort(order, less);
  if (std::ranges::adjacent_find(order, std::not_fn(less)) != order.end()) return false;
  std::vector<Cell> sorted;
  sorted.reserve(cell_->parts.size());
  for (const std::size_t index : order)
    std::move(&cell_->parts[2 * index], &cell_->parts[2 * index] + 2, std::back_inserter(sorted));
  cell_->parts = std::move(sorted);
  return true;
}

bool key_less(const Place& a, const Place& b) {
  const xtypes::Type& type = a.type();
  if (type.kind == xtypes::Type::Kind::string) return a.bytes() < b.bytes();
  if (type.kind == xtypes::Type::Kind::wide_string) return wide_units(a.bytes()) < wide_units(b.bytes());
  if (is_real(type)) return !std::isnan(a.real()) && (std::isnan(b.real()) || a.real() < b.real());
  if (type.kind == xtypes::Type::Kind::primitive && type.primitive == xtypes::Primitive::char8)
    return static_cast<char>(a.bits()) < static_cast<char>(b.bits());
  const auto rank = [](xtypes::Integer it) {
    return std::pair{!it.negative, static_cast<std::uint64_t>(it.wrapped())};
  };
  return rank(a.integer()) < rank(b.integer());
}

bool same_value(const Place& a, const Place& b) {
  if (!a.is_present() || !b.is_present()) return a.is_present() == b.is_present();
  const xtypes::Type& type = a.type();
  if (is_real(type)) return a.real() == b.real() || (std::isnan(a.real()) && std::isnan(b.real()));
  // A bitset is compared by its fields, since no text has the bits between them.
  if (scalar_size(type) != 0 && !a.is(xtypes::Declaration::Kind::bitset)) return a.bits() == b.bits();
  if (type.declaration == nullptr && type.arguments.empty()) return a.bytes() == b.bytes();
  // Two new values of a type that holds itself would be compared for ever.
  if (a.member() != nullptr && a.member()->is_external && a.is_new() && b.is_new()) return true;
  if (a.is(xtypes::Declaration::Kind::union_))
    return a.discriminator() == b.discriminator() &&
           (a.branch() == nullptr || same_value(a.selected(), b.selected()));
  if (a.size() != b.size()) return false;
  for (std::size_t i = 0; i < a.size() * std::max<std::size_t>(type.arguments.size(), 1); ++i) {
    const std::size_t other = type.declaration == nullptr
                                  ? i
                                  : index_of(*b.type().declaration, type.declaration->member_at(i).name, i);
    if (!same_value(a.part(i), b.part(other))) return false;
  }
  return true;
}

void trim(const Place& value) {
  const xtypes::Type& type = value.type();
  Cell& cell = value.cell();
  if (type.kind == xtypes::Type::Kind::string)
    return cell.bytes.resize(cdr::detail::trimmed_to(cell.bytes, type.bound).size());
  if (type.kind == xtypes::Type::Kind::wide_string)
    return cell.bytes.resize(2 * cdr::detail::trimmed_to(wide_units(cell.bytes), type.bound).size());
  resize(value, type.bound * type.arguments.size());
}

void resize(const Place& sequence, std::size_t size) {
  if (sequence.packed() == nullptr) return sequence.cell().parts.resize(size);
  Cell element;
  sequence.part(0).in(element).set();
  std::string& bytes = sequence.cell().bytes;
  bytes.reserve(size * element.bytes.size());
  while (bytes.size() < size * element.bytes.size()) bytes += element.bytes;
  bytes.resize(size * element.bytes.size());
}

Depth::Depth(std::size_t& depth) : depth_{depth} {
  if (depth == most)
    throw cdr::EncodeError{
        "a value is nested more than 500 deep; end the chain with an absent member or another branch"};
  ++depth_;
}

std::size_t index_of(const xtypes::Declaration& type, std::string_view name, std::size_t guess) {
  const std::size_t count = type.member_count();
  if (guess < count && type.member_at(guess).name == name) return guess;
  std::size_t index = 0;
  while (index != count && type.member_at(index).name != name) ++index;
  return index;
}

}  // namespace wirecall::detail
