// The classes of an interface (DDS-RPC 7.11.1.1.2).

#include "cpp.hpp"

namespace wirecall::idl::cpp {
namespace {

using Direction = Member::Direction;

/// One operation, as its C++ functions show it.
class Signature {
 public:
  Signature(const Operation& operation, const Implied& implied)
      : operation_{operation}, types_{implied.operations.at(&operation)} {
    for (const Member& parameter : operation.parameters) {
      if (parameter.direction != Direction::out) inputs_.push_back(parameter);
      if (parameter.direction != Direction::in) outputs_.push_back(parameter);
    }
    if (operation.result) result_ = "." + identifier(types_.out->members.back().name);
  }

  /// `owner` is what stands before the name, outside the class.
  std::string synchronous(const std::string& owner = {}) const {
    if (operation_.is_feed) return feed(owner + name());
    const std::string first = fills_result() ? type_name(*operation_.result) + "& cxx_return" : "";
    return fmt::format("{} {}({})", returns() ? type_name(*operation_.result) : "void", owner + name(),
                       after(first, join(operation_.parameters, ", ", declared)));
  }

  std::string asynchronous(const std::string& owner = {}) const {
    if (operation_.is_feed) return feed(owner + async_name());
    const std::string result = operation_.result ? type_name(*operation_.result) : "void";
    return fmt::format("::dds::rpc::future<{}> {}({})",
                       outputs_.empty() ? result : qualified_name(*types_.out), owner + async_name(),
                       join(inputs_, ", ", declared_as_input));
  }

  /// Calls the implementation with the members of an In and an Out.
  void write_invoke(Output& out) const {
    write_start(out, "Async", async_name());
    if (operation_.is_feed) return write_start(out, "", name());
    const auto argument = [](const Member& it) {
      return (it.direction == Direction::in ? "in." : "out.") + identifier(it.name);
    };
    out.line("inline void wirecall_invoke({}& service, {}&{}, {}&{}) {{", qualified_name(*types_.interface),
             qualified_name(*types_.in), inputs_.empty() ? "" : " in", qualified_name(*types_.out),
             outputs_.empty() && !operation_.result ? "" : " out");
    for (const Member& parameter : outputs_) {
      if (parameter.direction == Direction::inout)
        out.line("  out.{0} = std::move(in.{0});", identifier(parameter.name));
    }
    const std::string call = fmt::format(
        "service.{}({})", name(),
        after(fills_result() ? "out" + result_ : "", join(operation_.parameters, ", ", argument)));
    if (returns() && !is_scalar(*operation_.result))
      return out.line("  wirecall::generated::assign_result(out{}, [&] {{ return {}; }});\n}}", result_,
                      call);
    out.line("  {}{};\n}}", returns() ? "out" + result_ + " = " : "", call);
  }

  /// `owner` is the Client's name within its namespace. The operation is at `index` in the messages of
  /// `channel`.
  void write_client_functions(Unit& unit, const std::string& owner, std::size_t channel,
                              std::size_t index) const {
    const auto define = [&](const std::string& declared, const std::string& defined,
                            const std::string& body) {
      if (!unit.source) return unit.header.line("  {} override {{\n{}  }}", declared, body);
      unit.header.line("  {} override;", declared);
      unit.source->line("\n[[gnu::weak]] {} {{\n{}}}", defined, body);
    };
    define(asynchronous(), asynchronous(owner + "::"), asynchronous_body(channel, index));
    define(synchronous(), synchronous(owner + "::"), synchronous_body());
    Output& out = unit.header;
    if (!fills_result()) return;
    const std::string all =
        join(operation_.parameters, ", ", [](const Member& it) { return identifier(it.name); });
    out.line("  {0} {1}({2}) {{\n    {0} _result{{}};\n    this->{1}({3});\n    return _result;\n  }}",
             type_name(*operation_.result), name(), join(operation_.parameters, ", ", declared),
             after("_result", all));
  }

 private:
  std::string input_names() const {
    return join(inputs_, ", ", [](const Member& it) { return identifier(it.name); });
  }

  std::string asynchronous_body(std::size_t channel, std::size_t index) const {
    std::string part = outputs_.empty() ? "" : ", wirecall::generated::whole_out";
    if (outputs_.empty() && operation_.result)
      part = fmt::format(", &{}::{}", qualified_name(*types_.out), result_.substr(1));
    return fmt::format(
        "    return wirecall::generated::{}<{}, {}{}>(*this, {}, *wirecall::generated::input<{}>({}){});\n",
        operation_.is_feed ? "feed" : "call", qualified_name(*types_.result), index, part, channel,
        qualified_name(*types_.in), input_names(), operation_.is_idempotent ? ", {.idempotent = true}" : "");
  }

