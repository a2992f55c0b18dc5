// The key members of a dynamic value, by the rules of cdr/detail/key_codec.hpp.

#include "cdr.hpp"

namespace wirecall::detail {
namespace {

/// A struct within a key contributes its own keys, or all its members if it has none.
std::vector<std::size_t> key_members(const xtypes::Declaration& type, bool by_id) {
  const std::vector<const xtypes::Member*> members = type.all_members();
  const bool has_keys = std::ranges::any_of(members, &xtypes::Member::is_key);
  std::vector<std::size_t> indices;
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (!has_keys || members[i]->is_key) indices.push_back(i);
  }
  if (by_id) std::ranges::sort(indices, {}, [&](std::size_t i) { return members[i]->id; });
  return indices;
}

/// A type that looks the same in a key as anywhere else. So does one that no key should hold.
bool is_key_leaf(const xtypes::Type& type) {
  return type.declaration != nullptr ? scalar_size(type) != 0
                                     : type.arguments.size() != 1 || !is_delimited(type);
}

/// Where the longest value ends if it starts at `offset`. Exact only up to the size of a key hash.
std::size_t max_key_end(const xtypes::Type& type, std::size_t offset, std::size_t& budget) {
  constexpr std::size_t too_long = sizeof(cdr::KeyHash) + 1;
  if (offset >= too_long || budget == 0) return too_long;
  --budget;
  if (const std::size_t size = scalar_size(type); size != 0)
    return offset + cdr::detail::padding_for(offset, std::min<std::size_t>(size, 4)) + size;
  if (type.is_struct()) {
    for (const std::size_t index : key_members(*type.declaration, true))
      offset = max_key_end(type.declaration->member_at(index).type.resolved(), offset, budget);
    return offset;
  }
  if (const xtypes::Declaration* const choice = type.declaration) {
    offset = max_key_end(choice->type.resolved(), offset, budget);
    std::size_t longest = offset;
    for (const xtypes::Member& branch : choice->members) {
      if (!choice->has_discriminator_key)
        longest = std::max(longest, max_key_end(branch.type.resolved(), offset, budget));
    }
    return longest;
  }
  if (type.bound == 0 || type.kind == xtypes::Type::Kind::map) return too_long;
  if (type.kind != xtypes::Type::Kind::array) offset += cdr::detail::padding_for(offset, 4) + 4;
  const std::size_t count = std::min<std::size_t>(type.bound, too_long);
  if (type.arguments.empty())
    return offset + (type.kind == xtypes::Type::Kind::string ? count + 1 : 2 * count);
  for (std::size_t done = 0; done < count; ++done)
    offset = max_key_end(type.arguments.front().resolved(), offset, budget);
  return offset;
}

class KeyWriter {
 public:
  KeyWriter(cdr::detail::Encoder& out, cdr::detail::KeyForm form)
      : out_{out}, is_flat_{form == cdr::detail::KeyForm::flat} {}

  /// `is_row`: the value is an inner dimension of an array, and so has no DHEADER of its own.
  void write(const Place& value, bool is_row = false) {
    const xtypes::Type& type = value.type();
    if (is_key_leaf(type)) return write_value(out_, value);
    const Depth deeper{depth_};
    const Extensibility framing = is_flat_ ? Extensibility::final : extensibility_of(type);
    const bool has_length =
        type.declaration != nullptr ? framing != Extensibility::final : !is_flat_ && !is_row;
    const std::size_t start = has_length ? out_.begin_delimited() : 0;
    if (type.is_struct()) {
      for (const std::size_t index : key_members(*type.declaration, is_flat_))
        write_member(value.part(index), framing);
    } else if (type.declaration != nullptr) {
      write_discriminator(out_, value, framing, false);
      if (!type.declaration->has_discriminator_key && value.branch() != nullptr)
        write_member(value.selected(), framing);
    } else {
      if (type.kind == xtypes::Type::Kind::sequence) out_.put(static_cast<std::uint32_t>(value.size()));
      for (std::size_t i = 0; i < value.size(); ++i) write(value.part(i), has_rows(type));
    }
    if (has_length) framing == Extensibility::mutable_ ? out_.end_mutable(start) : out_.end_delimited(start);
  }

