#include <set>

#include "forms.hpp"
#include "scopes.hpp"

namespace wirecall::idl {
namespace {

/// With the underscore that makes a keyword a name.
std::string as_name(const std::string& name) {
  constexpr std::string_view keywords =
      " abstract any attribute bitfield bitmask bitset boolean case char const default double enum exception "
      "false fixed"
      " float getraises in inout int8 int16 int32 int64 interface local long map module object octet oneway "
      "out private"
      " public raises readonly sequence setraises short string struct switch true typedef uint8 uint16 "
      "uint32 uint64"
      " union unsigned valuebase valuetype void wchar wstring ";
  return keywords.find(" " + lower_case(name) + " ") == std::string_view::npos && !name.starts_with('_')
             ? name
             : "_" + name;
}

class IdlPrinter {
  using Kind = Declaration::Kind;
  using Path = std::vector<std::string>;

 public:
  explicit IdlPrinter(const std::vector<Model::Entry>& entries)
      : spellable_{entries, &Spellable::is_misplaced_array} {}

  std::string run() && {
    // A type that was read from a TypeObject takes the interface around it for a module.
    std::set<Path> interfaces;
    for (const Model::Entry& entry : spellable_.entries) {
      if (entry.declaration->kind == Kind::interface) interfaces.insert(path_of(*entry.declaration));
    }
    for (const Model::Entry& entry : spellable_.entries) {
      Path scope = path_of(*entry.declaration);
      scope.pop_back();
      const Declaration* outer = entry.declaration->scope;
      while (outer->kind != Kind::module && outer->kind != Kind::interface) outer = outer->scope;
      if (outer->kind == Kind::interface || interfaces.contains(scope)) {
        nested_[scope].push_back(entry);
        continue;
      }
      enter(scope);
      write(entry);
    }
    enter({});
    return std::move(out_.text);
  }

 private:
  template <class... Arguments>
  void line(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    out_.text.append(2 * depth_, ' ');
    out_.line(format, std::forward<Arguments>(arguments)...);
  }

  void comment(const std::string& text) { out_.comment(std::string(2 * depth_, ' '), text); }

  void close() {
    --depth_;
    line("}};");
  }

  void enter(const Path& scope) {
    for (; scope_.size() > scope.size() || !std::equal(scope_.begin(), scope_.end(), scope.begin());
         scope_.pop_back())
      close();
    for (; scope_.size() < scope.size(); ++depth_)
      line("module {} {{", as_name(scope_.emplace_back(scope[scope_.size()])));
  }

  /// The name alone where nothing can hide it.
  std::string name_in(Path scope, const std::string& name) const {
    const bool is_at_hand =
        scope == scope_ || (is_in_plain_interface_ && scope == Path{scope_.begin(), scope_.end() - 1});
    scope.push_back(name);
    return is_at_hand ? as_name(name) : "::" + join(scope, "::", as_name);
  }

  std::string name_of(const Declaration& declaration) const {
    const Path path = path_of(declaration);
    return name_in({path.begin(), path.end() - 1}, path.back());
  }

  std::string literal(const Value& value) const {
    const auto* enumerator = std::get_if<Enumerator>(&value);
    if (enumerator == nullptr) return idl_literal(value);
    const Path path = path_of(*enumerator->enumeration);
    return name_in({path.begin(), path.end() - 1}, idl_literal(value));
  }

  std::string type_name(const Type& type) const {
    return spell(type, [&](const Declaration& it) { return name_of(it); });
  }

  std::string declarator(const Type& type, const std::string& name) const {
    std::string text = type_name(type);
    return text.insert(std::min(text.find('['), text.size()), " " + as_name(name));
  }

  std::string annotations(const AppliedMarks& marks, const Annotations& own) const {
    std::string text;
    for (const auto& [mark, value] : marks) text += as_annotation(*mark, value);
    for (const auto& [name, values] : own) {
      const std::string arguments =
          join(values, ", ", [&](const auto& it) { return as_name(it.first) + " = " + literal(it.second); });
      text += fmt::format(fmt::runtime(arguments.empty() ? "@{} " : "@{}({}) "), name, arguments);
    }
    return text;
  }

  static std::string service_annotations(const ServiceAnnotations& service) {
    std::string text = std::string{service.is_request_type ? "@RPCRequestType " : ""} +
                       (service.is_reply_type ? "@RPCReplyType " : "");
    if (!service.request_topic.empty())
      text += fmt::format("@DDSRequestTopic(name = {}) ", idl_literal(service.request_topic));
    if (!service.reply_topic.empty())
      text += fmt::format("@DDSReplyTopic(name = {}) ", idl_literal(service.reply_topic));
    if (!service.request_profile.empty() || !service.reply_profile.empty())
      text += fmt::format("@Qos(RequestProfile = {}, ReplyProfile = {}) ",
                          idl_literal(service.request_profile), idl_literal(service.reply_profile));
    return text;
  }

