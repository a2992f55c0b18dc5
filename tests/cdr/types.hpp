#pragma once

#include <wirecall/cdr/codec.hpp>

// The types behind the byte vectors. Each stands under the IDL that the peers were given.
namespace sample {

using wirecall::branch;
using wirecall::default_branch;
using wirecall::enumeration;
using wirecall::enumerator;
using wirecall::extends;
using wirecall::member;
using wirecall::structure;
using wirecall::Type;
using wirecall::union_;

// enum Color { RED, GREEN, BLUE };
enum class Color { red, green, blue };
constexpr auto describe(Type<Color>) {
  return enumeration("Color", enumerator("RED", Color::red), enumerator("GREEN", Color::green),
                     enumerator("BLUE", Color::blue));
}

// @bit_bound(8) enum Gear { PARK, @value(7) DRIVE };
enum class Gear : std::uint8_t { park, drive = 7 };
constexpr auto describe(Type<Gear>) {
  return enumeration("Gear", enumerator("PARK", Gear::park), enumerator("DRIVE", Gear::drive)).bit_bound(8);
}

// @final struct Primitives { boolean b; double d; char c; short s; octet o; long long ll; float f;
//                            unsigned short us; unsigned long ul; unsigned long long ull; };
struct Primitives {
  bool b{};
  double d{};
  char c{};
  std::int16_t s{};
  std::uint8_t o{};
  std::int64_t ll{};
  float f{};
  std::uint16_t us{};
  std::uint32_t ul{};
  std::uint64_t ull{};

  bool operator==(const Primitives&) const = default;
  friend constexpr auto describe(Type<Primitives>) {
    using T = Primitives;
    return structure("Primitives", member("b", &T::b), member("d", &T::d), member("c", &T::c),
                     member("s", &T::s), member("o", &T::o), member("ll", &T::ll), member("f", &T::f),
                     member("us", &T::us), member("ul", &T::ul), member("ull", &T::ull));
  }
};

// @final struct Point { long x; long y; double z; };
struct Point {
  std::int32_t x{};
  std::int32_t y{};
  double z{};

  bool operator==(const Point&) const = default;
  friend constexpr auto describe(Type<Point>) {
    return structure("Point", member("x", &Point::x), member("y", &Point::y), member("z", &Point::z));
  }
};

// @final union Choice switch (short) { case 1: case 2: double real; case 3: string<4> text; };
struct Choice {
  std::int16_t kind{};
  std::variant<std::monostate, double, std::string> value;

  bool operator==(const Choice&) const = default;
  friend constexpr auto describe(Type<Choice>) {
    return union_("Choice", &Choice::kind, &Choice::value, branch("real", 1, 2), branch("text", 3).bound(4));
  }
};

// @final struct Collections { sequence<string<8>, 4> names; sequence<double> none; sequence<Point> points;
//   short grid[2][3]; string words[2][2]; sequence<Color> colors; sequence<boolean> flags;
//   sequence<sequence<octet, 3> > rows; sequence<Choice> choices; };
struct Collections {
  std::vector<std::string> names;
  std::vector<double> none;
  std::vector<Point> points;
  std::array<std::array<std::int16_t, 3>, 2> grid{};
  std::array<std::array<std::string, 2>, 2> words;
  std::vector<Color> colors;
  std::vector<bool> flags;
  std::vector<std::vector<std::uint8_t>> rows;
  std::vector<Choice> choices;

  bool operator==(const Collections&) const = default;
  friend constexpr auto describe(Type<Collections>) {
    using T = Collections;
    return structure("Collections", member("names", &T::names).bound(4, 8), member("none", &T::none),
                     member("points", &T::points), member("grid", &T::grid), member("words", &T::words),
                     member("colors", &T::colors), member("flags", &T::flags),
                     member("rows", &T::rows).bound(wirecall::unbounded, 3), member("choices", &T::choices));
  }
};

// @appendable union Paint switch (Color) { case RED: long level; default: string name; };
struct Paint {
  Color color{};
  std::variant<std::int32_t, std::string> value;

  bool operator==(const Paint&) const = default;
  friend constexpr auto describe(Type<Paint>) {
    return union_("Paint", &Paint::color, &Paint::value, branch("level", Color::red), default_branch("name"))
        .appendable();
  }
};

// @appendable struct Vehicle { @key long id; Gear gear; };
struct Vehicle {
  std::int32_t id{};
  Gear gear{};

  bool operator==(const Vehicle&) const = default;
  friend constexpr auto describe(Type<Vehicle>) {
    return structure("Vehicle", member("id", &Vehicle::id).key(), member("gear", &Vehicle::gear))
        .appendable();
  }
};

// @appendable struct Truck : Vehicle { @optional double load; @optional string trailer; Paint paint; };
struct Truck : Vehicle {
  std::optional<double> load;
  std::optional<std::string> trailer;
  Paint paint;

