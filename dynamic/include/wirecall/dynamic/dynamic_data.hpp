#pragma once

#include <wirecall/cdr/codec.hpp>
#include <wirecall/dynamic/dynamic_type.hpp>

// Values of a `DynamicType`. What does not apply or does not fit throws `dds::core::InvalidArgumentError`,
// which names the member. They are as safe among threads as a `std::vector` is.
namespace wirecall {

namespace detail {
struct DynamicRoot;

/// A number, a boolean or a character on its way in or out.
using DynamicNumber = std::variant<std::int64_t, std::uint64_t, long double>;
}  // namespace detail

/// Reads a value, or a part of one. It must not outlive the `DynamicData` that it came from.
class DynamicView {
 public:
  DynamicType type() const;

  /// False for an optional member that is absent, and for a branch that is not selected.
  bool has_value() const;

  /// A member, a branch, a bit field, or a flag as a boolean.
  DynamicView operator[](std::string_view name) const { return member(name); }
  /// An element, or a map's value in the order of the keys.
  DynamicView operator[](std::size_t index) const { return element(index); }
  DynamicView key(std::size_t index) const;
  /// Of a sequence, an array or a map.
  std::size_t size() const;

  /// The name of a union's branch. Empty if its discriminator selects none.
  std::string branch() const;
  std::int64_t discriminator() const;

  /// As any number that holds it exactly, or as a floating one; a string or an enumerator as `std::string`;
  /// and anything as a compiled type that is assignable from its type.
  template <class T>
  T get() const {
    if constexpr (std::is_floating_point_v<T>) {
      return std::visit([](auto number) { return static_cast<T>(number); }, number());
    } else if constexpr (std::is_integral_v<T>) {
      return static_cast<T>(integer(std::numeric_limits<T>::min(), std::numeric_limits<T>::max()));
    } else if constexpr (std::is_same_v<T, std::string>) {
      return text();
    } else {
      const cdr::Buffer bytes = encode_for(DynamicType::of<T>());
      cdr::detail::Decoder in{bytes.bytes(), std::endian::native, conversion_limits};
      detail::Local<T> value{std::in_place};
      cdr::detail::read_whole(in, *value, {&no_bounds});
      check(in.error());
      return std::move(*value);
    }
  }

  /// On one line, with all that could upset a terminal escaped.
  std::string to_json() const;
  /// One element, which is named after the type.
  std::string to_xml() const;

  /// NaN equals NaN here.
  friend bool operator==(const DynamicView& a, const DynamicView& b) { return a.equals(b); }

 protected:
  friend struct detail::DynamicAccess;
  static constexpr cdr::detail::MemberInfo no_bounds{.name = "value"};
  static constexpr cdr::DecodeLimits conversion_limits{.base_memory =
                                                           std::numeric_limits<std::size_t>::max()};

  DynamicView() = default;
  DynamicView member(std::string_view name) const;
  DynamicView element(std::size_t index) const;
  void check(cdr::DecodeError error) const;

  detail::DynamicRoot* root_ = nullptr;
  /// The index of the part at each level.
  std::vector<std::size_t> path_;

 private:
  detail::DynamicNumber number() const;
  /// Modulo 2^64.
  std::uint64_t integer(std::int64_t least, std::uint64_t most) const;
  std::string text() const;
  cdr::Buffer encode_for(const DynamicType& reader) const;
  bool equals(const DynamicView& other) const;
};

/// Also changes it. Changing a part makes the optional members on the way to it present, and selects the
/// branches. After an error the part is as it was.
class DynamicRef : public DynamicView {
 public:
  DynamicRef(const DynamicRef&) = default;

  using DynamicView::operator[];
  DynamicRef operator[](std::string_view name) { return DynamicRef{member(name)}; }
  DynamicRef operator[](std::size_t index) { return DynamicRef{element(index)}; }

  /// Takes what `get` gives, an enumerator by name or value, and another dynamic value of an assignable type.
  template <class T>
  DynamicRef& operator=(const T& value) {
    if constexpr (std::is_base_of_v<DynamicView, T>) {
      copy_from(value);
    } else if constexpr (std::is_floating_point_v<T>) {
      set_number(static_cast<long double>(value));
    } else if constexpr (std::is_integral_v<T>) {
      set_number(std::conditional_t<std::is_signed_v<T>, std::int64_t, std::uint64_t>{value});
    } else if constexpr (std::is_convertible_v<const T&, std::string_view>) {
      set_text(value);
    } else {
      cdr::Buffer bytes;
      cdr::detail::Encoder out{bytes, cdr::Representation::xcdr2, std::endian::native};
      cdr::detail::Codec<T>::write(out, value, {&no_bounds});
      decode_from(bytes.bytes(), DynamicType::of<T>());
    }
    return *this;
  }
  DynamicRef& operator=(const DynamicRef& other) { return operator= <DynamicView>(other); }

  /// Of a sequence. New elements have their defaults.
  void resize(std::size_t size);

  /// A map's value for that key, which is added if it is new. It moves the entries behind it.
  template <class Key>
  DynamicRef insert(const Key& key);

  /// Makes an optional member absent, and gives anything else its default.
  void reset();
  /// Makes an optional member present, or selects a branch, with its default.
  void emplace();
  /// Also selects the branch, which keeps its value if it was selected before.
  void set_discriminator(std::int64_t value);

 protected:
  DynamicRef() = default;

 private:
  explicit DynamicRef(DynamicView view) : DynamicView{std::move(view)} {}

  void set_number(detail::DynamicNumber number);
  void set_text(std::string_view text);
  void copy_from(const DynamicView& other);
  void decode_from(cdr::Bytes bytes, const DynamicType& writer);
  DynamicRef insert_key(const DynamicView& key);
};

/// A whole value.
class DynamicData : public DynamicRef {
 public:
  /// It has no type until a value is read or assigned into it.
  DynamicData() noexcept;
  /// With the type's defaults.
  explicit DynamicData(const DynamicType& type);
  DynamicData(const DynamicData& other);
  DynamicData(DynamicData&& other) noexcept;
  DynamicData& operator=(DynamicData other) noexcept;
  ~DynamicData();

  template <class T>
  static DynamicData from(const T& value) {
    DynamicData data{DynamicType::of<T>()};
    static_cast<DynamicRef&>(data) = value;
    return data;
  }

  // Each member must be there unless it is optional or has a `@default`, and no other may be.
  static DynamicData from_json(const DynamicType& type, std::string_view text);
  static DynamicData from_xml(const DynamicType& type, std::string_view text);

  // A payload with its encapsulation header, as on the wire.
  static DynamicData from_payload(const DynamicType& type, cdr::Bytes payload,
                                  const cdr::DecodeLimits& limits = {});
  cdr::Buffer to_payload(cdr::Representation representation, std::endian order = std::endian::native) const;

 private:
  friend struct detail::DynamicAccess;
  std::unique_ptr<detail::DynamicRoot> own_;
};

template <class Key>
DynamicRef DynamicRef::insert(const Key& key) {
  DynamicData typed{type().key_type()};
  static_cast<DynamicRef&>(typed) = key;
  return insert_key(typed);
}

}  // namespace wirecall
