#pragma once

#include <wirecall/cdr/detail/local.hpp>
#include <wirecall/cdr/detail/member_codec.hpp>

namespace wirecall::cdr::detail {

/// An enum need not have a zero.
template <class T>
void set_default_literals([[maybe_unused]] T& value) {
  if constexpr (Enum<T>) {
    value = description_of<T>.enumerators[description_of<T>.default_index].value;
  } else if constexpr (Array<T>) {
    for (auto& element : value) set_default_literals(element);
  }
}

template <Union T>
struct Codec<T> {
  using Discriminator = DiscriminatorOf<T>;
  static constexpr const auto& shape = description_of<T>.shape;
  static constexpr std::size_t no_branch = members_of<T>.size();
  static constexpr Extensibility kind = extensibility<T>;
  static constexpr MemberInfo discriminator_info{.name = "discriminator", .owner = description_of<T>.name};

  static_assert(std::is_integral_v<Discriminator> || std::is_enum_v<Discriminator>,
                "wirecall: a discriminator must be an integer, a character, a bool or an enum");
  static_assert(
      std::variant_size_v<VariantOf<T>> == first_branch<T> + members_of<T>.size(),
      "wirecall: a union's variant needs one alternative for each branch, after std::monostate if any");
  static_assert(check_members<T>(MemberIndices<T>{}));

  static constexpr std::size_t min_size = std::min<std::size_t>(Codec<Discriminator>::min_size, 4);
  static constexpr LengthCode length_code = LengthCode::separate;

  static void write(Encoder& out, const T& value, Site) {
    const Discriminator discriminator = value.*shape.discriminator;
    const auto& variant = value.*shape.variant;
    const std::size_t selected = select(discriminator);
    const std::size_t held = std::min(variant.index() - first_branch<T>, no_branch);
    if (selected != held) {
      throw_wrong_branch(description_of<T>.name, static_cast<std::int64_t>(discriminator), info(selected),
                         info(held));
    }

    const std::size_t start = kind == Extensibility::final ? 0 : out.begin_delimited();
    write_part(out, discriminator, Site{&discriminator_info});
    with_index(MemberIndices<T>{}, selected, [&](auto index) {
      write_part(out, *std::get_if<first_branch<T> + index()>(&variant), site_of<T, index()>);
    });
    if (kind == Extensibility::appendable) out.end_delimited(start);
    if (kind == Extensibility::mutable_) out.end_mutable(start);
  }

  static void read(Decoder& in, T& value, Site) {
    if constexpr (kind == Extensibility::mutable_) {
      // By position, not by id: IDL compilers disagree on how branches are numbered.
      MemberReader reader{in};
      read_parts(in, value, [&] {
        if (!reader.next()) in.fail(DecodeError::invalid_member_header);
      });
      reader.finish();
    } else if constexpr (kind == Extensibility::appendable) {
      const Decoder::Outer outer = in.begin_delimited();
      read_parts(in, value, [] {});
      in.end_delimited(outer);
    } else {
      read_parts(in, value, [] {});
    }
  }

 private:
  static constexpr std::size_t select(Discriminator discriminator) {
    for (const Label& label : shape.labels) {
      if (static_cast<Discriminator>(label.value) == discriminator) return label.branch;
    }
    return shape.default_count != 0 ? shape.default_branch : no_branch;
  }

  static_assert(shape.default_count <= 1 &&
                    std::all_of(shape.labels.begin(), shape.labels.end(),
                                [](const Label& label) {
                                  return select(static_cast<Discriminator>(label.value)) == label.branch;
                                }),
                "wirecall: two branches of a union have the same label, or are both the default");

  static const MemberInfo* info(std::size_t index) {
    return index == no_branch ? nullptr : &members_of<T>[index];
  }

  template <class Part>
  static void write_part(Encoder& out, const Part& part, Site site) {
    if constexpr (kind == Extensibility::mutable_) {
      write_with_header(out, part, site);
    } else {
      Codec<Part>::write(out, part, site);
    }
  }

  template <class EnterPart>
  static void read_parts(Decoder& in, T& value, EnterPart enter_part) {
    auto& variant = value.*shape.variant;
    enter_part();
    if (!in.attempt(
            [&] { Codec<Discriminator>::read(in, value.*shape.discriminator, Site{&discriminator_info}); }))
      return in.reject_union(kind, DecodeError::unknown_enumerator);
    if (!in.ok()) return;

    const std::size_t selected = select(value.*shape.discriminator);
    if (selected == no_branch) {
      if (first_branch<T> == 0) return in.reject_union(kind, DecodeError::unknown_discriminator);
      variant.template emplace<0>();
      return;
    }
    enter_part();
    with_index(MemberIndices<T>{}, selected, [&](auto index) {
      constexpr std::size_t nth = index();
      constexpr std::size_t alternative = first_branch<T> + nth;
      if (variant.index() != alternative) select_alternative<alternative>(variant);
      auto& part = *std::get_if<alternative>(&variant);
      [[maybe_unused]] const bool is_taken = try_member<T, nth>(in, [&] {
        if constexpr (kind == Extensibility::mutable_) {
          read_whole(in, part, site_of<T, nth>);
        } else {
          Codec<MemberType<T, nth>>::read(in, part, site_of<T, nth>);
        }
      });
      if constexpr (members_of<T>[nth].try_construct == TryConstruct::use_default) {
        if (!is_taken) set_default_literals(select_alternative<alternative>(variant));
      }
    });
  }
};

}  // namespace wirecall::cdr::detail