  void write(const Model::Entry& entry) {
    constexpr std::array keywords{"module", "const",     "typedef", "enum",      "bitmask",    "bitset",
                                  "struct", "exception", "union",   "interface", "@annotation"};
    const Declaration& it = *entry.declaration;
    const char* const keyword = keywords.at(static_cast<std::size_t>(it.kind));
    const std::string name = path_of(it).back();
    if (entry.is_forward) return line("{} {};", keyword, as_name(name));
    comment(it.comment);
    const std::string start =
        annotations(marks_of(it), it.annotations) + service_annotations(it.service) + keyword;
    if (it.kind == Kind::alias) return line("{} {};", start, declarator(it.type, name));
    if (it.kind == Kind::constant)
      return line("{} {} = {};", start, declarator(it.type, name), literal(it.value));

    std::string after = it.kind == Kind::union_ ? " switch (" + annotations(marks_of_discriminator(it), {}) +
                                                      type_name(it.type) + ")"
                                                : "";
    if (!it.bases.empty())
      after = " : " + join(it.bases, ", ", [&](const Declaration* base) {
                return it.kind == Kind::annotation ? path_of(*base).back() : name_of(*base);
              });
    line("{} {}{} {{", start, as_name(name), after);
    ++depth_;
    if (it.kind == Kind::interface) write_interface(it);
    if (it.kind == Kind::bitset) {
      write_fields(it);
    } else {
      for (const Member& member : it.members) write_member(member, it);
    }
    close();
  }

  void write_member(const Member& member, const Declaration& owner) {
    comment(member.comment);
    if (owner.kind == Kind::annotation)
      return line("{}{};", declarator(member.type, member.name),
                  member.default_value ? " default " + literal(std::get<Value>(*member.default_value)) : "");
    std::string before;
    for (const Value& label : member.labels) before += "case " + literal(label) + ": ";
    if (member.is_default && owner.kind == Kind::union_) before += "default: ";
    before += annotations(marks_of(member, owner), member.annotations);
    if (owner.kind != Kind::enumeration && owner.kind != Kind::bitmask)
      return line("{}{};", before, declarator(member.type, member.name));
    line("{}{}{}", before, as_name(member.name), &member == &owner.members.back() ? "" : ",");
  }

  void write_fields(const Declaration& bitset) {
    std::int64_t next = bitset.bases.empty() ? 0 : bitset.bases.front()->bit_bound;
    const auto skip_to = [&](std::int64_t position) {
      if (position > next) line("bitfield<{}>;", position - next);
    };
    for (const Member& field : bitset.members) {
      skip_to(field.number);
      comment(field.comment);
      line("{}bitfield<{}, {}> {};", annotations({}, field.annotations), field.width, type_name(field.type),
           as_name(field.name));
      next = field.number + field.width;
    }
    skip_to(bitset.bit_bound);
  }

  void write_interface(const Declaration& interface) {
    scope_.push_back(interface.name);
    const std::vector<Model::Entry>& nested = nested_[scope_];
    is_in_plain_interface_ = nested.empty() && interface.bases.empty();
    for (const Model::Entry& entry : nested) write(entry);
    for (const Operation& operation : interface.operations) {
      if (!operation.attribute.empty() && !operation.result) continue;
      comment(operation.comment);
      const std::string before = fmt::format(
          "{}{}{}{}", annotations({}, operation.annotations), operation.is_mutable ? "@mutable " : "",
          operation.is_idempotent ? "@idempotent " : "", operation.is_feed ? "@feed " : "");
      if (operation.attribute.empty()) {
        const auto parameter = [&](const Member& it) {
          return annotations(marks_of(it, interface), it.annotations) +
                 std::array{"in ", "out ", "inout "}.at(static_cast<std::size_t>(it.direction)) +
                 declarator(it.type, it.name);
        };
        line("{}{} {}({}){};", before, operation.result ? type_name(*operation.result) : "void",
             as_name(operation.name), join(operation.parameters, ", ", parameter),
             raised("raises", operation));
        continue;
      }
      const auto setter =
          std::ranges::find(interface.operations, "set_attribute_" + operation.attribute, &Operation::name);
      const bool has_setter = setter != interface.operations.end();
      line("{}{}attribute {}{}{};", before, has_setter ? "" : "readonly ",
           declarator(*operation.result, operation.attribute),
           raised(has_setter ? "getraises" : "raises", operation),
           has_setter ? raised("setraises", *setter) : "");
    }
    is_in_plain_interface_ = false;
    scope_.pop_back();
  }

  std::string raised(std::string_view keyword, const Operation& operation) const {
    if (operation.raises.empty()) return "";
    return fmt::format(" {} ({})", keyword,
                       join(operation.raises, ", ", [&](const Declaration* it) { return name_of(*it); }));
  }

  Spellable spellable_;
  Output out_;
  Path scope_;
  std::size_t depth_ = 0;
  /// What each interface declares, which comes before it in the order.
  std::map<Path, std::vector<Model::Entry>> nested_;
  bool is_in_plain_interface_ = false;
};

}  // namespace

std::string write_idl(const std::vector<Model::Entry>& entries) { return IdlPrinter{entries}.run(); }

}  // namespace wirecall::idl
