#pragma once

#include <map>
#include <string>
#include <vector>

#include <wirecall/cdr/description.hpp>

// What the methods under "name#builtin" return. More members may be added.
namespace wirecall::builtin {

struct Operation {
  std::string name;
  /// As in IDL.
  std::string signature;
  std::string doc;
  /// By the parameters' names.
  std::map<std::string, std::string> parameter_docs;
  /// Arguments for a call, in JSON.
  std::string sample;

  friend constexpr auto describe(Type<Operation>) {
    return structure("wirecall::builtin::Operation", member("name", &Operation::name),
                     member("signature", &Operation::signature), member("doc", &Operation::doc),
                     member("parameter_docs", &Operation::parameter_docs),
                     member("sample", &Operation::sample))
        .appendable();
  }
};

struct Description {
  std::vector<std::string> interfaces;
  std::vector<Operation> operations;
  /// IDL that declares the next two, and all that they use.
  std::string types;
  std::string request_type;
  std::string reply_type;

  friend constexpr auto describe(Type<Description>) {
    return structure("wirecall::builtin::Description", member("interfaces", &Description::interfaces),
                     member("operations", &Description::operations), member("types", &Description::types),
                     member("request_type", &Description::request_type),
                     member("reply_type", &Description::reply_type))
        .appendable();
  }
};

struct Status {
  bool is_running = false;
  /// The participant's `Counters`, by names such as "requests.handled".
  std::map<std::string, std::uint64_t> counters;

  friend constexpr auto describe(Type<Status>) {
    return structure("wirecall::builtin::Status", member("is_running", &Status::is_running),
                     member("counters", &Status::counters))
        .appendable();
  }
};

/// The names of the topics that the participant has writers and readers of.
struct Topics {
  std::vector<std::string> written;
  std::vector<std::string> read;

  friend constexpr auto describe(Type<Topics>) {
    return structure("wirecall::builtin::Topics", member("written", &Topics::written),
                     member("read", &Topics::read))
        .appendable();
  }
};

struct Property {
  std::string name;
  /// As in IDL.
  std::string type;
  std::string doc;
  bool is_writable = false;
  /// As text.
  std::string value;

  friend constexpr auto describe(Type<Property>) {
    return structure("wirecall::builtin::Property", member("name", &Property::name),
                     member("type", &Property::type), member("doc", &Property::doc),
                     member("is_writable", &Property::is_writable), member("value", &Property::value))
        .appendable();
  }
};

}  // namespace wirecall::builtin
