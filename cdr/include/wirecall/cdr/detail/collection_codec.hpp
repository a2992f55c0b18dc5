#pragma once

#include <wirecall/cdr/detail/local.hpp>
#include <wirecall/cdr/detail/member_codec.hpp>
#include <wirecall/cdr/detail/plain.hpp>

// Sequences, arrays, maps and external members.
namespace wirecall::cdr::detail {

/// The elements of a sequence, or of all dimensions of an array.
template <class Range>
void write_elements(Encoder& out, const Range& elements, Site site) {
  using Element = typename Range::value_type;
  if constexpr (Scalar<Element>) {
    out.put_scalars(elements.data(), elements.size(), sizeof(Element));
  } else if constexpr (Array<Range> && Array<Element>) {
    for (const Element& row : elements) write_elements(out, row, site);
  } else {
    if constexpr (PlainStruct<Element>) {
      if (write_plain(out, elements.data(), elements.size())) return;
    }
    for (const auto& element : elements) Codec<Element>::write(out, element, site);
  }
}

/// An element of a sequence or a value of a map, which may have a default to fall back on.
template <class Element>
void read_element(Decoder& in, Element& element, Site site) {
  if (site.as_element != TryConstruct::use_default) return Codec<Element>::read(in, element, site);
  site.as_element = TryConstruct::discard;
  if (!in.attempt([&] { Codec<Element>::read(in, element, site); })) renew(element);
}

template <class Range>
void read_elements(Decoder& in, Range& elements, Site site) {
  using Element = typename Range::value_type;
  if constexpr (Scalar<Element>) {
    in.get_scalars(elements.data(), elements.size(), sizeof(Element));
  } else if constexpr (std::is_same_v<Element, bool>) {
    for (auto&& element : elements) element = in.get_bool();
  } else if constexpr (Array<Range> && Array<Element>) {
    for (Element& row : elements) read_elements(in, row, site);
  } else if (!read_plain(in, elements.data(), elements.size())) {
    for (Element& element : elements) {
      if (!in.ok()) return;
      if constexpr (Sequence<Range>) {
        read_element(in, element, site);
      } else {
        Codec<Element>::read(in, element, site);
      }
    }
  }
}

template <Sequence T>
struct Codec<T> {
  using Element = typename T::value_type;
  static constexpr bool is_delimited = !Primitive<Element>;

  static constexpr std::size_t min_size = 4;
  static constexpr LengthCode length_code = is_delimited || sizeof(Element) == 1 ? LengthCode::counted_1
                                            : sizeof(Element) == 4               ? LengthCode::counted_4
                                            : sizeof(Element) == 8               ? LengthCode::counted_8
                                                                                 : LengthCode::separate;

  static void write(Encoder& out, const T& value, Site site) {
    const std::size_t start = is_delimited ? out.begin_delimited() : 0;
    out.put_count(value.size(), site);
    write_elements(out, value, site.inner());
    if (is_delimited) out.end_delimited(start);
  }

  static void read(Decoder& in, T& value, Site site) {
    const Decoder::Outer outer = is_delimited ? in.begin_delimited() : Decoder::Outer{};
    in.descend();
    const std::size_t count = in.get_count(site, Codec<Element>::min_size, sizeof(Element));
    if constexpr (std::is_same_v<Element, std::uint8_t>) {
      // Without clearing them first, which would add half to the cost of a large payload.
      const Bytes octets = in.get_octets(count);
      value.assign(octets.begin(), octets.end());
    } else {
      value.resize(count);
      read_elements(in, value, site.element());
    }
    if (!site.allows(count)) value.resize(site.bound());
    in.ascend();
    if (is_delimited) in.end_delimited(outer);
  }
};

template <Array T>
struct Codec<T> {
  static_assert(ArrayShape<T>::count != 0, "wirecall: an array needs at least one element");
  static constexpr bool is_delimited = !Primitive<ArrayElement<T>>;

  static constexpr std::size_t min_size = ArrayShape<T>::count * Codec<ArrayElement<T>>::min_size;
  static constexpr LengthCode length_code = is_delimited ? LengthCode::counted_1 : LengthCode::separate;

  static void write(Encoder& out, const T& value, Site site) {
    const std::size_t start = is_delimited ? out.begin_delimited() : 0;
    write_elements(out, value, site);
    if (is_delimited) out.end_delimited(start);
  }

  static void read(Decoder& in, T& value, Site site) {
    const Decoder::Outer outer = is_delimited ? in.begin_delimited() : Decoder::Outer{};
    read_elements(in, value, site);
    if (is_delimited) in.end_delimited(outer);
  }
};

// Nothing here may ask about the value's codec before it is used: the value may be what holds this.
template <Boxed T>
struct Codec<T> {
  static constexpr std::size_t min_size = 1;
  static constexpr LengthCode length_code = LengthCode::separate;

  static void write(Encoder& out, const T& box, Site site) {
    out.enter_external(site);
    Codec<typename T::value_type>::write(out, *box, site);
    out.leave_external();
  }

  static void read(Decoder& in, T& box, Site site, bool is_whole = false) {
    using Value = typename T::value_type;
    in.descend();
    // Four bytes of a mutable type can stand for a value of any size.
    in.claim_memory(sizeof(Value));
    if (in.ok()) is_whole ? read_whole(in, *box, site) : Codec<Value>::read(in, *box, site);
    in.ascend();
  }
};

template <Map T>
struct Codec<T> {
  using Key = typename T::key_type;
  using Value = typename T::mapped_type;
  // The rule of Fast CDR 2, the one peer that has maps.
  static constexpr bool is_delimited = !Primitive<Value> && !Enum<Value> && !Bitmask<Value>;

  static constexpr std::size_t min_size = 4;
  static constexpr LengthCode length_code = is_delimited ? LengthCode::counted_1 : LengthCode::separate;

  static void write(Encoder& out, const T& map, Site site) {
    const std::size_t start = is_delimited ? out.begin_delimited() : 0;
    out.put_count(map.size(), site);
    for (const auto& [key, value] : map) {
      Codec<Key>::write(out, key, site.inner());
      Codec<Value>::write(out, value, site.inner(1 + bound_count<Key>()));
    }
    if (is_delimited) out.end_delimited(start);
  }

  static void read(Decoder& in, T& map, Site site) {
    constexpr std::size_t node_size = sizeof(typename T::value_type) + 4 * sizeof(void*);
    const Decoder::Outer outer = is_delimited ? in.begin_delimited() : Decoder::Outer{};
    in.descend();
    map.clear();
    const std::size_t count = in.get_count(site, Codec<Key>::min_size + Codec<Value>::min_size, node_size);
    for (std::size_t done = 0; done != count && in.ok(); ++done) {
      Local<Key> key{std::in_place};
      Codec<Key>::read(in, *key, site.inner());
      Value& value = map.try_emplace(map.end(), std::move(*key))->second;
      if (map.size() == done) in.reject(DecodeError::duplicate);
      read_element(in, value, site.element(1 + bound_count<Key>()));
    }
    while (!site.allows(map.size())) map.erase(std::prev(map.end()));
    in.ascend();
    if (is_delimited) in.end_delimited(outer);
  }
};

}  // namespace wirecall::cdr::detail
