#include "parser.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "forms.hpp"
#include "ros.hpp"
#include "source.hpp"
#include "value_marks.hpp"

namespace wirecall::idl {
namespace {

// DDS-RPC 7.5.1.1.1.
constexpr std::string_view common_types = R"(module dds {
  typedef octet GuidPrefix_t[12];
  struct EntityId_t { octet entityKey[3]; octet entityKind; };
  struct GUID_t { GuidPrefix_t guidPrefix; EntityId_t entityId; };
  struct SequenceNumber_t { long high; unsigned long low; };
  struct SampleIdentity { GUID_t writer_guid; SequenceNumber_t sequence_number; };
  module rpc {
    typedef octet UnknownOperation, UnknownException, UnusedMember;
    enum RemoteExceptionCode_t { REMOTE_EX_OK, REMOTE_EX_UNSUPPORTED, REMOTE_EX_INVALID_ARGUMENT,
                                 REMOTE_EX_OUT_OF_RESOURCES, REMOTE_EX_UNKNOWN_OPERATION, REMOTE_EX_UNKNOWN_EXCEPTION };
    typedef string<255> InstanceName;
    struct RequestHeader { SampleIdentity requestId; InstanceName instanceName; };
    struct ReplyHeader { SampleIdentity relatedRequestId; RemoteExceptionCode_t remoteEx; };
  };
};)";

}  // namespace

Model load(const std::string& path, const Options& options) {
  Model model;
  Parser parser{model, options};
  const SourceFile& common = model.files.emplace_back("<common types>", std::string{common_types});
  parser.parse({tokenize(common, common.text)});
  for (Declaration& declaration : model.declarations) {
    declaration.is_builtin = declaration.kind != Declaration::Kind::module;
    declaration.extensibility = Extensibility::final;
  }
  parser.parse(form_of(path) == Form::idl ? preprocess(path, options, model)
                                          : Preprocessed{translate(path, options, model)});
  parser.check_complete();
  for (Declaration& declaration : model.declarations) {
    const SourceFile* const file = declaration.position.file;
    if (file != nullptr && is_ros_file(file->path)) use_long_characters(declaration);
  }
  return model;
}

void Parser::parse(const Preprocessed& text) {
  pragmas_ = KeyPragmas{text.pragmas};
  for (in_ = Cursor{text.tokens}; !in_.at_end();) definition();
  pragmas_.reach(in_.place(), *scope_);
  pragmas_.apply(scopes_, model_);
}

bool Parser::accept_keyword(std::string_view keyword) {
  const Token& word = in_.peek();
  if (word.kind != Token::Kind::word || word.text.size() != keyword.size()) return false;
  if (word.text != keyword && (lower_case(word.text) != keyword || in_.peek(1).is("::") ||
                               scopes_.find_from(*scope_, std::string{word.text}) != nullptr))
    return false;
  in_.take();
  return true;
}

void Parser::check_complete() const {
  for (const auto& [declaration, position] : early_uses_) {
    if (declaration->is_complete) continue;
    throw Error{position,
                fmt::format("'{}' is declared but never defined; define it, or include the file that does",
                            declaration->scoped_name())};
  }
}

Marks Parser::read_marks() {
  Marks marks{scopes_, *scope_, options_};
  marks.read(in_);
  return marks;
}

Declaration& Parser::declare(Kind kind) {
  const Position position = in_.peek().position;
  return scopes_.declare(*scope_, kind, in_.name(), position);
}

void Parser::define(Declaration& declaration, const Token& first) {
  declaration.is_complete = true;
  if (!declaration.is_builtin) model_.order.push_back({&declaration, false, first.is_own});
}

