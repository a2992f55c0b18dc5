#include <algorithm>
#include <set>

#include <fmt/core.h>

#include <wirecall/xtypes/detail/assignability.hpp>

namespace wirecall::xtypes {
namespace {

/// How alike two types must be at some place.
struct Demand {
  enum class Level {
    assignable,
    /// Other data follows with no length to skip by (XTypes 7.2.4.3).
    strongly_assignable,
    same,
  };

  Level level = Level::assignable;
  /// Within a key nothing may be lost, or two instances would become one.
  bool is_key = false;
  /// Why it must be the same.
  std::string_view reason{};

  bool wants_same() const { return level == Level::same; }
  Demand at(Level inner) const { return {wants_same() ? level : inner, is_key, reason}; }
};

struct Refusal {
  std::string text;
};

const char* word_for(Extensibility kind) {
  return std::array{"final", "appendable", "mutable"}.at(static_cast<std::size_t>(kind));
}

Primitive as_compared(Primitive primitive, ByteKinds bytes) {
  if (bytes == ByteKinds::distinct) return primitive;
  if (primitive == Primitive::uint8) return Primitive::octet;
  return primitive == Primitive::int8 ? Primitive::char8 : primitive;
}

bool is_of_kind(const Type& type, Declaration::Kind kind) {
  return type.declaration != nullptr && type.declaration->kind == kind;
}

/// The branch for each label, as a TypeObject has them: in 32 bits.
std::map<std::int32_t, const Member*> branches_by_label(const Declaration& declaration) {
  std::map<std::int32_t, const Member*> branches;
  for (const Member& branch : declaration.members) {
    for (const Value& label : branch.labels) branches[static_cast<std::int32_t>(number_of(label))] = &branch;
  }
  return branches;
}

const Member* default_branch(const Declaration& declaration) {
  const Member& first = declaration.members[declaration.default_index()];
  return first.is_default ? &first : nullptr;
}

/// Walks two types side by side, and throws a Refusal at the first rule that they break.
class Comparison {
  using Level = Demand::Level;
  using Kind = Declaration::Kind;
  using Members = std::vector<const Member*>;

 public:
  Comparison(const TypeConsistency& policy, cdr::Representation representation, ByteKinds bytes,
             std::string root)
      : policy_{policy},
        bytes_{bytes},
        is_xcdr1_{representation == cdr::Representation::xcdr1},
        path_{std::move(root)} {}

  void compare(const Type& declared_reader, const Type& declared_writer, Demand demand) {
    const Type& reader = declared_reader.resolved();
    const Type& writer = declared_writer.resolved();
    if (!demand.wants_same() && (is_mask_of(reader, writer) || is_mask_of(writer, reader))) return;
    const bool is_same_kind =
        reader.kind == writer.kind &&
        (reader.kind != Type::Kind::primitive ||
         as_compared(reader.primitive, bytes_) == as_compared(writer.primitive, bytes_)) &&
        (reader.kind != Type::Kind::named || reader.declaration->kind == writer.declaration->kind ||
         (reader.is_struct() && writer.is_struct()));
    if (!is_same_kind) differ(spell(reader), spell(writer), "neither converts to the other");
    if (reader.kind == Type::Kind::named)
      return compare_named(*reader.declaration, *writer.declaration, demand);

    compare_bounds(reader, writer, demand);
    for (std::size_t i = 0; i < reader.arguments.size(); ++i)
      compare(reader.arguments[i], writer.arguments[i], demand.at(Level::strongly_assignable));
  }

 private:
  [[noreturn]] void refuse(std::string_view what, std::string_view rule) const {
    throw Refusal{fmt::format("{}: {}; {}", path_, what, rule)};
  }

  [[noreturn]] void differ(std::string_view reader, std::string_view writer, std::string_view rule) const {
    refuse(fmt::format("the reader has {} and the writer {}", reader, writer), rule);
  }

  [[noreturn]] void only_in(bool reader, const Member& member, std::string_view rule) {
    path_.append(".").append(member.name);
    refuse(reader ? "only the reader has it" : "only the writer has it", rule);
  }

  static bool is_mask_of(const Type& mask, const Type& number) {
    return is_of_kind(mask, Kind::bitmask) && number.kind == Type::Kind::primitive &&
           as_compared(number.primitive, ByteKinds::alike) ==
               as_compared(unsigned_holding(mask.declaration->bit_bound), ByteKinds::alike);
  }

