#include <set>

#include <wirecall/rpc/detail/namesakes.hpp>

#include "session.hpp"

namespace wirecall::command {
namespace {

/// Objects that all have the same members, of which the first is the name.
using Rows = std::vector<Json>;

std::vector<FoundService> shown_services(const Session& session) {
  std::vector<FoundService> services = session.services();
  if (!session.options.shows_all)
    std::erase_if(services, [](const FoundService& it) { return !it.implements({}); });
  return services;
}

Rows services_in(const Session& session) {
  Rows rows;
  const std::vector<FoundService> services = shown_services(session);
  for (const FoundService& it : services) {
    rows.push_back({{"name", it.info.name},
                    {"instance", it.info.instance},
                    {"interfaces", it.info.interfaces},
                    {"mapping", to_string(it.info.mapping)},
                    {"vendor", it.info.vendor},
                    {"participant", rtps::to_string(it.requests->guid.prefix)}});
    // While watching, a row that changed would seem to go and come, and a dead predecessor would count.
    if (!session.options.json || session.options.watches) continue;
    rows.back()["duplicate"] = std::ranges::any_of(services, [&](const FoundService& other) {
      return detail::are_namesakes(*it.requests, *other.requests);
    });
  }
  return rows;
}

Rows participants_in(const Session& session) {
  const auto known = session.look([](detail::Node& node) { return node.discovery().participants(); });
  Rows rows(known.size());
  std::ranges::transform(known, rows.begin(), [](const auto& it) {
    return Json{{"participant", rtps::to_string(it.prefix)},
                {"name", it.name},
                {"vendor", detail::vendor_name(it.vendor)},
                {"address", rtps::to_string(it.locator)}};
  });
  return rows;
}

Rows topics_in(const Session& session) {
  std::map<std::pair<std::string, std::string>, std::array<std::size_t, 2>> counts;
  for (const SharedEndpoint& it : session.endpoints()) {
    if (session.options.shows_all || it->topic_name.find(detail::builtin_suffix) == std::string::npos)
      ++counts[{it->topic_name, it->type_name}].at(it->is_writer() ? 0 : 1);
  }
  Rows rows(counts.size());
  std::ranges::transform(counts, rows.begin(), [](const auto& it) {
    return Json{{"name", it.first.first},
                {"type", it.first.second},
                {"writers", it.second[0]},
                {"readers", it.second[1]}};
  });
  return rows;
}

std::vector<std::string> cells_of(const Json& row) {
  std::vector<std::string> cells(row.size());
  std::transform(row.begin(), row.end(), cells.begin(), [](const Json& it) {
    const std::string text = it.is_array()
                                 ? fmt::to_string(fmt::join(it.get<std::vector<std::string>>(), ","))
                             : it.is_string() ? it.get<std::string>()
                                              : it.dump();
    return text.empty() ? "-" : text;
  });
  return cells;
}

void print_rows(const Options& options, const Rows& rows) {
  if (options.is_quiet) {
    std::set<std::string> names;
    for (const Json& row : rows) names.insert(row.front().get<std::string>());
    return options.json ? print_json(names) : void(std::ranges::for_each(names, &print_text));
  }
  if (options.json) return print_json(rows);
  if (rows.empty()) return fmt::print(stderr, "no {} found\n", options.kind);
  std::vector<std::vector<std::string>> table(1);
  for (const auto& item : rows.front().items()) {
    std::string& title = table.front().emplace_back(item.key());
    std::ranges::transform(title, title.begin(),
                           [](char letter) { return static_cast<char>(letter - 'a' + 'A'); });
  }
  std::ranges::transform(rows, std::back_inserter(table), &cells_of);
  print_table(table);
}

void print_changes(const Options& options, const Rows& these, const Rows& unless_among, bool have_come) {
  for (Json row : these) {
    if (std::ranges::count(unless_among, row) != 0) continue;
    const std::vector<std::string> cells = cells_of(row);
    row["event"] = have_come ? "came" : "went";
    options.json ? print_json(row)
                 : print_text(fmt::format(
                       "{} {}", have_come ? '+' : '-',
                       fmt::join(std::span{cells}.first(options.is_quiet ? 1 : cells.size()), "  ")));
  }
}

}  // namespace

Exit list(const Options& options) {
  const Session session{options};
  const auto rows_in = options.kind == "services" ? &services_in
                       : options.kind == "topics" ? &topics_in
                                                  : &participants_in;
  // Surveying also asks for the types that show the mappings of other stacks.
  const auto listen = [&](Duration length) {
    session.listen(length, [](detail::Node& node) {
      survey(node);
      return false;
    });
  };
  if (options.watches) catch_interrupts();
  listen(seconds(options.wait));
  if (!options.watches) print_rows(options, rows_in(session));
  if (options.kind == "services" && !options.watches && !options.json && !options.is_quiet) {
    for (const std::string& warning : namesakes_among(shown_services(session)))
      fmt::print(stderr, "wirecall: warning: {}\n", warning);
  }
  for (Rows before; options.watches && !is_interrupted(); listen(std::chrono::milliseconds{100})) {
    Rows now = rows_in(session);
    print_changes(options, before, now, false);
    print_changes(options, now, before, true);
    before = std::move(now);
  }
  return Exit::ok;
}

}  // namespace wirecall::command
