#pragma once

#include <wirecall/cdr/detail/local.hpp>
#include <wirecall/cdr/detail/member_codec.hpp>

namespace wirecall::cdr::detail {

/// The number that labels are compared with: the discriminator itself, or the bits of a bitmask.
template <class Discriminator>
constexpr auto label_of(const Discriminator& discriminator) {
  if constexpr (std::is_class_v<Discriminator>) {
    return discriminator.*description_of<Discriminator>.holder;
  } else {
    return discriminator;
  }
}

template <Union T>
struct Codec<T> {
  using Discriminator = DiscriminatorOf<T>;
  using Number = decltype(label_of(std::declval<Discriminator>()));
  static constexpr const auto& shape = description_of<T>.shape;
  static constexpr std::size_t no_branch = members_of<T>.size();
  static constexpr Extensibility kind = extensibility<T>;
  static constexpr MemberInfo discriminator_info{.name = "discriminator",
                                                 .owner = description_of<T>.name,
                                                 .is_key = description_of<T>.has_discriminator_key};

  static_assert(std::is_integral_v<Discriminator> || std::is_enum_v<Discriminator> || Bitmask<Discriminator>,
                "wirecall: a discriminator must be an integer, a character, a bool, an enum or a bitmask");
  static_assert(
      std::variant_size_v<VariantOf<T>> == first_branch<T> + members_of<T>.size(),
      "wirecall: a union's variant needs one alternative for each branch, after std::monostate if any");
  static_assert(check_members<T>(MemberIndices<T>{}));

  static constexpr std::size_t min_size = std::min<std::size_t>(Codec<Discriminator>::min_size, 4);
  static constexpr LengthCode length_code = LengthCode::separate;

  /// The index of the branch that it holds, or `no_branch`. Throws unless its discriminator selects that.
  static std::size_t held_branch(const T& value) {
    const Number number = label_of(value.*shape.discriminator);
    const std::size_t selected = select(number);
    const std::size_t held = std::min((value.*shape.variant).index() - first_branch<T>, no_branch);
    if (selected != held)
      throw_wrong_branch(description_of<T>.name, static_cast<std::int64_t>(number), info(selected),
                         info(held));
    return held;
  }

  static void write(Encoder& out, const T& value, Site) {
    const std::size_t selected = held_branch(value);
    const std::size_t start = kind == Extensibility::final ? 0 : out.begin_delimited();
    write_part(out, value.*shape.discriminator, Site{&discriminator_info});
    with_index(MemberIndices<T>{}, selected, [&](auto index) {
      const auto& part = *std::get_if<first_branch<T> + index()>(&(value.*shape.variant));
      require_in_range<T, index()>(part);
      write_part(out, part, site_of<T, index()>);
    });
    if (kind == Extensibility::appendable) out.end_delimited(start);
    if (kind == Extensibility::mutable_) out.end_mutable(start);
  }

  static void read(Decoder& in, T& value, Site) {
    read_as<kind, true>(in, value, [&](auto index, auto& part) {
      if constexpr (kind == Extensibility::mutable_) {
        read_whole(in, part, site_of<T, index()>);
      } else {
        Codec<MemberType<T, index()>>::read(in, part, site_of<T, index()>);
      }
    });
  }

  /// Reads it with the framing of that extensibility, and has `read_branch(index, part)` read the branch. A
  /// key may have another framing than the type, or no branch.
  template <Extensibility Framing, bool HasBranch, class ReadBranch>
  static void read_as(Decoder& in, T& value, ReadBranch read_branch) {
    if constexpr (Framing == Extensibility::mutable_) {
      // By position, not by id: IDL compilers disagree on how branches are numbered.
      MemberReader reader{in};
      read_parts<Framing, HasBranch>(in, value, read_branch, [&] {
        if (!reader.next()) in.fail(DecodeError::invalid_member_header);
      });
      reader.finish();
    } else if constexpr (Framing == Extensibility::appendable) {
      const Decoder::Outer outer = in.begin_delimited();
      read_parts<Framing, HasBranch>(in, value, read_branch, [] {});
      in.end_delimited(outer);
    } else {
      read_parts<Framing, HasBranch>(in, value, read_branch, [] {});
    }
  }

 private:
  static constexpr std::size_t select(Number number) {
    for (const Label& label : shape.labels) {
      if (static_cast<Number>(label.value) == number) return label.branch;
    }
    return shape.default_count != 0 ? shape.default_branch : no_branch;
  }

  static_assert(shape.default_count <= 1 && std::all_of(shape.labels.begin(), shape.labels.end(),
                                                        [](const Label& label) {
                                                          return select(static_cast<Number>(label.value)) ==
                                                                 label.branch;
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

  template <Extensibility Framing, bool HasBranch, class ReadBranch, class EnterPart>
  static void read_parts(Decoder& in, T& value, ReadBranch& read_branch, EnterPart enter_part) {
    auto& variant = value.*shape.variant;
    enter_part();
    if (!in.attempt(
            [&] { Codec<Discriminator>::read(in, value.*shape.discriminator, Site{&discriminator_info}); })) {
      if constexpr (description_of<T>.has_discriminator_fallback) {
        if (in.can_skip_branch(Framing)) return renew(value);
      }
      return in.reject_union(Framing, DecodeError::unknown_enumerator);
    }
    if (!in.ok()) return;

    const std::size_t selected = select(label_of(value.*shape.discriminator));
    if (selected == no_branch) {
      if (first_branch<T> == 0) return in.reject_union(Framing, DecodeError::unknown_discriminator);
      variant.template emplace<0>();
      return;
    }
    if (HasBranch) enter_part();
    with_index(MemberIndices<T>{}, selected, [&](auto index) {
      constexpr std::size_t nth = index();
      constexpr std::size_t alternative = first_branch<T> + nth;
      if (variant.index() != alternative) select_alternative<alternative>(variant);
      auto& part = *std::get_if<alternative>(&variant);
      if constexpr (HasBranch) {
        [[maybe_unused]] const bool is_taken =
            try_member<T, nth>(in, part, [&] { read_branch(index, part); });
        if constexpr (members_of<T>[nth].try_construct == TryConstruct::use_default) {
          if (!is_taken) set_default_literals(select_alternative<alternative>(variant));
        }
      }
    });
  }
};

}  // namespace wirecall::cdr::detail
