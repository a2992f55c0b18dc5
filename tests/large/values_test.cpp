// Values that no stack holds: in codecs, on topics, and as dynamic data.

#include <wirecall/dynamic.hpp>

#include "camera.hpp"
#include "common/main.hpp"
#include "large/small_stack.hpp"

namespace wirecall::test {
namespace {

using namespace std::chrono_literals;
using big::Album;
using big::Frame;
using big::Shade;

/// What IDL cannot say: a large key of a map, and a small branch whose constructor may throw.
struct Described {
  struct Mark {
    Mark() noexcept(false) : number{1} {}
    std::int32_t number;  // NOLINT(modernize-use-default-member-init)

    friend constexpr auto describe(Type<Mark>) { return structure("Mark", member("number", &Mark::number)); }
  };
  struct Either {
    bool is_mark = false;
    std::variant<big::Pixels, Mark> value;

    friend constexpr auto describe(Type<Either>) {
      return union_("Either", &Either::is_mark, &Either::value, branch("pixels", false),
                    branch("mark", true));
    }
  };

  std::map<std::array<std::int32_t, 100'000>, bool> seen;
  Either either;

  friend constexpr auto describe(Type<Described>) {
    return structure("Described", member("seen", &Described::seen), member("either", &Described::either));
  }
};

template <class To, class From>
std::unique_ptr<To> sent_as(const From& value) {
  auto copy = std::make_unique<To>();
  EXPECT_EQ(cdr::decode(cdr::encode(value).bytes(), *copy), cdr::DecodeError::none);
  return copy;
}

TEST(LargeValue, HasItsDefaults) {
  on_small_stack([] {
    const auto album = sent_as<Album>(big::Shelf{3});
    EXPECT_EQ(album->shelf, 3);
    EXPECT_EQ(album->tint.shades.back().back(), Shade::LIGHT);
    EXPECT_EQ(album->boxed->back().back(), Shade::LIGHT);
    EXPECT_EQ(album->picture.shades().back().back(), Shade::LIGHT);
  });
}

TEST(LargeValue, IsDecodedInEveryHolder) {
  on_small_stack([] {
    const auto album = std::make_unique<Album>();
    paint(album->cover.emplace(), 1);
    album->picture.frame(*painted<Frame>(2));
    paint(album->pages.emplace_back(), 3);
    paint(album->index[4], 4);
    EXPECT_TRUE(*sent_as<Album>(*album) == *album);

    const auto described = std::make_unique<Described>();
    described->seen[*std::make_unique<decltype(Described::seen)::key_type>()] = true;
    described->either.is_mark = true;
    described->either.value.emplace<1>(Described::Mark{}).number = 5;
    const auto copy = sent_as<Described>(*described);
    EXPECT_TRUE(copy->seen == described->seen);
    EXPECT_EQ(std::get<1>(copy->either.value).number, 5);
  });
}

TEST(LargeValue, AUnionTakesAPartOfItself) {
  on_small_stack([] {
    const auto picture = std::make_unique<big::Picture>();
    picture->frame(*painted<Frame>(1));
    picture->frame().note = "a note that is too long to lie inside its string";
    picture->frame(picture->frame());
    EXPECT_EQ(number_of(picture->frame()), 1);
    picture->name(picture->frame().note);
    EXPECT_EQ(picture->name(), "a note that is too long to lie inside its string");
  });
}

TEST(LargeValue, IsWrittenTakenAndDisposedOnAKeyedTopic) {
  on_small_stack([] {
    const DomainParticipant participant{{.threads = small_stack()}};
    DataWriter<Album> writer{participant, unique_name("albums")};
    DataReader<Album> reader{participant, unique_name("albums")};
    reader.receive_nondata_samples(true);
    ASSERT_TRUE(writer.wait_for_matches(1, 30s));
    const auto album = std::make_unique<Album>();
    album->label.back() = 7;
    paint(album->cover.emplace(), 1);

    writer.write(*album);
    ASSERT_TRUE(reader.wait_for_data(30s));
    const auto sample = on_heap([&]() -> dds::Sample<Album> { return reader.take()[0]; });
    EXPECT_TRUE(sample->data() == *album);

    writer.dispose(*album);
    ASSERT_TRUE(reader.wait_for_data(30s));
    const auto notices = reader.take();
    EXPECT_EQ(notices[0].info().instance_state, dds::InstanceState::disposed);
    EXPECT_EQ(notices[0].data().label.back(), 7);
  });
}

TEST(LargeValue, BecomesDynamicDataAndComesBack) {
  on_small_stack([] {
    const auto tint = std::make_unique<big::Tint>();
    tint->shades.back().back() = Shade::DARK;
    const DynamicData data = DynamicData::from(*tint);
    EXPECT_TRUE(*on_heap([&] { return data.get<big::Tint>(); }) == *tint);
  });
}

}  // namespace
}  // namespace wirecall::test