 private:
  void write_member(const Place& value, Extensibility framing) {
    if (framing != Extensibility::mutable_) return write(value);
    const xtypes::Member& member = *value.member();
    const cdr::detail::MemberInfo info{.id = *member.id, .must_understand = member.must_understand};
    const auto open = out_.begin_member(
        info, member.is_external ? cdr::detail::LengthCode::separate : length_code(value.type()));
    write(value);
    out_.end_member(open);
  }

  cdr::detail::Encoder& out_;
  bool is_flat_;
  std::size_t depth_ = 0;
};

class KeyReader {
 public:
  KeyReader(cdr::detail::Decoder& in, cdr::detail::KeyForm form)
      : in_{in}, is_flat_{form == cdr::detail::KeyForm::flat} {}

  /// `is_row`: the value is an inner dimension of an array, and so has no DHEADER of its own.
  void read(const Place& value, bool is_row = false) {
    const xtypes::Type& type = value.type();
    if (is_key_leaf(type)) return read_value(in_, value);
    in_.descend();
    const Extensibility kind = extensibility_of(type);
    if (value.is(xtypes::Declaration::Kind::union_)) {
      std::function<void(const Place&)> read_branch;
      if (!type.declaration->has_discriminator_key)
        read_branch = [this](const Place& branch) { read(branch); };
      read_union(in_, value, is_flat_ ? Extensibility::final : kind, read_branch);
    } else if (!is_flat_ && kind == Extensibility::mutable_) {
      read_mutable(value);
    } else {
      const bool has_length = !is_flat_ && (type.is_struct() ? kind == Extensibility::appendable : !is_row);
      const cdr::detail::Decoder::Outer outer =
          has_length ? in_.begin_delimited() : cdr::detail::Decoder::Outer{};
      read_parts(value);
      if (has_length) in_.end_delimited(outer);
    }
    in_.ascend();
  }

 private:
  bool make(const Place& value) {
    in_.claim_memory(value.size() * sizeof(Cell));
    if (in_.ok()) value.set();
    return in_.ok();
  }

  void read_parts(const Place& value) {
    const xtypes::Type& type = value.type();
    if (!make(value)) return;
    if (type.is_struct()) {
      for (const std::size_t index : key_members(*type.declaration, is_flat_)) read(value.part(index));
      return;
    }
    const cdr::detail::MemberInfo info{.bounds = {type.bound}};
    if (type.kind == xtypes::Type::Kind::sequence) resize(value, in_.get_count({&info}, 1, sizeof(Cell)));
    for (std::size_t i = 0; i < value.size() && in_.ok(); ++i) read(value.part(i), has_rows(type));
  }

  void read_mutable(const Place& value) {
    if (!make(value)) return;
    std::vector<std::size_t> missing = key_members(*value.type().declaration, false);
    cdr::detail::MemberReader reader{in_};
    while (reader.next()) {
      const auto found = std::ranges::find(missing, reader.header().id,
                                           [&](std::size_t i) { return value.part(i).member()->id; });
      if (found == missing.end()) continue;
      read(value.part(*found));
      missing.erase(found);
    }
    reader.finish();
    if (!missing.empty()) in_.fail(cdr::DecodeError::truncated);
  }

  cdr::detail::Decoder& in_;
  bool is_flat_;
};

}  // namespace

cdr::KeyHash hash_key(const Place& value) {
  cdr::Buffer key;
  cdr::detail::Encoder out{key, cdr::Representation::xcdr2, std::endian::big};
  KeyWriter{out, cdr::detail::KeyForm::flat}.write(value);
  std::size_t budget = 4096;
  cdr::KeyHash hash{};
  if (key.size() > hash.size() || max_key_end(value.type(), 0, budget) > hash.size())
    return cdr::detail::md5(key.bytes());
  std::copy_n(key.data(), key.size(), hash.begin());
  return hash;
}

cdr::Buffer encode_key(const Place& value, cdr::Representation representation, cdr::detail::KeyForm form) {
  cdr::Buffer payload;
  cdr::detail::Encoder out{payload, representation, std::endian::native};
  out.begin_payload(extensibility_of(value.type()));
  KeyWriter{out, form}.write(value);
  out.end_payload();
  return payload;
}

void read_key(cdr::detail::Decoder& in, const Place& value, cdr::detail::KeyForm form) {
  value.cell() = {};
  KeyReader{in, form}.read(value);
  if (!in.ok()) value.cell() = {};
}

}  // namespace wirecall::detail
