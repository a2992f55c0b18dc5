// Each macro turns on one mistake in a description, for which CMakeLists.txt expects a certain message.
#include <list>

#include <wirecall/cdr/codec.hpp>

enum class Mode { off, on };

struct Sample {
  int number;
  std::optional<int> maybe;
  std::list<int> list;
  Mode mode;
  std::variant<int, float> either;
};

#ifndef NO_DESCRIPTION
constexpr auto describe(wirecall::Type<Sample>) {
  using namespace wirecall;
#if defined(UNSUPPORTED_MEMBER)
  return structure("Sample", member("list", &Sample::list));
#elif defined(UNDESCRIBED_ENUM)
  return structure("Sample", member("mode", &Sample::mode));
#elif defined(REPEATED_ID)
  return structure("Sample", member("number", &Sample::number), member("maybe", &Sample::maybe).id(0));
#elif defined(NEEDLESS_BOUND)
  return structure("Sample", member("number", &Sample::number).bound(4));
#elif defined(OPTIONAL_KEY)
  return structure("Sample", member("maybe", &Sample::maybe).key());
#elif defined(REPEATED_LABEL)
  return union_("Sample", &Sample::number, &Sample::either, branch("a", 1), branch("b", 1));
#else
  return structure("Sample", member("number", &Sample::number));
#endif
}
#endif

wirecall::cdr::Buffer encode_sample(const Sample& sample) { return wirecall::cdr::encode(sample); }