  bool operator==(const Truck&) const = default;
  friend constexpr auto describe(Type<Truck>) {
    return structure("Truck", extends<Vehicle>, member("load", &Truck::load),
                     member("trailer", &Truck::trailer), member("paint", &Truck::paint));
  }
};

// @mutable struct Record { @key octet tag; short small; @id(10) Color shade; double real; @hashid string
// color;
//   @id(20) sequence<octet> bytes; sequence<short> shorts; sequence<long> longs; sequence<double> reals;
//   sequence<string> texts; long pair[2]; string labels[1]; Vehicle vehicle; @optional long absent;
//   @optional @must_understand long present; };
struct Record {
  std::uint8_t tag{};
  std::int16_t small{};
  Color shade{};
  double real{};
  std::string color;
  std::vector<std::uint8_t> bytes;
  std::vector<std::int16_t> shorts;
  std::vector<std::int32_t> longs;
  std::vector<double> reals;
  std::vector<std::string> texts;
  std::array<std::int32_t, 2> pair{};
  std::array<std::string, 1> labels;
  Vehicle vehicle;
  std::optional<std::int32_t> absent;
  std::optional<std::int32_t> present;

  bool operator==(const Record&) const = default;
  friend constexpr auto describe(Type<Record>) {
    using T = Record;
    return structure("Record", member("tag", &T::tag).key(), member("small", &T::small),
                     member("shade", &T::shade).id(10), member("real", &T::real),
                     member("color", &T::color).hashed_id(), member("bytes", &T::bytes).id(20),
                     member("shorts", &T::shorts), member("longs", &T::longs), member("reals", &T::reals),
                     member("texts", &T::texts), member("pair", &T::pair), member("labels", &T::labels),
                     member("vehicle", &T::vehicle), member("absent", &T::absent),
                     member("present", &T::present).must_understand())
        .mutable_();
  }
};

// @final struct Tree { long value; sequence<Tree> children; };
struct Tree {
  std::int32_t value{};
  std::vector<Tree> children;

  bool operator==(const Tree&) const = default;
  friend constexpr auto describe(Type<Tree>) {
    return structure("Tree", member("value", &Tree::value), member("children", &Tree::children));
  }
};

// @final struct Tables { map<string<4>, double, 2> weights; map<short, string<3> > names; };
struct Tables {
  std::map<std::string, double> weights;
  std::map<std::int16_t, std::string> names;

  bool operator==(const Tables&) const = default;
  friend constexpr auto describe(Type<Tables>) {
    return structure("Tables", member("weights", &Tables::weights).bound(2, 4),
                     member("names", &Tables::names).bound(wirecall::unbounded, 3));
  }
};

// @mutable union Signal switch (char) { case 'p': Point point; case 'w': wstring<4> wide; };
struct Signal {
  char kind = 'p';
  std::variant<Point, std::u16string> value;

  bool operator==(const Signal&) const = default;
  friend constexpr auto describe(Type<Signal>) {
    return union_("Signal", &Signal::kind, &Signal::value, branch("point", 'p'), branch("wide", 'w').bound(4))
        .mutable_();
  }
};

struct Empty {
  bool operator==(const Empty&) const = default;
  friend constexpr auto describe(Type<Empty>) { return structure("Empty"); }
};

/// A final struct around one value.
template <class Value>
struct Box {
  Value value{};

  bool operator==(const Box&) const = default;
  friend constexpr auto describe(Type<Box>) { return structure("Box", member("value", &Box::value)); }
};

inline Primitives primitives() { return {true, 1.5, 'x', -2, 0xfe, -3, 0.25F, 4, 5, 0x0102030405060708}; }

inline Collections collections() {
  return {.names = {"ab", ""},
          .points = {{1, 2, 0.5}, {3, 4, -1}},
          .grid = {{{1, 2, 3}, {4, 5, 6}}},
          .words = {{{"a", "b"}, {"c", "d"}}},
          .colors = {Color::blue},
          .flags = {true, false, true},
          .rows = {{1, 2, 3}, {}},
          .choices = {{2, 1.5}, {9, {}}, {3, "hi"}}};
}

inline Truck truck() { return {{7, Gear::drive}, 2.5, std::nullopt, {Color::blue, "sky"}}; }

inline Record record() {
  return {1,      2,     Color::green,     1.5, "red", {1, 2, 3}, {4}, {5, 6}, {0.5}, {"t"},
          {7, 8}, {"l"}, {9, Gear::drive}, {},  10};
}

inline Tree tree() { return {1, {{2, {{3, {}}}}, {4, {}}}}; }
inline Tables tables() { return {{{"a", 0.5}, {"bc", 2}}, {{1, "one"}}}; }
inline Signal wide_signal() { return {'w', u"h\u00e9"}; }

}  // namespace sample
