#include <array>
#include <cmath>

#include <fmt/core.h>

#include "echo/harness.hpp"
#include "results.hpp"

namespace bench {
namespace {

constexpr double left = 60;
constexpr double right = 560;
constexpr double top = 40;
constexpr double bottom = 340;

// Both axes are logarithmic: three nines across, and from 2 µs to 1 ms upwards.
double x_of(double percentile) { return left - std::log10(1 - percentile / 100) / 3 * (right - left); }
double y_of(double microseconds) {
  return std::max(top, bottom - std::log(microseconds / 2) / std::log(500) * (bottom - top));
}

std::string label(double x, double y, std::string_view anchor, std::string_view text,
                  std::string_view colour = "#333") {
  return fmt::format("<text x='{:.0f}' y='{:.0f}' text-anchor='{}' fill='{}'>{}</text>\n", x, y, anchor,
                     colour, text);
}

std::string grid() {
  std::string svg;
  for (const double time : {2, 5, 10, 20, 50, 100, 200, 500, 1000}) {
    svg += fmt::format("<path d='M{} {:.0f}H{}' stroke='#ddd'/>\n", left, y_of(time), right) +
           label(left - 8, y_of(time) + 4, "end", fmt::format("{:g}", time));
  }
  for (const double percentile : {0., 50., 90., 99., 99.9}) {
    svg += fmt::format("<path d='M{:.0f} {}V{}' stroke='#ddd'/>\n", x_of(percentile), top, bottom) +
           label(x_of(percentile), bottom + 18, "middle", fmt::format("{:g}%", percentile));
  }
  return svg;
}

}  // namespace

std::string plot(const Results& results) {
  struct Line {
    const char* stack;
    const char* colour;
    bool is_dashed = false;
  };
  constexpr std::array<Line, 8> lines{{{"gRPC", "#009e73"},
                                       {"Fast DDS", "#cc79a7"},
                                       {"Fast DDS, shared memory", "#cc79a7", true},
                                       {"Cyclone", "#d55e00"},
                                       {"wirecall", "#0072b2"},
                                       {"UDP echo", "#666"},
                                       {"wirecall, polling", "#0072b2", true},
                                       {"UDP echo, polling", "#666", true}}};

  std::string svg =
      "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 790 375' font-family='sans-serif' "
      "font-size='13'>\n"
      "<rect width='790' height='375' fill='white'/>\n" +
      label(left, 22, "start", "Round trip of a 16-byte call in µs, by percentile") + grid();
  for (double legend = top + 10; const Line& line : lines) {
    std::string points;
    for (const double percentile : percentiles) {
      if (const auto time = results.median(percentile_figure("16 B", percentile), line.stack))
        points += fmt::format("{:.0f},{:.0f} ", x_of(percentile), y_of(*time));
    }
    svg += fmt::format(
               "<g fill='none' stroke='{}' stroke-width='2' stroke-dasharray='{}'><polyline "
               "points='{}'/><path d='M{} {}h24'/></g>\n",
               line.colour, line.is_dashed ? "5 3" : "none", points, right + 16, legend) +
           label(right + 46, legend + 4, "start", line.stack);
    legend += 22;
  }
  return svg + "</svg>\n";
}

}  // namespace bench
