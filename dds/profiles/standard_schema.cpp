// Finds a profile of DDS-XML or DDS4CCM, and gathers its entities' policies through their bases.

#include <fnmatch.h>

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include <wirecall/rtps/detail/log.hpp>

#include "builtin_profiles.hpp"
#include "entities.hpp"
#include "unhonoured.hpp"

namespace wirecall::profiles {
namespace {

using rtps::quote;

constexpr std::string_view endpoint_kinds =
    " datawriter_qos datareader_qos topic_qos publisher_qos subscriber_qos ";
constexpr std::string_view participant_kinds =
    " domain_participant_qos domainparticipant_qos participant_qos participant_factory_qos"
    " domain_participant_factory_qos ";

bool is_entity(Element element) {
  return is_among(name_of(element), endpoint_kinds) || is_among(name_of(element), participant_kinds);
}

std::string_view attribute(Element element, const char* name) { return element.attribute(name).value(); }

std::string full_name(Element profile) {
  const std::string outer =
      attribute(profile.parent(), "name").empty() ? "" : full_name(profile.parent()) + "::";
  return outer + std::string{attribute(profile, "name")};
}

/// The profiles of some files.
class Library {
 public:
  void add(Element file) {
    const std::size_t before = profiles_.size();
    add_profiles_in(file);
    for (const Element root : elements_in(file)) {
      if (profiles_.size() == before) add_profiles_in(root);
      for (const Element library : elements_in(root)) {
        if (name_of(library) == "qos_library") add_profiles_in(library);
      }
    }
  }

  /// `name` is a profile's, with or without its library's, or a library's, or empty. `from` is what refers to
  /// it.
  std::vector<Element> find(std::string_view name, Element from) const {
    std::vector<Element> found;
    const auto narrow_to = [&](const std::vector<Element>& all, auto&& is_meant) {
      if (found.empty()) std::ranges::copy_if(all, std::back_inserter(found), is_meant);
    };
    const auto is_in_library = [&](Element it) {
      return name.empty() || attribute(it.parent(), "name") == name;
    };
    const auto has_name = [&](Element it) { return !name.empty() && attribute(it, "name") == name; };
    const auto has_full_name = [&](Element it) { return !name.empty() && full_name(it) == name; };
    narrow_to(profiles_, [&](Element it) { return has_full_name(it) && it.root() == from.root(); });
    narrow_to(profiles_, has_full_name);
    narrow_to(profiles_, [&](Element it) { return has_name(it) && is_around(it.parent(), from); });
    narrow_to(profiles_, has_name);
    narrow_to(named_entities_, [&](Element it) { return has_name(it) && is_around(it.parent(), from); });
    narrow_to(named_entities_,
              [&](Element it) { return ("::" + full_name(it)).ends_with(fmt::format("::{}", name)); });
    narrow_to(profiles_,
              [&](Element it) { return is_in_library(it) && it.attribute("is_default_qos").as_bool(); });
    narrow_to(profiles_, is_in_library);
    return found;
  }

  const std::vector<Element>& profiles() const { return profiles_; }

 private:
  static bool is_around(Element outer, Element inner) {
    return !inner.empty() && (inner == outer || is_around(outer, inner.parent()));
  }

  // A named entity QoS outside a profile is a profile of its own.
  void add_profiles_in(Element parent) {
    for (const Element profile : elements_in(parent)) {
      if (name_of(profile) != "qos_profile" && !is_entity(profile)) continue;
      profiles_.push_back(profile);
      std::ranges::copy_if(elements_in(profile), std::back_inserter(named_entities_),
                           [](Element it) { return is_entity(it) && !attribute(it, "name").empty(); });
    }
  }

  std::vector<Element> profiles_;
  std::vector<Element> named_entities_;
};

class Gatherer {
 public:
  Gatherer(Documents& documents, const Wanted& wanted)
      : documents_{documents}, wanted_{wanted}, entities_{documents} {
    for (const Element file : wanted.files) library_.add(file);
  }

  Entities run() && {
    const Element from = elements_in(wanted_.files.front()).front();
    entities_.profile = is_in_builtin_library(wanted_.name)
                            ? base(wanted_.name, from)
                            : only(library_.find(wanted_.name, from), wanted_.name, from);
    gather({"topic_qos", "datawriter_qos"}, &entities_.writer);
    gather({"topic_qos", "datareader_qos"}, &entities_.reader);
    gather({"publisher_qos"}, &entities_.publisher);
    gather({"subscriber_qos"}, &entities_.subscriber);
    if (wanted_.skips_participant) return std::move(entities_);
    gather({"domain_participant_qos", "domainparticipant_qos", "participant_qos", "participant_factory_qos",
            "domain_participant_factory_qos"},
           nullptr);
    return std::move(entities_);
  }

 private:
  using Kinds = std::initializer_list<std::string_view>;

