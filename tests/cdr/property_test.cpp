#include <rapidcheck.h>

#include "support.hpp"
#include "types.hpp"

namespace wirecall::cdr {
namespace {

using namespace sample;

std::size_t below(std::size_t limit) {
  return *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, limit));
}

/// Fills a value from its description. `depth` keeps a recursive one small.
template <class T>
void randomize(T& value, detail::Site site = {}, std::size_t depth = 0);

template <detail::Union T>
void randomize_union(T& value) {
  constexpr auto& shape = detail::description_of<T>.shape;
  const detail::Label label = shape.labels[below(shape.labels.size())];
  value.*shape.discriminator = static_cast<detail::DiscriminatorOf<T>>(label.value);
  detail::with_index(detail::MemberIndices<T>{}, label.branch, [&](auto index) {
    randomize((value.*shape.variant).template emplace<detail::first_branch<T> + index()>(),
              detail::site_of<T, index()>);
  });
}

template <class T>
void randomize_collection(T& value, detail::Site site, std::size_t depth) {
  const std::size_t most = site.bound() != 0 ? site.bound() : 4 - depth;
  for (std::size_t count = below(most + 1); count != 0; --count) {
    if constexpr (detail::Map<T>) {
      typename T::key_type key{};
      randomize(key, site.inner());
      randomize(value[key], site.inner(1 + detail::bound_count<typename T::key_type>()));
    } else {
      typename T::value_type element{};
      randomize(element, site.inner(), depth + 1);
      value.push_back(element);
    }
  }
}

template <class T>
void randomize(T& value, detail::Site site, std::size_t depth) {
  value = T{};
  if constexpr (detail::Primitive<T>) {
    value = static_cast<T>(std::is_same_v<T, bool> ? below(2) : below(SIZE_MAX));
  } else if constexpr (detail::Enum<T>) {
    constexpr auto& enumerators = detail::description_of<T>.enumerators;
    value = enumerators[below(enumerators.size())].value;
  } else if constexpr (detail::Optional<T>) {
    if (below(2) != 0) randomize(value.emplace(), site, depth);
  } else if constexpr (detail::Array<T>) {
    for (auto& element : value) randomize(element, site, depth);
  } else if constexpr (detail::Union<T>) {
    randomize_union(value);
  } else if constexpr (detail::Struct<T>) {
    [&]<std::size_t... Index>(std::index_sequence<Index...>) {
      (randomize(value.*detail::pointer_to<T, Index>, detail::site_of<T, Index>, depth), ...);
    }(detail::MemberIndices<T>{});
  } else {
    randomize_collection(value, site, depth);
  }
}

template <class T>
Buffer encode_somehow(const T& value) {
  const Representation representation = below(2) != 0 ? xcdr1 : xcdr2;
  return encode(value, representation, below(2) != 0 ? little : big);
}

void expect_to_hold(void (*property)()) {
  const auto result =
      rc::detail::checkTestable(property, rc::detail::TestMetadata{}, rc::detail::TestParams{.seed = 1});
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << result;
}

template <class T>
class Property : public testing::Test {};

using Types = testing::Types<Primitives, Collections, Truck, Record, Tree, Tables, Signal>;
TYPED_TEST_SUITE(Property, Types, );

TYPED_TEST(Property, RoundTripLeavesNothingOfAUsedValue) {
  expect_to_hold([] {
    TypeParam sent;
    TypeParam received;
    randomize(sent);
    randomize(received);
    const Buffer payload = encode_somehow(sent);
    RC_ASSERT(payload.size() % 4 == 0U);
    RC_ASSERT(decode(payload.bytes(), received) == DecodeError::none);
    RC_ASSERT((received == sent));
  });
}

TYPED_TEST(Property, DamagedBytesAreRefusedOrGiveAValueThatCanBeSent) {
  expect_to_hold([] {
    TypeParam value;
    randomize(value);
    const Buffer payload = encode_somehow(value);
    for (int attempt = 0; attempt < 10; ++attempt) {
      std::vector<std::uint8_t> damaged(payload.data(), payload.data() + payload.size());
      for (std::size_t count = 1 + below(3); count != 0; --count) {
        const auto octet = static_cast<std::uint8_t>(below(attempt % 2 == 0 ? 256 : 9));
        damaged[below(damaged.size())] = octet;
      }
      if constexpr (is_keyed<TypeParam>) {
        TypeParam key{};
        for (const auto form : {detail::KeyForm::usual, detail::KeyForm::flat})
          detail::read_serialized_key(damaged, form, key, {});
      }
      if (decode(damaged, value) == DecodeError::none) {
        RC_ASSERT(error_of<TypeParam>(encode(value).bytes()) == DecodeError::none);
      }
    }
  });
}

}  // namespace
}  // namespace wirecall::cdr
