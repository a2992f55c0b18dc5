// Payloads for types with every construct. What decodes must encode, and to bytes that decode to the same.

#include "everything.hpp"
#include "target.hpp"

namespace wirecall::fuzz {
namespace {

using cdr::Representation;

template <class T>
void decode_as(Bytes input) {
  if constexpr (cdr::is_keyed<T>) {
    T key{};
    for (const auto form : {cdr::detail::KeyForm::usual, cdr::detail::KeyForm::flat})
      cdr::detail::read_serialized_key(input, form, key, {});
  }
  T value;
  if (cdr::decode(input, value) != cdr::DecodeError::none) return;
  cdr::key_hash(value);
  const Buffer once = cdr::encode(value, Representation::xcdr2);
  T again;
  require(cdr::decode(once.bytes(), again) == cdr::DecodeError::none, "our own bytes do not decode");
  require(std::ranges::equal(once.bytes(), cdr::encode(again, Representation::xcdr2).bytes()),
          "a value changed");
}

void take_payload(Bytes input) {
  decode_as<all::Primitives>(input);
  decode_as<all::Number>(input);
  decode_as<all::Tree>(input);
  decode_as<all::Derived>(input);
  decode_as<all::Bag>(input);
}

std::vector<Buffer> payload_seeds() {
  std::vector<Buffer> payloads;
  const auto add = [&](const auto& value) {
    for (const Representation representation : {Representation::xcdr1, Representation::xcdr2}) {
      for (const std::endian order : {std::endian::little, std::endian::big})
        payloads.push_back(cdr::encode(value, representation, order));
    }
  };
  all::Tree tree{1, {{2}, {3, {{4}}}}};
  tree.twin.emplace();
  all::Bag bag{.index = {{"abc", {{1, 2}, {}}}}, .tags = {"a", "b"}};
  bag.choice.tag("four");
  add(all::Primitives{.o = u"abc"});
  add(all::Number{});
  add(tree);
  add(all::Derived{{1, "note"}, 2, 3, all::Flags{}});
  add(bag);
  return payloads;
}

}  // namespace

const Target cdr_payloads{"cdr", &take_payload, &payload_seeds};

}  // namespace wirecall::fuzz
