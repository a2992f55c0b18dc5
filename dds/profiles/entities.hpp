#pragma once

#include "policies.hpp"

// The two schemas of profile files. Each finds a profile by its name, and gathers its fields.
namespace wirecall::profiles {

struct Entities {
  explicit Entities(const Documents& documents)
      : writer{documents}, reader{documents}, publisher{documents}, subscriber{documents} {}

  Fields writer;
  Fields reader;
  Fields publisher;
  Fields subscriber;
  Skipped skipped;
  /// What the fields were gathered from.
  Element profile;
};

struct Wanted {
  std::string_view name;
  std::string_view topic_name;
  /// The files that the URL names, as `Documents::read` has returned them.
  std::vector<Element> files;
  /// Of the first of them. Bases are also looked for in its folder.
  std::string path;
  bool skips_participant = false;
};

/// For DDS-XML and DDS4CCM, which Connext, OpenDDS and OpenSplice use.
Entities gather_standard(Documents& documents, const Wanted& wanted);

bool is_fast_dds_file(Element file);
Entities gather_fast_dds(const Documents& documents, const Wanted& wanted);

/// Throws that `name` fits no profile or several, and lists some of the `names` to choose from.
[[noreturn]] void refuse_name(const Documents& documents, Element from, std::string_view name,
                              bool fits_several, const std::vector<std::string>& names);

}  // namespace wirecall::profiles