  void compare_bounds(const Type& reader, const Type& writer, Demand demand) const {
    if (reader.bound == writer.bound) return;
    const auto differ_by = [&](std::string_view rule) { differ(spell(reader), spell(writer), rule); };
    if (reader.kind == Type::Kind::array) differ_by("arrays must have the same dimensions");
    if (demand.wants_same()) differ_by(demand.reason);
    if (reader.bound == 0 || (writer.bound != 0 && writer.bound < reader.bound)) return;
    if (demand.is_key) differ_by("the reader must have room for every key");
    if (reader.arguments.empty() && !policy_.ignore_string_bounds) differ_by("ignore_string_bounds is off");
    if (!reader.arguments.empty() && !policy_.ignore_sequence_bounds)
      differ_by("ignore_sequence_bounds is off");
  }

  void compare_named(const Declaration& reader, const Declaration& writer, Demand demand) {
    constexpr std::size_t deepest = 256;
    if (reader.kind == Kind::bitmask || reader.kind == Kind::bitset) return compare_bits(reader, writer);
    if (reader.extensibility != writer.extensibility) {
      differ(fmt::format("a type that is {}", word_for(reader.extensibility)),
             fmt::format("one that is {}", word_for(writer.extensibility)),
             "their extensibility must be the same, so annotate both alike");
    }
    if (demand.level == Level::strongly_assignable && reader.kind != Kind::enumeration) {
      if (reader.extensibility == Extensibility::final)
        demand = {Level::same, demand.is_key,
                  "a final type within a collection or a type that is not mutable cannot change; make it "
                  "@appendable"};
      if (reader.extensibility == Extensibility::appendable && is_xcdr1_)
        demand = {Level::same, demand.is_key,
                  "in XCDR1 an appendable type within another cannot change, so write XCDR2"};
    }
    // A pair that is met again is either still being compared, or was found in order.
    if (!met_.emplace(&reader, &writer, demand.wants_same(), demand.is_key).second) return;
    if (++depth_ > deepest) refuse("the types nest too deeply", "they cannot be compared");
    if (reader.kind == Kind::enumeration) {
      compare_enums(reader, writer, demand);
    } else {
      reader.kind == Kind::union_ ? compare_unions(reader, writer, demand)
                                  : compare_structs(reader, writer, demand);
    }
    --depth_;
  }

  void compare_bits(const Declaration& reader, const Declaration& writer) {
    const bool is_mask = reader.kind == Kind::bitmask;
    const auto bits = [&](const Declaration& it) {
      return is_mask ? it.bit_bound : bits_of(unsigned_holding(it.bit_bound));
    };
    if (bits(reader) != bits(writer))
      differ(fmt::format("{} bits", bits(reader)), std::to_string(bits(writer)), "they must have as many");
    if (is_mask) return;
    const Members theirs = writer.all_members();
    for (const Member* field : reader.all_members()) {
      const auto clashes = [&](const Member* other) {
        const bool overlap =
            field->number < other->number + other->width && other->number < field->number + field->width;
        return overlap && (field->number != other->number || field->width != other->width);
      };
      if (std::ranges::any_of(theirs, clashes))
        only_in(true, *field, "bit fields must keep their places and widths");
    }
  }

  /// Finds the writer's member for each of the reader's by `number`, which must go with its name.
  template <class Number>
  std::map<const Member*, const Member*> pair_up(const Members& readers, const Members& writers,
                                                 Number number, std::string_view what) {
    std::map<std::int64_t, const Member*> by_number;
    std::map<std::uint32_t, const Member*> by_name;
    for (const Member* member : writers) by_number[number(*member)] = by_name[hash_of_name(*member)] = member;
    std::map<const Member*, const Member*> pairs;
    for (const Member* member : readers) {
      const Member* const numbered = by_number[number(*member)];
      const Member* const named = by_name[hash_of_name(*member)];
      if (numbered != named && !policy_.ignore_member_names) {
        path_.append(".").append(member->name);
        refuse(named != nullptr ? fmt::format("its {} is {} for the reader and {} for the writer", what,
                                              number(*member), number(*named))
                                : fmt::format("the writer has '{}' under its {}, {}", numbered->name, what,
                                              number(*member)),
               fmt::format("a name must keep its {}, unless the reader sets ignore_member_names", what));
      }
      if (numbered != nullptr) pairs.insert({{member, numbered}, {numbered, member}});
    }
    return pairs;
  }

