#pragma once

#include <wirecall/dds/detail/type_support_for.hpp>
#include <wirecall/rpc/detail/interface.hpp>
#include <wirecall/rpc/headers.hpp>

namespace wirecall::detail {

template <class T, class Header>
concept HasHeader = std::same_as<decltype(T::header), Header>;

/// A request type and a reply type, with their C++ types erased.
struct ServiceTypes {
  const TypeSupport& request;
  const TypeSupport& reply;
  /// What the two types' own annotations say.
  generated::Interface annotations{};
  /// Their hashes, if they were generated for ROS 2.
  std::string_view request_hash{};
  std::string_view reply_hash{};
  /// Set if the reply type has a member for a remote exception.
  cdr::Buffer (*encode_failure)(const TypeSupport& reply, dds::rpc::RemoteExceptionCode_t,
                                cdr::Representation) = nullptr;

  // Set if the types have the Basic mapping's headers.
  std::string (*instance_name_of)(const void* request) = nullptr;
  std::shared_ptr<void> (*copy_with_instance_name)(const void* request, const std::string& name) = nullptr;

  bool have_headers() const { return instance_name_of != nullptr; }
};

/// In the library of dynamic types.
std::shared_ptr<const ServiceTypes> service_types_of(const DynamicType& request, const DynamicType& reply);

/// The library reads and fills in a header where it lies in the payload, without knowing the rest of the
/// type.
template <class T>
constexpr bool begins_with_header() {
  return cdr::detail::is_first_member<T>(&T::header) &&
         cdr::extensibility_of<T> != cdr::Extensibility::mutable_;
}

template <class TReq, class TRep>
constexpr ServiceTypes make_service_types() {
  constexpr bool basic = HasHeader<TReq, dds::rpc::RequestHeader>;
  static_assert(
      basic == HasHeader<TRep, dds::rpc::ReplyHeader>,
      "wirecall: either the request has a RequestHeader and the reply a ReplyHeader, each named 'header', "
      "or neither has (DDS-RPC 7.3.1.4)");

  ServiceTypes types{type_support_for<TReq>, type_support_for<TRep>};
  if constexpr (requires { wirecall_topics(Type<TReq>{}); })
    types.annotations.topics.request = wirecall_topics(Type<TReq>{}).request;
  if constexpr (requires { wirecall_topics(Type<TRep>{}); })
    types.annotations.topics.reply = wirecall_topics(Type<TRep>{}).reply;
  if constexpr (requires { wirecall_ros2_hash(Type<TReq>{}), wirecall_ros2_hash(Type<TRep>{}); }) {
    types.annotations.mapping = Mapping::ros2;
    types.request_hash = wirecall_ros2_hash(Type<TReq>{});
    types.reply_hash = wirecall_ros2_hash(Type<TRep>{});
  }
  if constexpr (basic) {
    static_assert(
        begins_with_header<TReq>() && begins_with_header<TRep>(),
        "wirecall: 'header' must be the first member in the description of a final or appendable struct");
    types.instance_name_of = [](const void* request) {
      return static_cast<const TReq*>(request)->header.instanceName;
    };
    types.copy_with_instance_name = [](const void* request,
                                       const std::string& name) -> std::shared_ptr<void> {
      auto copy = std::make_shared<TReq>(*static_cast<const TReq*>(request));
      copy->header.instanceName = name;
      return copy;
    };
  }
  return types;
}

template <class TReq, class TRep>
inline constexpr ServiceTypes service_types_for = make_service_types<TReq, TRep>();

}  // namespace wirecall::detail