  Element only(const std::vector<Element>& found, std::string_view name, Element from) const {
    if (found.size() == 1) return found.front();
    std::vector<std::string> names;
    for (const Element it : found.empty() ? library_.profiles() : found) {
      const std::string place = documents_.place_of(it);
      names.push_back(quote(full_name(it)) +
                      (it.root() == from.root() ? "" : " at " + place.substr(0, place.size() - 2)));
    }
    refuse_name(documents_, from, name, !found.empty(), names);
  }

  /// Other stacks load a list of files that the application gives them, and such files mostly lie in one
  /// folder.
  const Library& neighbours() {
    namespace fs = std::filesystem;
    constexpr std::size_t most_files = 256;
    if (neighbours_) return *neighbours_;
    std::set<fs::path> paths;
    std::error_code error;
    for (fs::directory_iterator file{fs::absolute(wanted_.path, error).parent_path(), error}, end;
         file != end && paths.size() < most_files; file.increment(error)) {
      if (file->path().extension() == ".xml") paths.insert(file->path());
    }
    neighbours_.emplace();
    for (const fs::path& path : paths) {
      try {
        neighbours_->add(documents_.read(path.string()));
      } catch (const dds::core::InvalidArgumentError&) {  // NOLINT(bugprone-empty-catch): it may be unrelated
      }
    }
    return *neighbours_;
  }

  Element base(std::string_view name, Element from) {
    // The base of a profile in a neighbouring file is looked for in that file first.
    Library own_file;
    if (std::ranges::count(wanted_.files, from.root()) == 0) own_file.add(from.root());
    std::vector<Element> found = own_file.find(name, from);
    if (found.empty()) found = library_.find(name, from);
    if (found.empty() && is_in_builtin_library(name)) {
      const auto text = builtin_profile(name);
      if (!text) {
        documents_.refuse<dds::core::UnsupportedError>(
            from,
            quote(name) +
                " is not a built-in profile that wirecall knows; check its spelling, or give its policies");
      }
      const std::string place = fmt::format("{}in {}, ", documents_.place_of(from), quote(name));
      return documents_.add(*text, place).first_child();
    }
    // Only a name with its library is sure to mean that profile of another file.
    if (found.empty() && name.find("::") != std::string_view::npos) found = neighbours().find(name, from);
    return only(found, name, from);
  }

  /// The first whose filter fits the topic, or else the first without one.
  Element entity_in(Element profile, std::string_view kind) const {
    if (is_entity(profile)) return name_of(profile) == kind ? profile : Element{};
    Element unfiltered;
    for (const Element entity : elements_in(profile)) {
      if (!is_entity(entity) && name_of(entity) != "base_name") {
        documents_.refuse(entity,
                          fmt::format("{} does not belong in a profile; write one of{}domain_participant_qos",
                                      quote(name_of(entity)), endpoint_kinds));
      }
    }
    for (const Element entity : elements_in(profile)) {
      if (name_of(entity) != kind) continue;
      const pugi::xml_attribute filter = entity.attribute("topic_filter");
      if (!filter.empty() && ::fnmatch(filter.value(), std::string{wanted_.topic_name}.c_str(), 0) == 0)
        return entity;
      if (filter.empty() && !unfiltered) unfiltered = entity;
    }
    return unfiltered;
  }

  /// `fields` is null for the participant.
  void gather(Kinds kinds, Fields* fields) {
    budget_ = 64;
    add(entities_.profile, kinds, fields);
  }

  void add_bases_of(Element derived, Kinds kinds, Fields* fields) {
    documents_.allow_attributes(derived, {"name", "base_name", "topic_filter", "is_default_qos",
                                          "is_default_participant_factory_profile"});
    const auto add_base = [&](const std::string& name, Element from) {
      if (name.empty()) return;
      if (budget_-- == 0)
        documents_.refuse(from,
                          "base_name leads in a circle, or through more than 64 profiles; shorten the chain");
      add(base(name, from), kinds, fields);
    };
    add_base(std::string{attribute(derived, "base_name")}, derived);
    const Element list = element_in(derived, "base_name");
    add_base(documents_.value_of(list), list);
    for (const Element item : elements_in(list)) add_base(documents_.value_of(item), item);
  }

  void add(Element profile, Kinds kinds, Fields* fields) {
    if (!is_entity(profile)) add_bases_of(profile, kinds, fields);
    for (const std::string_view kind : kinds) {
      const Element entity = entity_in(profile, kind);
      add_bases_of(entity, kinds, fields);
      fields == nullptr ? skip_participant(documents_, entity, entities_.skipped)
                        : add_entity(*fields, entity, fields == &entities_.writer, entities_.skipped);
    }
  }

  Documents& documents_;
  const Wanted& wanted_;
  Library library_;
  std::optional<Library> neighbours_;
  Entities entities_;
  /// How many more bases the entity that is being gathered may have.
  std::size_t budget_ = 0;
};

}  // namespace

Entities gather_standard(Documents& documents, const Wanted& wanted) {
  return Gatherer{documents, wanted}.run();
}

}  // namespace wirecall::profiles
