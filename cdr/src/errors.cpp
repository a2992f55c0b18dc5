#include <string>

#include <wirecall/cdr/detail/encoder.hpp>
#include <wirecall/cdr/errors.hpp>

namespace wirecall::cdr {

std::string_view describe(DecodeError error) {
  using enum DecodeError;
  switch (error) {
    case none: return "no error";
    case wrong_encapsulation: return "the encapsulation is unknown, or is that of another extensibility";
    case truncated: return "the data ends before the value does";
    case invalid_string: return "a string lacks its final NUL, or a wide string has half a character";
    case invalid_boolean: return "a boolean is neither 0 nor 1";
    case unknown_enumerator: return "an enum has a value that its type does not list";
    case unknown_discriminator: return "a union's discriminator selects none of its branches";
    case bound_exceeded:
      return "a string, sequence or map is longer than its bound, or a number is outside its range";
    case invalid_member_header: return "a member's header is malformed or missing";
    case unknown_required_member: return "a member that must be understood is not in the reader's type";
    case duplicate: return "a member, or a key of a map, occurs twice";
    case too_deep: return "collections nest deeper than DecodeLimits::max_depth";
    case too_large: return "the value would take more memory than DecodeLimits allows for its payload";
    case invalid_xml: return "it is not XML, or holds what the type cannot";
  }
  return "not a DecodeError";
}

namespace detail {
namespace {

[[noreturn]] void refuse(std::initializer_list<std::string_view> parts) {
  std::string message = "cannot encode ";
  for (const std::string_view part : parts) message += part;
  throw EncodeError{message};
}

std::string_view name_of(const MemberInfo* branch) { return branch != nullptr ? branch->name : "no branch"; }

}  // namespace

void throw_bound_exceeded(Site site, std::size_t size) {
  refuse({site.member->owner, ".", site.member->name,
          site.level == 0 ? ": its size is " : ": an element's size is ", std::to_string(size),
          " and the bound is ", std::to_string(site.bound())});
}

void throw_out_of_range(const MemberInfo& member) {
  refuse({member.owner, ".", member.name, ": a value is outside its @range, or beyond its @min or @max"});
}

void throw_unknown_enumerator(Site site, std::string_view enum_name, std::int64_t value) {
  refuse({site.member->owner, ".", site.member->name, ": ", std::to_string(value), " is not a value of ",
          enum_name});
}

void throw_too_deep(Site site, std::size_t limit) {
  refuse({site.member->owner, ".", site.member->name, ": more than ", std::to_string(limit),
          " external members lie within each other; end the chain with an absent member or another branch"});
}

void throw_wrong_branch(std::string_view union_name, std::int64_t discriminator, const MemberInfo* selected,
                        const MemberInfo* held) {
  refuse({union_name, ": discriminator ", std::to_string(discriminator), " selects ", name_of(selected),
          " but the variant holds ", name_of(held)});
}

void throw_xml_needs_dynamic_data() {
  refuse({"a compiled type as XML: convert the value with DynamicData::from"});
}

void throw_payload_too_large(std::size_t size) {
  refuse({"a value of ", std::to_string(size), " bytes: XCDR lengths end at 4 GiB"});
}

}  // namespace detail
}  // namespace wirecall::cdr
