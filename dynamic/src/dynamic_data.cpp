#include <ranges>

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>

#include "cdr.hpp"
#include "text.hpp"

namespace wirecall {
namespace {

using detail::Cell;
using detail::DynamicAccess;
using detail::Place;

/// Where a view leads in the value as it is now.
struct Found {
  Place place;
  std::string path;
  /// Whether it and all on the way to it are present and selected.
  bool is_there = true;

  [[noreturn]] void refuse(std::string_view why) const {
    throw dds::core::InvalidArgumentError{
        fmt::format("{}, of type {}, {}", path, spell(place.declared_type()), why)};
  }

  const Place& value() const {
    if (!is_there) refuse("has no value; ask has_value first");
    return place;
  }

  const Place& as_union() const {
    if (!place.is(xtypes::Declaration::Kind::union_)) refuse("is no union");
    return place;
  }
};

Found find(const DynamicView& view) {
  Found found{DynamicAccess::root(view).place(), "value"};
  for (const std::size_t index : DynamicAccess::path(view)) {
    const xtypes::Type& type = found.place.type();
    if (type.declaration != nullptr) {
      const xtypes::Member& member = type.declaration->member_at(index);
      found.path.append(".").append(member.name);
      found.is_there = found.is_there && (!found.place.is(xtypes::Declaration::Kind::union_) ||
                                          found.place.branch() == &member);
    } else {
      const std::size_t nth = index / type.arguments.size();
      if (nth >= found.place.size())
        found.refuse(fmt::format("has {} elements, and none at {}", found.place.size(), nth));
      found.path += fmt::format("[{}]", nth);
    }
    found.place = found.place.part(index);
    found.is_there = found.is_there && found.place.is_present();
  }
  return found;
}

/// The same place for changing, after `find` has passed.
Place open(const DynamicView& view) {
  Place place = DynamicAccess::root(view).place();
  for (const std::size_t index : DynamicAccess::path(view)) place = place.open(index);
  return place;
}

template <class Action>
auto encoding(Action&& action) try {
  return action();
} catch (const cdr::EncodeError& error) {
  throw dds::core::InvalidArgumentError{error.what()};
}

bool is_number(const Place& place) { return scalar_size(place.type()) != 0; }
bool is_fraction(const Place& place) {
  return place.type().kind == xtypes::Type::Kind::primitive && xtypes::is_floating(place.type().primitive);
}

DynamicData from_tree(const DynamicType& type, const detail::Tree& tree) {
  DynamicData data{type};
  detail::fill(DynamicAccess::root(data).place(), tree, detail::Author::user);
  return data;
}

}  // namespace

detail::DynamicRoot& DynamicAccess::root(const DynamicView& view) {
  if (view.root_ == nullptr)
    throw dds::core::NullReferenceError{
        "this DynamicData has no type or was moved from; make it with a type"};
  return *view.root_;
}

DynamicType DynamicView::type() const {
  const xtypes::Type& own = find(*this).place.declared_type();
  return DynamicAccess::type({DynamicAccess::model(root_->type), &own});
}

bool DynamicView::has_value() const { return find(*this).is_there; }

DynamicView DynamicView::member(std::string_view name) const {
  const Found found = find(*this);
  const xtypes::Declaration* const type = found.place.type().declaration;
  if (type == nullptr || type->kind == xtypes::Declaration::Kind::enumeration) found.refuse("has no members");
  DynamicView part = *this;
  if (part.path_.emplace_back(detail::index_of(*type, name)) == type->member_count())
    found.refuse("has no member " + rtps::quote(name));
  return part;
}

DynamicView DynamicView::element(std::size_t index) const {
  const Found found = find(*this);
  if (index >= size()) found.refuse(fmt::format("has {} elements, and none at {}", size(), index));
  DynamicView part = *this;
  part.path_.push_back(found.place.type().kind == xtypes::Type::Kind::map ? 2 * index + 1 : index);
  return part;
}

DynamicView DynamicView::key(std::size_t index) const {
  if (const Found found = find(*this); found.place.type().kind != xtypes::Type::Kind::map)
    found.refuse("is no map");
  DynamicView part = element(index);
  --part.path_.back();
  return part;
}

std::size_t DynamicView::size() const {
  const Found found = find(*this);
  if (found.place.type().arguments.empty()) found.refuse("has no elements");
  return found.place.size();
}

std::string DynamicView::branch() const {
  const xtypes::Member* const selected = find(*this).as_union().branch();
  return selected != nullptr ? selected->name : "";
}

std::int64_t DynamicView::discriminator() const { return find(*this).as_union().discriminator(); }

detail::DynamicNumber DynamicView::number() const {
  const Found found = find(*this);
  if (!is_number(found.value())) found.refuse("is no number");
  if (is_fraction(found.place)) return found.place.real();
  const xtypes::Integer value = found.place.integer();
  return value.negative ? detail::DynamicNumber{value.wrapped()} : detail::DynamicNumber{value.magnitude};
}

std::uint64_t DynamicView::integer(std::int64_t least, std::uint64_t most) const {
  const Found found = find(*this);
  if (!is_number(found.value()) || is_fraction(found.place)) found.refuse("is no integer");
  const xtypes::Integer value = found.place.integer();
  const bool is_char = found.place.type() == xtypes::Type::of(xtypes::Primitive::char8) && most >= 0x7f;
  if (!is_char && (value.negative ? value.wrapped() < least : value.magnitude > most))
    found.refuse("does not fit the type that was asked for; ask for a wider one");
  return static_cast<std::uint64_t>(value.wrapped());
}

std::string DynamicView::text() const {
  const Found found = find(*this);
  if (found.value().is(xtypes::Declaration::Kind::enumeration)) return detail::scalar_text(found.place);
  if (found.place.type().kind == xtypes::Type::Kind::string) return found.place.bytes();
  auto characters = detail::characters_of(found.place);
  if (!characters) found.refuse("is no text; to_json makes text of anything");
  return std::move(characters->utf8);
}

cdr::Buffer DynamicView::encode_for(const DynamicType& reader) const {
  const Found found = find(*this);
  if (const auto why = reader.why_not_assignable_from(type())) found.refuse("does not convert: " + *why);
  cdr::Buffer bytes;
  cdr::detail::Encoder out{bytes, cdr::Representation::xcdr2, std::endian::native};
  encoding([&] { detail::write_value(out, found.value()); });
  return bytes;
}

void DynamicView::check(cdr::DecodeError error) const {
  if (error != cdr::DecodeError::none)
    find(*this).refuse(fmt::format("does not convert: {}", describe(error)));
}

bool DynamicView::equals(const DynamicView& other) const {
  if (root_ == nullptr || other.root_ == nullptr) return root_ == other.root_;
  const Found ours = find(*this);
  const Found theirs = find(other);
  return type() == other.type() && ours.is_there == theirs.is_there &&
         (!ours.is_there || detail::same_value(ours.place, theirs.place));
}

std::string DynamicView::to_json() const {
  return encoding([&] { return detail::write_json(find(*this).value()); });
}

std::string DynamicView::to_xml() const {
  return encoding([&] { return detail::write_xml(find(*this).value()); });
}

void DynamicRef::set_number(detail::DynamicNumber number) {
  const Found found = find(*this);
  if (!is_number(found.place)) found.refuse("is no number");
  Cell cell;
  const Place wanted = found.place.in(cell);
  if (is_fraction(found.place)) {
    wanted.set_real(std::visit([](auto it) { return static_cast<long double>(it); }, number));
  } else {
    if (std::holds_alternative<long double>(number)) found.refuse("takes no fraction; give an integer");
    const auto* const whole = std::get_if<std::uint64_t>(&number);
    const xtypes::Integer value =
        whole != nullptr ? xtypes::Integer{*whole} : xtypes::Integer::of(std::get<std::int64_t>(number));
    if (!found.place.holds(value))
      found.refuse(fmt::format("cannot be {}{}", value.negative ? "-" : "", value.magnitude));
    wanted.set_bits(static_cast<std::uint64_t>(value.wrapped()));
  }
  if (!wanted.is_in_range())
    found.refuse(fmt::format("cannot be {}; give {}", detail::scalar_text(wanted),
                             detail::range_text(*wanted.range())));
  is_fraction(wanted) ? open(*this).set_real(wanted.real()) : open(*this).set_bits(wanted.bits());
}

void DynamicRef::set_text(std::string_view text) {
  const Found found = find(*this);
  if (!found.place.is(xtypes::Declaration::Kind::enumeration) &&
      !detail::characters_of({found.place.type(), nullptr}))
    found.refuse("is no text");
  Cell cell;
  detail::fill({found.place.declared_type(), &cell}, {detail::Tree::Kind::string, {}, std::string{text}},
               detail::Author::user, found.path);
  open(*this).replace(std::move(cell));
}

void DynamicRef::copy_from(const DynamicView& other) {
  if (!other.has_value()) return reset();
  decode_from(DynamicAccess::encode_for(other, type()).bytes(), other.type());
}

void DynamicRef::decode_from(cdr::Bytes bytes, const DynamicType& writer) {
  const Found found = find(*this);
  if (const auto why = type().why_not_assignable_from(writer)) found.refuse("cannot take the value: " + *why);
  Cell cell;
  cdr::detail::Decoder in{bytes, std::endian::native, conversion_limits};
  detail::read_value(in, found.place.in(cell));
  check(in.error());
  open(*this).replace(std::move(cell));
}

void DynamicRef::resize(std::size_t size) {
  const Found found = find(*this);
  const xtypes::Type& sequence = found.place.type();
  if (sequence.kind != xtypes::Type::Kind::sequence) found.refuse("is no sequence");
  if (size > (sequence.bound != 0 ? sequence.bound : std::numeric_limits<std::uint32_t>::max()))
    found.refuse(fmt::format("cannot have {} elements", size));
  const Place place = open(*this);
  place.set();
  detail::resize(place, size);
}

DynamicRef DynamicRef::insert_key(const DynamicView& key) {
  const Found found = find(*this);
  const Place wanted = find(key).place;
  const auto entries = std::views::iota(std::size_t{0}, found.place.size());
  const std::size_t index = *std::ranges::partition_point(
      entries, [&](std::size_t i) { return detail::key_less(found.place.part(2 * i), wanted); });
  if (index == entries.size() || detail::key_less(wanted, found.place.part(2 * index))) {
    if (found.place.type().bound != 0 && entries.size() == found.place.type().bound) found.refuse("is full");
    const Place map = open(*this);
    map.set();
    map.cell().parts.insert(map.cell().parts.begin() + static_cast<std::ptrdiff_t>(2 * index),
                            {wanted.cell(), Cell{}});
  }
  return (*this)[index];
}

void DynamicRef::reset() {
  if (find(*this).is_there) open(*this).replace({});
}

void DynamicRef::emplace() {
  find(*this);
  const Place place = open(*this);
  place.replace({});
  place.set();
}

void DynamicRef::set_discriminator(std::int64_t value) {
  const Found found = find(*this);
  const auto label = xtypes::label_with(value, found.as_union().type().declaration->type);
  if (!label || xtypes::number_of(*label) != value)
    found.refuse(fmt::format("has no discriminator {}", value));
  open(*this).set_discriminator(value);
}

DynamicData::DynamicData() noexcept = default;
DynamicData::~DynamicData() = default;

DynamicData::DynamicData(const DynamicType& type)
    : own_{std::make_unique<detail::DynamicRoot>(detail::DynamicRoot{type})} {
  root_ = own_.get();
}

// NOLINTNEXTLINE(bugprone-copy-constructor-init): its base is to refer to the copy
DynamicData::DynamicData(const DynamicData& other)
    : DynamicRef{},
      own_{other.own_ != nullptr ? std::make_unique<detail::DynamicRoot>(*other.own_) : nullptr} {
  root_ = own_.get();
}

DynamicData::DynamicData(DynamicData&& other) noexcept : own_{std::move(other.own_)} {
  root_ = std::exchange(other.root_, nullptr);
}

DynamicData& DynamicData::operator=(DynamicData other) noexcept {
  own_ = std::move(other.own_);
  root_ = own_.get();
  return *this;
}

DynamicData DynamicData::from_json(const DynamicType& type, std::string_view text) {
  return from_tree(type, detail::parse_json(text));
}
DynamicData DynamicData::from_xml(const DynamicType& type, std::string_view text) {
  return from_tree(type, detail::parse_xml(text));
}

DynamicData DynamicData::from_payload(const DynamicType& type, cdr::Bytes payload,
                                      const cdr::DecodeLimits& limits) {
  DynamicData data{type};
  const cdr::DecodeError error = detail::decode_payload(payload, data.own_->place(), limits);
  if (error != cdr::DecodeError::none)
    throw dds::core::InvalidArgumentError{
        fmt::format("the payload is no {}: {}", type.name(), describe(error))};
  return data;
}

cdr::Buffer DynamicData::to_payload(cdr::Representation representation, std::endian order) const {
  return encoding([&] { return detail::encode_payload(find(*this).place, representation, order); });
}

}  // namespace wirecall
