#pragma once

#include <wirecall/cdr/detail/decoder.hpp>
#include <wirecall/cdr/detail/encoder.hpp>
#include <wirecall/cdr/detail/range_check.hpp>

// Plain structs: final, made of scalars and free of padding, so that memory and wire hold the same bytes.
namespace wirecall::cdr::detail {

/// The alignment of a plain type's first scalar and of its largest. Zero for a type that is not plain.
struct PlainLayout {
  std::size_t first_alignment = 0;
  std::size_t alignment = 0;
};

template <class T>
constexpr PlainLayout plain_layout();

template <class T, std::size_t... Index>
constexpr PlainLayout plain_struct_layout(std::index_sequence<Index...>) {
  const std::array<PlainLayout, sizeof...(Index)> layouts{plain_layout<MemberType<T, Index>>()...};
  const std::array<std::size_t, sizeof...(Index)> sizes{sizeof(MemberType<T, Index>)...};
  std::size_t offset = 0;
  std::size_t alignment = 1;
  for (std::size_t index = 0; index != sizes.size(); ++index) {
    if (layouts[index].alignment == 0 || offset % layouts[index].alignment != 0) return {};
    offset += sizes[index];
    alignment = std::max(alignment, layouts[index].alignment);
  }
  if (offset != sizeof(T) || offset % alignment != 0) return {};
  return {layouts[0].first_alignment, alignment};
}

template <class T>
constexpr PlainLayout plain_layout() {
  using Element = ArrayElement<T>;
  if constexpr (Scalar<Element>) {
    if (sizeof(T) == sizeof(Element) * ArrayShape<T>::count) return {sizeof(Element), sizeof(Element)};
  } else if constexpr (Struct<T> && std::is_trivially_copyable_v<T>) {
    if (extensibility<T> == Extensibility::final && !has_ranges<T>())
      return plain_struct_layout<T>(MemberIndices<T>{});
  }
  return {};
}

template <class T>
concept PlainStruct = Struct<T> && plain_layout<T>().alignment != 0;

/// Whether the description lists the members in their order in memory. The language does not give their
/// offsets at compile time, but the optimiser reduces this to a constant.
template <class T>
inline bool is_in_memory_order([[maybe_unused]] const T& value) {
  if constexpr (Struct<T>) {
    return [&]<std::size_t... Index>(std::index_sequence<Index...>) {
      const auto* next = reinterpret_cast<const char*>(&value);
      const auto comes_next = [&next](const auto& part) {
        return reinterpret_cast<const char*>(&part) == std::exchange(next, next + sizeof part) &&
               is_in_memory_order(part);
      };
      return (comes_next(value.*pointer_to<T, Index>) && ...);
    }(MemberIndices<T>{});
  } else {
    return true;
  }
}

/// Writes `count` values with one copy, or returns false if they must be written member by member.
template <class T>
inline bool write_plain(Encoder& out, const T* first, std::size_t count) {
  if constexpr (PlainStruct<T>) {
    constexpr PlainLayout layout = plain_layout<T>();
    return count != 0 && is_in_memory_order(*first) &&
           out.put_plain(first, count * sizeof(T), layout.first_alignment, layout.alignment);
  } else {
    return false;
  }
}

template <class T>
inline bool read_plain(Decoder& in, T* first, std::size_t count) {
  if constexpr (PlainStruct<T>) {
    constexpr PlainLayout layout = plain_layout<T>();
    return count != 0 && is_in_memory_order(*first) &&
           in.get_plain(first, count * sizeof(T), layout.first_alignment, layout.alignment);
  } else {
    return false;
  }
}

}  // namespace wirecall::cdr::detail