void Parser::read_body(Declaration& declaration, const std::function<void()>& read_one) {
  const Nesting nesting{depth_, in_.peek().position, "declarations"};
  pragmas_.reach(in_.place(), *scope_);
  in_.expect("{");
  const Declaration* outer = std::exchange(scope_, &declaration);
  while (!in_.accept("}")) {
    if (in_.at_end()) in_.fail("'}'");
    if (declaration.members.size() + declaration.operations.size() >= limits::members) {
      throw Error{in_.peek().position,
                  fmt::format("'{}' has more than {} members; split it", declaration.name, limits::members)};
    }
    if (!in_.accept(";")) read_one();
  }
  pragmas_.reach(in_.place() - 1, *scope_);
  scope_ = outer;
}

void Parser::end(Marks& marks) {
  if (in_.peek().is(";")) marks.add_trailing(in_.previous());
  // It is often forgotten after a brace, where nothing else could be meant.
  if (!in_.accept(";") && !in_.previous().is("}")) {
    const Token& last = in_.previous();
    if (!in_.peek().starts_line) in_.fail("';'");
    throw Error{{last.position.file, last.position.offset + last.text.size()},
                "a ';' is missing; add it here"};
  }
  marks.add_trailing(in_.previous());
}

const Declaration& Parser::read_base(const Declaration& derived) {
  const Position position = in_.peek().position;
  const Declaration* base = &scopes_.resolve(in_, *scope_);
  if (base->kind == Kind::alias && base->is_complete && base->type.resolved().declaration != nullptr)
    base = base->type.resolved().declaration;
  if (base->kind != derived.kind || !base->is_complete) {
    throw Error{position,
                fmt::format("'{}' cannot be a base here; name one of the same kind that is already defined",
                            base->scoped_name())};
  }
  if (base->ancestors().size() + derived.bases.size() >= limits::nesting) {
    throw Error{position, fmt::format("there are more than {} bases; flatten them", limits::nesting)};
  }
  return *base;
}

bool Parser::is_forward(Declaration& declaration, const Token& first) {
  if (!in_.peek().is(";")) return false;
  model_.order.push_back({&declaration, true, first.is_own});
  return true;
}

void Parser::definition() {
  if (in_.accept(";")) return;
  Marks marks = read_marks();
  if (in_.accept("@")) return annotation_definition();
  if (accept_keyword("module")) return module_definition(marks);
  if (type_or_constant(marks)) return;
  if (!in_.accept("local")) in_.accept("abstract");
  if (accept_keyword("interface")) return interface_definition(marks);
  in_.fail("module, struct, union, enum, bitmask, bitset, typedef, const, exception, valuetype or interface");
}

bool Parser::type_or_constant(Marks& marks) {
  // A forward declaration may also follow the definition.
  const Declaration* known =
      in_.peek(2).is(";") ? scopes_.find_in(*scope_, std::string{in_.peek(1).text}) : nullptr;
  if (known != nullptr && known->is_complete &&
      (in_.peek().is("struct") || in_.peek().is("union") || in_.peek().is("interface"))) {
    for (int i = 0; i < 3; ++i) in_.take();
  } else if (accept_keyword("const")) {
    constant_definition(marks);
  } else if (accept_keyword("typedef")) {
    typedef_definition(marks);
  } else {
    return constructed(marks, true) != nullptr;
  }
  return true;
}

void Parser::module_definition(Marks& marks) {
  Declaration& module = declare(Kind::module);
  module.is_nested =
      marks.take("defaultnested") != nullptr ? marks.take_flag("defaultnested") : scope_->is_nested;
  const auto ids = marks.take_word("autoid", {"SEQUENTIAL", "HASH"}, 1);
  module.has_hashed_ids = ids ? ids == 1U : scope_->has_hashed_ids;
  marks.finish("a module", module.comment, module.annotations);
  read_body(module, [&] { definition(); });
}

void Parser::constant_definition(Marks& marks) {
  const Token& first = in_.peek();
  const Type declared = type();
  Declaration& declaration = declare(Kind::constant);
  declaration.type = declared;
  in_.expect("=");
  declaration.value = constant(declared);
  end(marks);
  marks.finish("a constant", declaration.comment, declaration.annotations);
  define(declaration, first);
}

