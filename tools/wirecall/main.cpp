#include <CLI/CLI.hpp>

#include <wirecall/xtypes/detail/names.hpp>

#include "commands.hpp"

namespace wirecall::command {
namespace {

constexpr const char* footer = R"(Examples:
  wirecall list
  wirecall describe robot::RobotControl
  wirecall call robot::RobotControl setSpeed '{"speed": 3}'
  wirecall why robot::RobotControl
  wirecall echo --ros /chatter

SERVICE is a name that 'list' prints, or an interface's scoped name.
The WIRECALL_ variables apply, such as WIRECALL_PEERS and WIRECALL_INTERFACES.

Exit status: 0 done; 1 the call raised an exception, 'why' found a cause, or something else failed;
2 bad input; 3 no such service or topic; 4 timed out.)";

class CommandLine {
 public:
  CommandLine() {
    app_.require_subcommand(1)->fallthrough()->footer(footer)->set_version_flag("--version",
                                                                                WIRECALL_VERSION);
    app_.add_flag("--json", it_.json, "Print JSON, one value on each line");
    app_.add_option("-d,--domain", it_.domain, "Default: WIRECALL_DOMAIN, or 0")->check(CLI::Range(0, 232));
    app_.add_flag("--ros", it_.ros,
                  "Follow ROS_DOMAIN_ID and the other variables of ROS 2, and take its topic names");
    add_looking();
    add_calling();
  }

  Exit parse_and_run(int argc, char** argv) try {
    app_.parse(argc, argv);
    return run(chosen_, it_);
  } catch (const CLI::Success& request) {
    app_.exit(request);
    return Exit::ok;
  } catch (const CLI::ParseError& error) {
    it_.json = std::any_of(argv, argv + argc, [](std::string_view word) { return word == "--json"; });
    return report_failure(it_, Exit::bad_input, std::string{error.what()} + "; see wirecall --help");
  }

 private:
  CLI::App& add(const char* name, Exit (*command)(const Options&), const char* purpose,
                const std::string& examples) {
    return *app_.add_subcommand(name, purpose)
                ->callback([this, command] { chosen_ = command; })
                ->footer("--json, --domain and --ros apply too.\n\nExamples:\n  " + examples);
  }

  static void add_seconds(CLI::App& to, const char* name, auto& value, const char* purpose) {
    const auto check = [](std::string text) {
      return CLI::Range(0.001, 1e9)(text).empty() ? "" : "give a number of seconds, such as 0.5";
    };
    to.add_option(name, value, purpose)->type_name("SECONDS")->check(check);
  }

  void add_types(CLI::App& to) {
    auto* const idl =
        to.add_option("--idl", it_.idl, "Take the types from this IDL, XML, XSD, .msg, .srv or .action file")
            ->check(CLI::Validator{CLI::ExistingFile}.description(""))
            ->type_name("FILE");
    to.add_option("-I", it_.include_dirs, "Where the files are that it includes")
        ->allow_extra_args(false)
        ->type_name("DIR")
        ->needs(idl);
  }

  void add_target(CLI::App& to) {
    to.add_option("--instance", it_.instance, "The one instance to go to");
    add_seconds(to, "--timeout", it_.timeout, "For finding the service, and then for each reply. Default: 5");
    add_types(to);
    to.add_option("--mapping", it_.mapping, "For a service that does not show its own")
        ->check(CLI::IsMember(
            std::vector<std::string>(detail::mapping_names.begin(), detail::mapping_names.end())));
  }

