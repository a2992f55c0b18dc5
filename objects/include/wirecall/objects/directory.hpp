#pragma once

#include <map>

#include <wirecall/objects/detail/by_name.hpp>
#include <wirecall/objects/reflector.hpp>
#include <wirecall/objects/service_info.hpp>
#include <wirecall/rpc/service.hpp>

namespace wirecall {

namespace detail {
class DirectoryCore;
}

/// Which of the methods under "name#builtin" a service has.
enum class Builtins { none, read_only, all };

/// Set members by name: more may be added.
struct DirectorySettings {
  /// Default: `DomainParticipant::shared()`.
  DomainParticipant participant{nullptr};
  /// Where names that do not start with a slash are.
  std::string name_space = "/";
  /// A name that stands for another, for publishing as for calling. Both may be relative.
  std::map<std::string, std::string> aliases{};
  /// Runs the methods. Without one they run on the participant's listener thread, one at a time.
  dds::rpc::Server server{nullptr};
  /// Of what it publishes. Default: `read_only`, or `none` in a build without dynamic types.
  std::optional<Builtins> builtins{};
  /// The instance name of what it publishes.
  std::string instance_name{};
  /// How long a call may take, the wait for its service included.
  Duration timeout = std::chrono::seconds{30};
};

/// Keeps an object published, or a watch going. Its end waits for the code that runs on their behalf on other
/// threads.
class [[nodiscard]] Registration {
 public:
  Registration() = default;
  Registration(Registration&&) noexcept = default;
  Registration& operator=(Registration&&) noexcept = default;

  void reset() { held_.reset(); }

 private:
  friend class Directory;
  explicit Registration(std::shared_ptr<void> held) : held_{std::move(held)} {}

  std::shared_ptr<void> held_;
};

/// The future of a call by name.
template <class Result>
class Call : public dds::rpc::future<Result> {
 public:
  using dds::rpc::future<Result>::future;

  /// Waits for the end of the call, and says whether `get` would throw.
  bool has_exception() const try {
    this->wait();
    const auto extract = [this] { return detail::Results<Result>::extract(*this->outcome_); };
    if constexpr (std::is_void_v<Result>) {
      extract();
    } else {
      detail::with_result(extract, [](const Result& /*result*/) {});
    }
    return false;
  } catch (const std::exception&) {
    if (!this->valid()) throw;
    return true;
  }
};

/// Publishes objects, calls methods by name, and knows every service of its domain. It is a reference type
/// that any thread may call. Calls that are under way end with its last handle.
class Directory : public detail::Handle<detail::DirectoryCore> {
 public:
  explicit Directory(const DirectorySettings& settings = {});
  explicit Directory(std::nullptr_t) {}

  /// The absolute name that it stands for here. A scoped name such as "robot::RobotControl" is that of the
  /// interface's default service.
  std::string resolve(std::string_view name) const;

  /// Offers what the object's `reflect` lists, beside what other objects offer under that name. Throws
  /// `dds::core::PreconditionNotMetError` if they have a method or a property of the same name.
  template <class Object>
    requires requires(Object& object, Reflector& reflector) { object.reflect(reflector); }
  Registration publish(std::string_view name, Object& object) const {
    detail::Reflection reflection;
    Reflector reflector{reflection};
    object.reflect(reflector);
    return publish_reflection(name, std::move(reflection));
  }

  /// Gives a service that was generated from IDL the built-in methods.
  Registration publish_builtins(const dds::rpc::ServiceEndpoint& service) const;

  /// Calls an operation of a published object, or of any wirecall service of the Enhanced mapping. `Result`
  /// is what comes back: nothing, one value, or a `std::tuple` of the out parameters and then the result.
  template <class Result = void, class... Arguments>
  Call<Result> call(std::string_view service, std::string_view method, const Arguments&... arguments) const {
    const auto write = [&]([[maybe_unused]] cdr::detail::Encoder& out) {
      (detail::write_value(out, arguments), ...);
    };
    return {start_call(service, method, detail::signature_of<Result, Arguments...>, std::ref(write)),
            &detail::Results<Result>::extract};
  }

  /// The same directory, whose calls have these options.
  [[nodiscard]] Directory with(const CallOptions& options) const;

  /// Has an exception that is a wire type travel as itself. Both ends must register it.
  template <cdr::WireType E>
    requires std::derived_from<E, std::exception>
  void register_exception() const {
    add_exception(detail::exception_type<E>(cdr::type_name<E>));
  }
  /// The same for one that is made from its message, such as `std::out_of_range`, under a name that both ends
  /// give it.
  template <std::derived_from<std::exception> E>
    requires std::constructible_from<E, std::string>
  void register_exception(std::string_view name) const {
    add_exception(detail::exception_type<E>(name));
  }

  // What discovery has found so far, which takes a moment after the start.

  bool exists(std::string_view name) const { return wait_for_service(name, {}); }
  /// All that implement the interface, or without one all but those of built-in methods. By name.
  std::vector<ServiceInfo> services(std::string_view interface = {}) const;

  bool wait_for_service(std::string_view name, Duration max_wait) const;
  /// The name of one that implements it, or nothing when the time is up.
  std::optional<std::string> wait_for_interface(std::string_view interface, Duration max_wait) const;

  /// Tells, on the participant's listener thread, of each of `services(interface)` that is there, comes or
  /// goes.
  Registration watch(std::string_view interface,
                     std::function<void(const ServiceInfo& service, bool is_there)> tell) const;

 private:
  Registration publish_reflection(std::string_view name, detail::Reflection reflection) const;
  std::shared_ptr<detail::Outcome> start_call(std::string_view service, std::string_view method,
                                              const detail::Signature& signature,
                                              const detail::WriteValues& write) const;
  void add_exception(detail::ExceptionType type) const;

  CallOptions options_;
};

}  // namespace wirecall