void Parser::typedef_definition(Marks& marks) {
  const Token& first = in_.peek();
  const Declaration* inner = constructed(marks, false);
  Range range;
  const Type element = inner != nullptr ? Type::of(*inner) : type(range);
  std::vector<Member> names{declarator(element)};
  while (in_.accept(",")) names.push_back(declarator(element));
  end(marks);

  for (const Member& name : names) {
    // ROS 2 repeats its array typedefs in every file that uses them, and C habits give "typedef struct A {}
    // A".
    const Declaration* known = scopes_.find_in(*scope_, name.name);
    if (known != nullptr && Type::of(*known).resolved() == name.type.resolved()) continue;
    check_member_type({.name = name.name, .type = name.type, .position = name.position, .is_external = true});
    Declaration& alias = scopes_.declare(*scope_, Kind::alias, name.name, name.position);
    alias.type = name.type;
    if (inner == nullptr) {
      alias.range = take_range(marks, alias.type, range.empty() ? range_of(alias.type, nullptr) : &range);
      if (alias.range.empty()) alias.range = range;
      alias.default_value = take_default(marks, alias.type, range_of(Type::of(alias), nullptr));
      marks.finish("a typedef", alias.comment, alias.annotations);
    }
    define(alias, first);
  }
}

// "@annotation Name { long n default 1; }", or as in 2009 "@Annotation local interface Name { attribute long
// n; }".
void Parser::annotation_definition() {
  const Token& first = in_.take();
  if (in_.accept("local")) in_.expect("interface");
  const Position position = in_.peek().position;
  // With the "@", it shares no name with a type.
  Declaration& annotation = scopes_.declare(*scope_, Kind::annotation, "@" + in_.name(), position);
  if (in_.accept(":")) {
    const Declaration* base = scopes_.find_from(*scope_, "@" + in_.name());
    if (base == nullptr || !base->is_complete || base->ancestors().size() >= limits::nesting) {
      throw Error{in_.previous().position, "this is not an annotation that can be a base; declare it first"};
    }
    annotation.bases = {base};
  }
  read_body(annotation, [&] {
    Marks marks = read_marks();
    if (type_or_constant(marks)) return;
    in_.accept("attribute");
    Member& member = annotation.members.emplace_back(declarator(type()));
    if (in_.accept("default")) member.default_value = constant(member.type);
    end(marks);
  });
  define(annotation, first);
}

void Parser::interface_definition(Marks& marks) {
  const Token& first = in_.peek();
  Declaration& interface = declare(Kind::interface);
  if (in_.accept(";")) return;
  interface.position = first.position;
  for (bool more = in_.accept(":"); more; more = in_.accept(",")) {
    const Declaration& base = read_base(interface);
    if (std::ranges::count(interface.bases, &base) == 0) interface.bases.push_back(&base);
  }
  read_body(interface, [&] {
    Marks inner = read_marks();
    if (type_or_constant(inner)) return;
    in_.peek().is("readonly") || in_.peek().is("attribute") ? attribute(interface, inner)
                                                            : operation(interface, inner);
  });
  end(marks);

  marks.take("ddsservice");
  marks.take("service");
  interface.service = {marks.take_string("ddsrequesttopic", "name"),
                       marks.take_string("ddsreplytopic", "name"), marks.take_string("qos", "requestprofile"),
                       marks.take_string("qos", "replyprofile")};
  marks.finish("an interface", interface.comment, interface.annotations);
  check_interface(interface);
  define(interface, first);
}