  std::string synchronous_body() const {
    const std::string call = fmt::format("this->{}({})", async_name(), input_names());
    if (outputs_.empty() && fills_result())
      return fmt::format("    cxx_return = *wirecall::generated::output({});\n", call);
    if (outputs_.empty()) return fmt::format("    return {}{};\n", call, operation_.is_feed ? "" : ".get()");
    Output body;
    body.line("    auto _out = wirecall::generated::output({});", call);
    for (const Member& parameter : outputs_)
      body.line("    {0} = std::move(_out->{0});", identifier(parameter.name));
    if (operation_.result)
      body.line("    {}_out->{}{};", fills_result() ? "cxx_return = std::move(" : "return ",
                result_.substr(1), fills_result() ? ")" : "");
    return body.text;
  }

  std::string feed(const std::string& function) const {
    return fmt::format("::wirecall::Feed<{}> {}({})", type_name(*operation_.result), function,
                       join(inputs_, ", ", declared_as_input));
  }

  /// Calls a function that returns a future or a feed with the members of an In.
  void write_start(Output& out, std::string_view suffix, const std::string& function) const {
    out.line("inline auto wirecall_start({}{}& service, {}&{}) {{\n  return service.{}({});\n}}",
             qualified_name(*types_.interface), suffix, qualified_name(*types_.in),
             inputs_.empty() ? "" : " in", function,
             join(inputs_, ", ", [](const Member& it) { return "in." + identifier(it.name); }));
  }

  static std::string after(const std::string& first, const std::string& rest) {
    return first.empty() || rest.empty() ? first + rest : first + ", " + rest;
  }

  static std::string declared_as_input(const Member& parameter) {
    const bool by_value = is_scalar(parameter.type) && !parameter.is_optional;
    return fmt::format("{}{}{} {}", by_value ? "" : "const ", type_name(parameter), by_value ? "" : "&",
                       identifier(parameter.name));
  }

  static std::string declared(const Member& parameter) {
    return parameter.direction == Direction::in ? declared_as_input(parameter)
                                                : type_name(parameter) + "& " + identifier(parameter.name);
  }

  std::string async_name() const { return function_name(operation_, *types_.interface, true); }
  std::string name() const { return function_name(operation_, *types_.interface, false); }

  // An attribute's getter always returns: with a reference parameter it would be taken for the setter.
  bool returns() const {
    return operation_.result && (is_scalar(*operation_.result) || !operation_.attribute.empty());
  }
  bool fills_result() const { return operation_.result && !returns() && !operation_.is_feed; }