  void add_looking() {
    CLI::App& lister = add("list", &list, "Lists services, participants or topics",
                           "wirecall list\n  wirecall list topics --json\n  wirecall list --watch");
    lister.add_option("KIND", it_.kind, "Default: services")
        ->check(CLI::IsMember({"services", "participants", "topics"}));
    lister.add_flag("--watch", it_.watches, "Go on, and print what comes (+) and goes (-)");
    lister.add_flag("--all", it_.shows_all, "With the services of built-in methods");
    lister.add_flag("-q,--quiet", it_.is_quiet, "Only the names");
    add_seconds(lister, "--wait", it_.wait, "How long to listen first. Default: 0.5");

    CLI::App& describer =
        add("describe", &describe, "Shows a service's operations and types",
            "wirecall describe robot::RobotControl\n  wirecall describe /left --print-idl > left.idl");
    describer.add_option("SERVICE", it_.name)->required();
    describer.add_flag("-q,--quiet", it_.is_quiet, "Only the names of the operations")
        ->excludes(describer.add_flag("--print-idl", it_.prints_idl, "As IDL to generate a client from"));
    add_target(describer);

    CLI::App& explainer =
        add("why", &why, "Says why calls to a service, or the samples of a topic, do not arrive",
            "wirecall why robot::RobotControl\n  wirecall why /left --other-domains 1,2,3");
    explainer.add_option("SERVICE", it_.name, "Or a topic")->required();
    explainer
        .add_option("--other-domains", it_.other_domains,
                    "To look in, beside 0 and those in use on this host")
        ->delimiter(',')
        ->check(CLI::Range(0, 232));
    add_seconds(explainer, "--wait", it_.timeout, "How long to listen. Default: 2");

    CLI::App& echoer = add("echo", &echo, "Prints the samples of a topic as JSON",
                           "wirecall echo Square\n  wirecall echo --ros /chatter --count 1");
    echoer.add_option("TOPIC", it_.name)->required();
    echoer.add_option("-n,--count", it_.count, "End after so many samples")
        ->check(CLI::Range(1, 1 << 30).description(""));
    echoer.add_flag("--reliable", it_.is_reliable, "Miss none, though that may hold a writer up");
    add_seconds(echoer, "--timeout", it_.timeout,
                "For finding the topic, by default 5, and then for each sample");
    add_types(echoer);
    echoer.add_option("--type", it_.type, "Its scoped name in that file, if not the one announced")
        ->needs("--idl");
  }

  void add_calling() {
    CLI::App& caller = add("call", &call, "Calls an operation, and prints its result as JSON",
                           "wirecall call robot::RobotControl setSpeed '{\"speed\": 3}'\n"
                           "  wirecall call --ros /add_two_ints '{\"a\": 1, \"b\": 2}'");
    caller.add_option("SERVICE", it_.name)->required();
    caller.add_option("OPERATION", it_.operation, "Left out for a service that is a plain request and reply");
    caller.add_option("JSON", it_.arguments,
                      "The arguments by name, or - to read them from standard input. Default: {}");
    add_target(caller);

    CLI::App& pinger =
        add("ping", &ping, "Measures round trips to 'wirecall pong' or another service",
            "wirecall ping --size 16,1000,60000\n  wirecall ping robot::RobotControl --rate 100");
    pinger.add_option(
        "SERVICE", it_.name,
        "Default: pong. A service of an interface is sent calls of no operation, which it refuses");
    pinger.add_option("-n,--count", it_.count, "Calls of each size. Default: 1000")
        ->check(CLI::Range(1, 10'000'000).description(""));
    pinger.add_option("--size", it_.sizes, "Bytes each way, to a pong. Default: 16")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->check(CLI::Range(0, 8 << 20).description(""));
    pinger
        .add_option("--rate", it_.rate,
                    "Calls a second, each timed from when it was due. Default: back to back")
        ->check(CLI::Range(0.001, 1e7).description(""));
    add_target(pinger);

    CLI::App& ponger = add("pong", &pong, "Answers 'wirecall ping' until it is interrupted",
                           "wirecall pong\n  wirecall pong /left/pong");
    ponger.add_option("SERVICE", it_.name, "Default: pong");
  }

  CLI::App app_{"Finds, explores and calls DDS services.", "wirecall"};
  Options it_;
  Exit (*chosen_)(const Options&) = nullptr;
};

}  // namespace
}  // namespace wirecall::command

int main(int argc, char** argv) try {
  return static_cast<int>(wirecall::command::CommandLine{}.parse_and_run(argc, argv));
} catch (const std::exception& error) {
  std::fprintf(stderr, "wirecall: %s\n", error.what());
  return 1;
}