// DDS-RPC 7.5.1.1.3.
void Parser::attribute(Declaration& interface, Marks& marks) {
  const bool is_readonly = in_.accept("readonly");
  in_.expect("attribute");
  const Type declared = type();
  std::vector<Member> attributes;
  do {
    attributes.push_back({.position = in_.peek().position});
    attributes.back().name = in_.name();
    attributes.back().type = declared;
  } while (in_.accept(","));

  std::vector<const Declaration*> get_raises;
  std::vector<const Declaration*> set_raises;
  for (;;) {
    const bool both = in_.accept("raises");
    const bool gets = both || in_.accept("getraises");
    if (!gets && (is_readonly || !in_.accept("setraises"))) break;
    (gets ? get_raises : set_raises) = exceptions();
    if (both) set_raises = get_raises;
  }
  end(marks);

  Operation common{.is_mutable = marks.take_flag("mutable"), .is_idempotent = marks.take_flag("idempotent")};
  marks.finish("an attribute", common.comment, common.annotations);
  for (const Member& value : attributes) {
    check_member_type(value);
    common.position = value.position;
    common.attribute = value.name;
    Operation& getter = interface.operations.emplace_back(common);
    getter.name = "get_attribute_" + value.name;
    getter.result = declared;
    getter.raises = get_raises;
    if (is_readonly) continue;
    Operation& setter = interface.operations.emplace_back(common);
    setter.name = "set_attribute_" + value.name;
    setter.parameters = {value};
    setter.raises = set_raises;
  }
}

void Parser::operation(Declaration& interface, Marks& marks) {
  if (in_.peek().is("oneway")) {
    throw Error{
        in_.peek().position,
        "DDS-RPC has no oneway operations; remove the word, and call the _async form without waiting"};
  }
  Operation operation{.result = in_.accept("void") ? std::nullopt : std::optional{type()}};
  operation.position = in_.peek().position;
  operation.name = in_.name();
  if (operation.result)
    check_member_type({.name = operation.name, .type = *operation.result, .position = operation.position});
  in_.expect("(");
  if (in_.peek(1).is(")")) in_.accept("void");
  while (!in_.accept(")")) {
    if (!operation.parameters.empty() && !in_.accept(",")) in_.fail("',' or ')'");
    operation.parameters.push_back(parameter());
  }
  if (in_.peek().is("throws")) in_.fail("'raises'");
  if (in_.accept("raises")) operation.raises = exceptions();
  end(marks);
  operation.is_mutable = marks.take_flag("mutable");
  operation.is_idempotent = marks.take_flag("idempotent");
  operation.is_feed = marks.take_flag("feed");
  const auto is_output = [](const Member& it) { return it.direction != Member::Direction::in; };
  if (operation.is_feed && (!operation.result || std::ranges::any_of(operation.parameters, is_output))) {
    throw Error{
        operation.position,
        "a @feed needs a result, and can have no out or inout parameter; return a struct with all of them"};
  }
  marks.finish("an operation", operation.comment, operation.annotations);
  interface.operations.push_back(std::move(operation));
}

Member Parser::parameter() {
  Marks marks = read_marks();
  // The standard's own example leaves out "in".
  auto direction = Member::Direction::in;
  if (in_.accept("out")) {
    direction = Member::Direction::out;
  } else if (in_.accept("inout")) {
    direction = Member::Direction::inout;
  } else {
    in_.accept("in");
  }
  if (in_.peek().is("@")) marks.read(in_);
  Range range;
  Member member = declarator(type(range));
  member.range = range;
  member.direction = direction;
  mark_member(member, std::move(marks), *scope_);
  return member;
}

std::vector<const Declaration*> Parser::exceptions() {
  std::vector<const Declaration*> raised;
  in_.expect("(");
  do {
    const Position position = in_.peek().position;
    const Declaration& exception = scopes_.resolve(in_, *scope_);
    if (exception.kind != Kind::exception) {
      throw Error{position, fmt::format("'{}' is not an exception; declare it with 'exception'",
                                        exception.scoped_name())};
    }
    if (std::ranges::count(raised, &exception) == 0) raised.push_back(&exception);
  } while (in_.accept(","));
  in_.expect(")");
  return raised;
}

}  // namespace wirecall::idl