  const Operation& operation_;
  const Implied::OperationTypes& types_;
  std::vector<Member> inputs_;
  std::vector<Member> outputs_;
  /// ".return_", or however the Out calls it.
  std::string result_;
};

void write_abstract_class(Unit& unit, const Declaration& interface, bool is_async) {
  Output& out = unit.header;
  const Implied& implied = unit.implied;
  const std::string name = local_name(interface);
  const char* suffix = is_async ? "Async" : "";
  const std::string bases = join(interface.bases, ", ", [&](const Declaration* base) {
    return "public virtual " + qualified_name(*base) + suffix;
  });
  if (!is_async) out.comment("", interface.comment);
  out.line("class {}{}{}{} {{\n public:", name, suffix, bases.empty() ? "" : " : ", bases);
  out.line("  using SupportType = {}Support;", qualified_name(interface));
  out.line("  using RequestType = {};", qualified_name(*implied.interfaces.at(&interface).request));
  out.line("  using ReplyType = {};", qualified_name(*implied.interfaces.at(&interface).reply));
  out.line("  using {}InterfaceType = {}{};", is_async ? "" : "Async", qualified_name(interface),
           is_async ? "" : "Async");
  if (!is_async) write_nested_names(unit, interface);
  out.line("\n  virtual ~{}{}() = default;", name, suffix);
  for (const Operation& operation : interface.operations) {
    const Signature signature{operation, implied};
    if (!is_async) out.comment("  ", operation.comment);
    out.line("  virtual {} = 0;", is_async ? signature.asynchronous() : signature.synchronous());
  }
  out.line("}};\n");
}

/// The initializers of its `generated::Interface`.
std::string info_of(const Declaration& interface, Mapping mapping) {
  const ServiceAnnotations& service = interface.service;
  std::string info = ".name = " + string_literal(interface.scoped_name("_"));
  info += ", .scoped_name = " + string_literal(interface.scoped_name());
  if (mapping != Mapping::enhanced)
    info +=
        fmt::format(", .mapping = wirecall::Mapping::{}", mapping == Mapping::basic ? "basic" : "fastdds");
  std::string feeds;
  for (const Operation& operation : interface.operations)
    feeds += operation.is_feed ? operation.name + " " : "";
  if (!feeds.empty()) info += ", .feeds = " + string_literal(feeds);
  std::string idempotent;
  for (const Operation& operation : interface.operations)
    idempotent += operation.is_idempotent ? operation.name + " " : "";
  if (!idempotent.empty()) info += ", .idempotent = " + string_literal(idempotent);
  if (!service.request_topic.empty() || !service.reply_topic.empty()) {
    info += fmt::format(", .topics = {{{}, {}}}", string_literal(service.request_topic),
                        string_literal(service.reply_topic));
  }
  if (!service.request_profile.empty() || !service.reply_profile.empty()) {
    info += fmt::format(
        ",\n      .request_profile = {}, .reply_profile = {},\n      .load_profile = "
        "&wirecall::load_qos_profile",
        string_literal(service.request_profile), string_literal(service.reply_profile));
  }
  return info;
}

// The definitions are weak, since a program may link two libraries that have each generated the same file.
void write_compiled_functions(Unit& unit, const Declaration& interface) {
  const std::string support = local_name(interface) + "Support";
  unit.header.line("  static const wirecall::detail::ServiceTypes& types();");
  unit.source->line(
      "\n[[gnu::weak]] const wirecall::detail::ServiceTypes& {0}::types() {{\n"
      "  return wirecall::generated::interface_types<{0}>;\n}}",
      support);
  for (const char* served : {"InterfaceType", "AsyncInterfaceType"}) {
    unit.header.line("  static bool serve(wirecall::detail::EntityCore& entity, {}& service);", served);
    unit.source->line(
        "\n[[gnu::weak]] bool {0}::serve(wirecall::detail::EntityCore& entity, {1}& service) {{\n"
        "  return wirecall::generated::serve_request<{0}>(entity, service);\n}}",
        support, served);
  }
}

void write_support(Unit& unit, const Declaration& interface) {
  Output& out = unit.header;
  const std::string name = local_name(interface);
  out.line("\nstruct {0}Support {{\n  using InterfaceType = {1};\n  using AsyncInterfaceType = {1}Async;",
           name, qualified_name(interface));
  out.line(
      "  using RequestType = InterfaceType::RequestType;\n  using ReplyType = InterfaceType::ReplyType;");
  out.line("  using Bases = wirecall::generated::Bases<{}>;",
           join(interface.ancestors(), ", ",
                [](const Declaration* it) { return qualified_name(*it) + "Support"; }));
  out.line("  static constexpr wirecall::generated::Interface info{{{}}};",
           info_of(interface, unit.implied.mapping));
  if (unit.source) write_compiled_functions(unit, interface);
  out.line("\n  using Service = wirecall::generated::Service<{}Support>;\n  class Client;\n}};\n", name);
}

void write_client(Unit& unit, const Declaration& interface) {
  Output& out = unit.header;
  const std::string name = local_name(interface);
  out.line(
      "class {0}Support::Client\n    : public virtual {1}, public virtual {1}Async, public virtual "
      "::dds::rpc::ClientEndpoint {{\n public:",
      name, qualified_name(interface));
  const std::string opening = fmt::format(
      "\n      : ::dds::rpc::ClientEndpoint{{wirecall::generated::open_client<{}Support>(_params)}} {{}}",
      qualified_name(interface));
  out.line("  explicit Client(const ::dds::rpc::ClientParams& _params = {{}}){}",
           unit.source ? ";" : opening);
  if (unit.source)
    unit.source->line("\n[[gnu::weak]] {}Support::Client::Client(const ::dds::rpc::ClientParams& _params){}",
                      name, opening);
  out.line("  /// The same client, whose calls have these options too.");
  out.line("  [[nodiscard]] Client with(const ::wirecall::CallOptions& _options) const {{");
  out.line("    return wirecall::generated::with(*this, _options);\n  }}");
  std::vector<const Declaration*> levels = interface.ancestors();
  levels.push_back(&interface);
  // Each Basic interface has messages and a channel of its own, and the most derived has the first channel.
  const bool is_basic = unit.implied.mapping == Mapping::basic;
  std::size_t index = 0;
  for (std::size_t level = 0; level < levels.size(); ++level) {
    if (is_basic) index = 0;
    for (const Operation& operation : levels[level]->operations) {
      out.line("");
      Signature{operation, unit.implied}.write_client_functions(
          unit, name + "Support::Client", is_basic ? (level + 1) % levels.size() : 0, index++);
    }
  }
  out.line("}};");
}

}  // namespace

void write_interface(Unit& unit, const Declaration& interface) {
  const std::string scope = namespace_of(module_of(interface));
  if (unit.source && !scope.empty()) unit.source->line("\nnamespace {} {{", scope);
  unit.header.line("class {0}Async;\nstruct {0}Support;\n", local_name(interface));
  write_abstract_class(unit, interface, false);
  write_abstract_class(unit, interface, true);
  for (const Operation& operation : interface.operations)
    Signature{operation, unit.implied}.write_invoke(unit.header);
  write_support(unit, interface);
  write_client(unit, interface);
  if (unit.source && !scope.empty()) unit.source->line("\n}}  // namespace {}", scope);
}

}  // namespace wirecall::idl::cpp
