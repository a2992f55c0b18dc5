#pragma once

#include <wirecall/cdr/detail/collection_codec.hpp>
#include <wirecall/cdr/detail/key_form.hpp>
#include <wirecall/cdr/detail/struct_codec.hpp>
#include <wirecall/cdr/detail/union_codec.hpp>

// The key members of a value: as the input of the key hash (XTypes 7.6.8), and as a serialized key.
namespace wirecall::cdr::detail {

/// A struct within a key contributes its own keys, or all its members if it has none.
template <Struct T>
constexpr auto key_members(bool by_id) {
  constexpr std::size_t keys = key_count<T>();
  std::array<std::size_t, keys != 0 ? keys : members_of<T>.size()> indices{};
  for (std::size_t index = 0, found = 0; found != indices.size(); ++index) {
    if (keys == 0 || members_of<T>[index].is_key) indices[found++] = index;
  }
  if (by_id) {
    std::sort(indices.begin(), indices.end(), [](std::size_t left, std::size_t right) {
      return members_of<T>[left].id < members_of<T>[right].id;
    });
  }
  return indices;
}

enum class KeyOrder { declared, by_id };

/// Calls `visit` with the index of each key member, as a constant.
template <Struct T, KeyOrder Order, class Visit>
constexpr void for_each_key(Visit visit) {
  constexpr auto indices = key_members<T>(Order == KeyOrder::by_id);
  [&]<std::size_t... Nth>(std::index_sequence<Nth...>) {
    (visit(std::integral_constant<std::size_t, indices[Nth]>{}), ...);
  }(std::make_index_sequence<indices.size()>{});
}

/// A type that looks the same in a key as anywhere else.
template <class T>
concept KeyLeaf = Primitive<ArrayElement<T>> || Enum<T> || Packed<T> || String<T> ||
                  (Sequence<T> && Primitive<typename T::value_type>);

/// A union within a key contributes its discriminator, and its branch too unless the discriminator is marked.
template <Union T>
inline constexpr bool has_branch_in_key = !description_of<T>.has_discriminator_key;

/// Where the longest `T` ends if it starts at `offset`. Exact only up to the size of a key hash.
template <class T>
constexpr std::size_t max_key_end(std::size_t offset, Site site) {
  constexpr std::size_t too_long = sizeof(KeyHash) + 1;
  if (offset >= too_long) return too_long;
  if constexpr (Struct<T>) {
    for_each_key<T, KeyOrder::by_id>(
        [&](auto index) { offset = max_key_end<MemberType<T, index()>>(offset, site_of<T, index()>); });
    return offset;
  } else if constexpr (Union<T>) {
    offset = max_key_end<DiscriminatorOf<T>>(offset, site);
    if constexpr (has_branch_in_key<T>) {
      return [&]<std::size_t... Index>(std::index_sequence<Index...>) {
        return std::max({offset, max_key_end<MemberType<T, Index>>(offset, site_of<T, Index>)...});
      }(MemberIndices<T>{});
    }
    return offset;
  } else if constexpr (Boxed<T>) {
    return max_key_end<typename T::value_type>(offset, site);
  } else if constexpr (Array<T>) {
    for (std::size_t done = 0; done < std::min(ArrayShape<T>::count, too_long); ++done) {
      offset = max_key_end<ArrayElement<T>>(offset, site);
    }
    return offset;
  } else if constexpr (String<T> || Sequence<T>) {
    if (site.bound() == 0) return too_long;
    offset += padding_for(offset, 4) + 4;
    for (std::size_t done = 0; done < std::min<std::size_t>(site.bound(), too_long); ++done) {
      offset = max_key_end<typename T::value_type>(offset, site.inner());
    }
    return std::is_same_v<T, std::string> ? offset + 1 : offset;
  } else {
    static_assert(KeyLeaf<T>, "wirecall: a key cannot hold a map, an optional or an undescribed type");
    return offset + padding_for(offset, std::min<std::size_t>(Codec<T>::min_size, 4)) + Codec<T>::min_size;
  }
}

/// `is_row`: the value is an inner dimension of an array, and so has no DHEADER of its own.
template <KeyForm Form, class T>
void write_key(Encoder& out, const T& value, Site site, bool is_row = false);

/// A member of a struct or a union that has the framing of that extensibility.
template <KeyForm Form, Extensibility Framing, class T>
void write_key_member(Encoder& out, const T& value, Site site) {
  if constexpr (Framing == Extensibility::mutable_) {
    // Cyclone 11 tells instances apart by these bytes, so the header must be as its own: not marked as a
    // key's.
    const MemberInfo info{.name = site.member->name,
                          .id = site.member->id,
                          .must_understand = site.member->must_understand,
                          .has_long_characters = site.member->has_long_characters};
    const Encoder::OpenMember open = out.begin_member(info, Codec<T>::length_code);
    write_key<Form>(out, value, site);
    out.end_member(open);
  } else {
    write_key<Form>(out, value, site);
  }
}

template <KeyForm Form, class T>
void write_aggregate_key(Encoder& out, const T& value) {
  constexpr Extensibility framing = Form == KeyForm::usual ? extensibility<T> : Extensibility::final;
  const std::size_t start = framing == Extensibility::final ? 0 : out.begin_delimited();
  if constexpr (Struct<T>) {
    for_each_key<T, Form == KeyForm::flat ? KeyOrder::by_id : KeyOrder::declared>([&](auto index) {
      write_key_member<Form, framing>(out, value.*pointer_to<T, index()>, site_of<T, index()>);
    });
  } else {
    write_key_member<Form, framing>(out, value.*Codec<T>::shape.discriminator,
                                    Site{&Codec<T>::discriminator_info});
    if constexpr (has_branch_in_key<T>) {
      with_index(MemberIndices<T>{}, Codec<T>::held_branch(value), [&](auto index) {
        write_key_member<Form, framing>(
            out, *std::get_if<first_branch<T> + index()>(&(value.*Codec<T>::shape.variant)),
            site_of<T, index()>);
      });
    }
  }
  if (framing == Extensibility::appendable) out.end_delimited(start);
  if (framing == Extensibility::mutable_) out.end_mutable(start);
}

template <KeyForm Form, class T>
void write_key(Encoder& out, const T& value, [[maybe_unused]] Site site, [[maybe_unused]] bool is_row) {
  if constexpr (KeyLeaf<T>) {
    Codec<T>::write(out, value, site);
  } else if constexpr (Struct<T> || Union<T>) {
    write_aggregate_key<Form>(out, value);
  } else if constexpr (Boxed<T>) {
    write_key<Form>(out, *value, site);
  } else if constexpr (Sequence<T> || Array<T>) {
    const bool is_delimited = Form == KeyForm::usual && !is_row;
    const std::size_t start = is_delimited ? out.begin_delimited() : 0;
    if (Sequence<T>) out.put_count(value.size(), site);
    for (const auto& element : value)
      write_key<Form>(out, element, site.inner(Sequence<T> ? 1 : 0),
                      Array<T> && Array<typename T::value_type>);
    if (is_delimited) out.end_delimited(start);
  }
}

template <class T>
KeyHash hash_key(const T& value) {
  Buffer key;
  Encoder out{key, Representation::xcdr2, std::endian::big};
  write_key<KeyForm::flat>(out, value, Site{});
  if constexpr (max_key_end<T>(0, Site{}) > sizeof(KeyHash)) {
    return md5(key.bytes());
  } else {
    KeyHash hash{};
    std::copy_n(key.data(), key.size(), hash.begin());
    return hash;
  }
}

template <KeyForm Form, class T>
void read_key(Decoder& in, T& value, Site site, bool is_row = false);

template <Struct T>
void read_mutable_key(Decoder& in, T& value) {
  MemberReader reader{in};
  std::array<bool, members_of<T>.size()> seen{};
  for (std::size_t found = 0; (found = reader.next_known(members_of<T>, seen)) != seen.size();) {
    for_each_key<T, KeyOrder::declared>([&](auto index) {
      if (index() == found) read_key<KeyForm::usual>(in, value.*pointer_to<T, index()>, site_of<T, index()>);
    });
  }
  for_each_key<T, KeyOrder::declared>([&](auto index) {
    if (!seen[index()]) in.fail(DecodeError::truncated);
  });
}

template <KeyForm Form, Struct T>
void read_struct_key(Decoder& in, T& value) {
  if constexpr (Form == KeyForm::usual && extensibility<T> == Extensibility::mutable_) {
    read_mutable_key(in, value);
  } else {
    constexpr bool is_delimited = Form == KeyForm::usual && extensibility<T> == Extensibility::appendable;
    const Decoder::Outer outer = is_delimited ? in.begin_delimited() : Decoder::Outer{};
    for_each_key<T, Form == KeyForm::flat ? KeyOrder::by_id : KeyOrder::declared>(
        [&](auto index) { read_key<Form>(in, value.*pointer_to<T, index()>, site_of<T, index()>); });
    if (is_delimited) in.end_delimited(outer);
  }
}

/// `is_row`: the value is an inner dimension of an array, and so has no DHEADER of its own.
template <KeyForm Form, class T>
void read_key(Decoder& in, T& value, [[maybe_unused]] Site site, [[maybe_unused]] bool is_row) {
  if constexpr (KeyLeaf<T>) {
    Codec<T>::read(in, value, site);
  } else if constexpr (Struct<T>) {
    read_struct_key<Form>(in, value);
  } else if constexpr (Union<T>) {
    constexpr Extensibility framing = Form == KeyForm::usual ? extensibility<T> : Extensibility::final;
    Codec<T>::template read_as<framing, has_branch_in_key<T>>(
        in, value, [&](auto index, auto& part) { read_key<Form>(in, part, site_of<T, index()>); });
  } else if constexpr (Boxed<T>) {
    read_key<Form>(in, *value, site);
  } else if constexpr (Sequence<T> || Array<T>) {
    using Element = typename T::value_type;
    const bool is_delimited = Form == KeyForm::usual && !is_row;
    const Decoder::Outer outer = is_delimited ? in.begin_delimited() : Decoder::Outer{};
    in.descend();
    if constexpr (Sequence<T>)
      value.resize(in.get_count(site, std::is_empty_v<Element> ? 0 : 1, sizeof(Element)));
    for (auto element = value.begin(); element != value.end() && in.ok(); ++element) {
      read_key<Form>(in, *element, site.inner(Sequence<T> ? 1 : 0), Array<T> && Array<Element>);
    }
    in.ascend();
    if (is_delimited) in.end_delimited(outer);
  }
}

/// Returns how many bytes are left over, or nothing if it is no key in that form.
template <class T>
std::optional<std::size_t> read_serialized_key(Bytes payload, KeyForm form, T& value,
                                               const DecodeLimits& limits) {
  Decoder in{payload, extensibility<T>, limits};
  form == KeyForm::usual ? read_key<KeyForm::usual>(in, value, Site{})
                         : read_key<KeyForm::flat>(in, value, Site{});
  return in.ok() ? std::optional{in.remaining()} : std::nullopt;
}

}  // namespace wirecall::cdr::detail