  static std::int64_t id_of(const Member& member) { return *member.id; }

  void compare_enums(const Declaration& reader, const Declaration& writer, Demand demand) {
    if (reader.bit_bound != writer.bit_bound)
      differ(fmt::format("an enum of {} bits", reader.bit_bound), fmt::format("one of {}", writer.bit_bound),
             "@bit_bound must be the same");
    const auto pairs = pair_up(
        reader.all_members(), writer.all_members(), [](const Member& it) { return it.number; }, "value");
    for (const Declaration* side : {&writer, &reader}) {
      for (const Member& enumerator : side->members) {
        if (pairs.contains(&enumerator)) continue;
        if (reader.extensibility == Extensibility::final)
          only_in(side == &reader, enumerator,
                  "a final enum cannot gain or lose an enumerator, unlike an @appendable one");
        if (demand.wants_same()) only_in(side == &reader, enumerator, demand.reason);
        if (demand.is_key && side == &writer)
          only_in(false, enumerator, "the reader must have room for every key");
      }
    }
  }

  void compare_members(const Member& reader, const Member& writer, Demand demand) {
    const std::size_t length = path_.size();
    path_.append(".").append(reader.name);
    compare(reader.type, writer.type, demand);
    path_.resize(length);
  }

  void compare_unions(const Declaration& reader, const Declaration& writer, Demand demand) {
    const bool keys_count = depth_ == 1 || demand.is_key;
    if (keys_count && reader.has_discriminator_key != writer.has_discriminator_key)
      refuse("the discriminator is a key on one side only", "both must have the same key");
    Demand of_discriminator = demand.at(Level::strongly_assignable);
    if (keys_count && reader.has_discriminator_key) {
      of_discriminator.is_key = true;
      demand.is_key = false;
    }
    compare_members({"discriminator", reader.type}, {"", writer.type}, of_discriminator);
    pair_up(reader.all_members(), writer.all_members(), id_of, "id");
    if (demand.is_key && default_branch(reader) == nullptr) require_every_label(reader, writer);
    compare_branches(reader, writer, demand);
  }

  void require_every_label(const Declaration& reader, const Declaration& writer) {
    const auto ours = branches_by_label(reader);
    for (const auto& [label, branch] : branches_by_label(writer)) {
      if (!ours.contains(label)) only_in(false, *branch, "the reader must have room for every key");
    }
  }

  void compare_branches(const Declaration& reader, const Declaration& writer, Demand demand) {
    const bool is_final = reader.extensibility == Extensibility::final;
    const Demand inner = demand.at(is_final ? Level::strongly_assignable : Level::assignable);
    const std::string_view fixed = is_final ? "a final union cannot gain or lose a case" : demand.reason;
    const bool is_fixed = is_final || demand.wants_same();
    const auto ours = branches_by_label(reader);
    const auto theirs = branches_by_label(writer);
    const Member* const our_default = default_branch(reader);
    const Member* const their_default = default_branch(writer);

    bool share_label = ours.empty() || theirs.empty();
    for (const auto& [label, branch] : theirs) {
      const auto found = ours.find(label);
      if (found == ours.end() && is_fixed) only_in(false, *branch, fixed);
      share_label = share_label || found != ours.end();
      if (const Member* selected = found != ours.end() ? found->second : our_default)
        compare_members(*selected, *branch, inner);
    }
    for (const auto& [label, branch] : ours) {
      if (theirs.contains(label)) continue;
      if (is_fixed) only_in(true, *branch, fixed);
      if (their_default != nullptr) compare_members(*branch, *their_default, inner);
    }
    if (our_default != nullptr && their_default != nullptr)
      return compare_members(*our_default, *their_default, inner);
    if (our_default != their_default && is_fixed)
      only_in(our_default != nullptr, our_default != nullptr ? *our_default : *their_default, fixed);
    if (!share_label) refuse("no label is in both", "unions need one in common");
  }

  void check_unpaired(const Member& member, bool is_readers, Extensibility kind, Demand demand) {
    if (member.is_key) only_in(is_readers, member, "a key member must be in both");
    if (kind == Extensibility::final)
      only_in(is_readers, member,
              "a final type cannot gain or lose a member, unlike an @appendable or @mutable one");
    if (demand.wants_same()) only_in(is_readers, member, demand.reason);
    if (demand.is_key) only_in(is_readers, member, "a part of a key must be in both");
    if (member.is_optional) return;
    if (member.must_understand)
      only_in(is_readers, member, "a @must_understand member must be in both, unless it is optional");
    if (is_readers && policy_.prevent_type_widening) only_in(true, member, "prevent_type_widening is on");
  }

