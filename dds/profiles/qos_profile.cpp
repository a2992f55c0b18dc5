// Finds a profile in a file, and gathers its entities' policies through their bases.

#include <fnmatch.h>

#include <algorithm>

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>

#include "policies.hpp"

namespace wirecall::profiles {
namespace {

using rtps::quote;

constexpr std::string_view entity_kinds =
    " datawriter_qos datareader_qos topic_qos publisher_qos subscriber_qos domain_participant_qos "
    "domainparticipant_qos ";

bool is_entity(Element element) {
  return entity_kinds.find(fmt::format(" {} ", name_of(element))) != std::string_view::npos;
}
std::string_view attribute(Element element, const char* name) { return element.attribute(name).value(); }

class Profiles {
 public:
  Profiles(const std::string& path, std::string_view topic_name) : document_{path}, topic_name_{topic_name} {
    add_profiles_in(document_.root().parent());
    if (profiles_.empty()) add_profiles_in(document_.root());
    for (const Element library : elements_in(document_.root())) {
      if (name_of(library) == "qos_library") add_profiles_in(library);
    }
  }

  QosProfile read(std::string_view name) const {
    const Element profile = find(name, document_.root());
    QosProfile result;
    gather(profile, {"topic_qos", "datawriter_qos"}).read(result.writer);
    gather(profile, {"topic_qos", "datareader_qos"}).read(result.reader);
    result.publisher.partitions = gather(profile, {"publisher_qos"}).read_partitions();
    result.subscriber.partitions = gather(profile, {"subscriber_qos"}).read_partitions();
    gather(profile, {"domain_participant_qos", "domainparticipant_qos"}).finish();
    return result;
  }

 private:
  // A named entity QoS outside a profile is a profile of its own.
  void add_profiles_in(Element parent) {
    std::ranges::copy_if(elements_in(parent), std::back_inserter(profiles_),
                         [](Element it) { return name_of(it) == "qos_profile" || is_entity(it); });
  }

  static std::string full_name(Element profile) {
    const std::string_view library = attribute(profile.parent(), "name");
    return fmt::format("{}{}{}", library, library.empty() ? "" : "::", attribute(profile, "name"));
  }

  /// `name` is a profile's, with or without its library's, or a library's, or empty. `from` is what refers to
  /// it.
  Element find(std::string_view name, Element from) const {
    std::vector<Element> found;
    const auto narrow_to = [&](auto&& is_meant) {
      if (found.empty()) std::ranges::copy_if(profiles_, std::back_inserter(found), is_meant);
    };
    const auto is_in_library = [&](Element it) {
      return name.empty() || attribute(it.parent(), "name") == name;
    };
    const auto has_name = [&](Element it) { return !name.empty() && attribute(it, "name") == name; };
    narrow_to([&](Element it) { return !name.empty() && full_name(it) == name; });
    narrow_to([&](Element it) {
      return has_name(it) && (it.parent() == from.parent() || it.parent() == from.parent().parent());
    });
    narrow_to(has_name);
    narrow_to([&](Element it) { return is_in_library(it) && it.attribute("is_default_qos").as_bool(); });
    narrow_to(is_in_library);
    if (found.size() == 1) return found.front();

    std::string known;
    const std::vector<Element>& candidates = found.empty() ? profiles_ : found;
    for (std::size_t i = 0; i < std::min<std::size_t>(candidates.size(), 10); ++i)
      known += " " + quote(full_name(candidates[i]));
    document_.refuse(
        from, fmt::format("{} names {} profile; {}{}", quote(name), found.empty() ? "no" : "more than one",
                          known.empty() ? "add a <qos_profile>" : "choose from", known));
  }

  /// The first whose filter fits the topic, or else the first without one.
  Element entity_in(Element profile, std::string_view kind) const {
    if (is_entity(profile)) return name_of(profile) == kind ? profile : Element{};
    Element unfiltered;
    for (const Element entity : elements_in(profile)) {
      if (!is_entity(entity))
        document_.refuse(entity, quote(name_of(entity)) + " does not belong in a profile; write one of" +
                                     std::string{entity_kinds});
    }
    for (const Element entity : elements_in(profile)) {
      if (name_of(entity) != kind) continue;
      const pugi::xml_attribute filter = entity.attribute("topic_filter");
      if (!filter.empty() && ::fnmatch(filter.value(), topic_name_.c_str(), 0) == 0) return entity;
      if (filter.empty() && !unfiltered) unfiltered = entity;
    }
    return unfiltered;
  }

  Policies gather(Element profile, std::initializer_list<std::string_view> kinds) const {
    Policies policies{document_};
    std::size_t budget = 64;
    add(profile, kinds, policies, budget);
    return policies;
  }

  void add(Element profile, std::initializer_list<std::string_view> kinds, Policies& policies,
           std::size_t& budget) const {
    const auto add_base_of = [&](Element derived) {
      document_.allow_attributes(derived, {"name", "base_name", "topic_filter", "is_default_qos"});
      const std::string_view base = attribute(derived, "base_name");
      if (base.empty()) return;
      if (budget-- == 0)
        document_.refuse(derived,
                         "base_name leads in a circle, or through more than 64 profiles; shorten the chain");
      add(find(base, derived), kinds, policies, budget);
    };
    if (!is_entity(profile)) add_base_of(profile);
    for (const std::string_view kind : kinds) {
      const Element entity = entity_in(profile, kind);
      add_base_of(entity);
      policies.add(entity, *std::rbegin(kinds) == "datawriter_qos");
    }
  }

  Document document_;
  std::string topic_name_;
  std::vector<Element> profiles_;
};

}  // namespace
}  // namespace wirecall::profiles

wirecall::QosProfile wirecall::load_qos_profile(std::string_view url, std::string_view topic_name) {
  constexpr std::string_view file_protocol = "file://";
  if (url.starts_with(file_protocol)) {
    url.remove_prefix(file_protocol.size());
  } else if (url.find("://") != std::string_view::npos) {
    throw dds::core::UnsupportedError{
        fmt::format("the QoS profile {} is not a file; only file:// is supported", rtps::quote(url))};
  }
  const std::size_t hash = std::min(url.rfind('#'), url.size());
  return profiles::Profiles{std::string{url.substr(0, hash)}, topic_name}.read(
      url.substr(std::min(hash + 1, url.size())));
}