  /// The members of a type that is not mutable are known by their places.
  void compare_places(const Members& ours, const Members& theirs) {
    for (std::size_t i = 0; i < std::min(ours.size(), theirs.size()); ++i) {
      if (ours[i]->id == theirs[i]->id && ours[i]->is_optional == theirs[i]->is_optional) continue;
      path_.append(".").append(ours[i]->name);
      if (ours[i]->id == theirs[i]->id)
        refuse("it is optional on one side only", "only in a mutable type may that differ");
      refuse(fmt::format("the writer has '{}' in its place", theirs[i]->name),
             "only in a mutable type may members move");
    }
  }

  void compare_structs(const Declaration& reader, const Declaration& writer, Demand demand) {
    const Members ours = reader.all_members();
    const Members theirs = writer.all_members();
    const auto pairs = pair_up(ours, theirs, id_of, "id");
    const bool is_mutable = reader.extensibility == Extensibility::mutable_;
    if (!is_mutable) compare_places(ours, theirs);
    // A struct within a key contributes its own keys, or else all its members.
    const bool all_are_keys = demand.is_key && std::ranges::none_of(ours, &Member::is_key);

    for (const Members* side : {&theirs, &ours}) {
      for (const Member* member : *side) {
        if (!pairs.contains(member))
          check_unpaired(*member, side == &ours, reader.extensibility,
                         {demand.level, all_are_keys, demand.reason});
      }
    }
    // An empty type is let pass, so that a mutable operation can gain its first parameter (DDS-RPC 7.7.2.5).
    if (pairs.empty() && !ours.empty() && !theirs.empty())
      refuse("no member is in both", "structs need one in common");
    for (const Member* member : ours) {
      const auto other = pairs.find(member);
      if (other == pairs.end()) continue;
      // Below the top, what is marked as a key counts only within a key.
      const bool keys_count = depth_ == 1 || demand.is_key;
      if (keys_count && member->is_key != other->second->is_key) {
        path_.append(".").append(member->name);
        refuse("it is a key on one side only", "both must have the same key");
      }
      if (demand.wants_same() && member->is_optional != other->second->is_optional) {
        path_.append(".").append(member->name);
        refuse("it is optional on one side only", demand.reason);
      }
      Demand inner = demand.at(is_mutable ? Level::assignable : Level::strongly_assignable);
      inner.is_key = all_are_keys || (keys_count && member->is_key);
      compare_members(*member, *other->second, inner);
    }
  }

  const TypeConsistency& policy_;
  ByteKinds bytes_;
  bool is_xcdr1_;
  std::string path_;
  std::size_t depth_ = 0;
  std::set<std::tuple<const Declaration*, const Declaration*, bool, bool>> met_;
};

}  // namespace

std::optional<std::string> why_unassignable(const Type& reader, const Type& writer,
                                            const TypeConsistency& policy, cdr::Representation representation,
                                            ByteKinds bytes) try {
  Comparison{policy, representation, bytes, spell(reader)}.compare(
      reader, writer,
      policy.allow_type_coercion ? Demand{}
                                 : Demand{Demand::Level::same, false, "the reader allows no type coercion"});
  return std::nullopt;
} catch (Refusal& refusal) {
  return std::move(refusal.text);
}

cdr::Representation default_representation(const Type& type) {
  const auto is_plain = [](const Model::Entry& entry) {
    const Declaration& it = *entry.declaration;
    const bool is_aggregate = it.kind == Declaration::Kind::union_ || Type::of(it).is_struct();
    return it.kind == Declaration::Kind::alias || !is_aggregate ||
           (it.extensibility == Extensibility::final &&
            std::ranges::none_of(it.members, &Member::is_optional));
  };
  const cdr::Representation usual = std::ranges::all_of(declarations_for({type}), is_plain)
                                        ? cdr::Representation::xcdr1
                                        : cdr::Representation::xcdr2;
  const Declaration* const named = type.resolved().declaration;
  return named != nullptr ? named->representations.choose(usual) : usual;
}

}  // namespace wirecall::xtypes
