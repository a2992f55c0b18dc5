#pragma once

#include <wirecall/cdr/detail/local.hpp>
#include <wirecall/dds/detail/type_support.hpp>
#include <wirecall/rpc/detail/choice.hpp>
#include <wirecall/rpc/headers.hpp>

// The Request and the Reply that an interface implies (DDS-RPC 7.5.1) hold the In or the Result of one
// operation among many. A call never makes such a struct, since its code and its cost would grow with the
// number of operations. The library writes and reads what is around the one part, by a table.
namespace wirecall::detail {

/// An In or a Result, with its C++ type erased.
struct PartType {
  std::size_t size;
  /// The fewest bytes on the wire.
  std::size_t min_size;
  void (*construct)(void* place);
  void (*destroy)(void* value);
  void (*write)(cdr::detail::Encoder& out, const void* value);
  void (*read)(cdr::detail::Decoder& in, void* value, bool is_whole);
};

template <class T>
struct PartFunctions {
  static void construct(void* place) { ::new (place) T; }
  static void destroy(void* value) { static_cast<T*>(value)->~T(); }
  static void write(cdr::detail::Encoder& out, const void* value) {
    cdr::detail::Codec<T>::write(out, *static_cast<const T*>(value), {});
  }
  static void read(cdr::detail::Decoder& in, void* value, [[maybe_unused]] bool is_whole) {
    if constexpr (choice::is_union<T>) {
      cdr::detail::Codec<T>::read(in, *static_cast<T*>(value), {});
    } else {
      cdr::detail::Codec<T>::read(in, *static_cast<T*>(value), {}, is_whole);
    }
  }
};

template <class T>
inline constexpr PartType part_type{sizeof(T),
                                    cdr::detail::Codec<T>::min_size,
                                    &PartFunctions<T>::construct,
                                    &PartFunctions<T>::destroy,
                                    &PartFunctions<T>::write,
                                    &PartFunctions<T>::read};

/// Memory for the In of whichever operation a request turns out to be for.
class PartSlot {
 public:
  PartSlot() {}  // NOLINT(modernize-use-equals-default): with a defaulted one, `PartSlot{}` would clear it
  PartSlot(const PartSlot&) = delete;
  PartSlot& operator=(const PartSlot&) = delete;
  ~PartSlot();

  /// Once.
  void* emplace(const PartType& type);

 private:
  const PartType* type_ = nullptr;
  void* value_ = nullptr;
  cdr::detail::Scratch large_;
  alignas(std::max_align_t) std::array<std::byte, cdr::detail::largest_on_stack> small_;
};

/// A request or a reply.
struct Message {
  static constexpr std::size_t none = ~std::size_t{0};

  /// Counted among the interface's operations. Reading sets it to that of the first part that is there, or
  /// else leaves the one that a reply is expected to have.
  std::size_t operation = none;
  /// Its In or its Result. For reading, this or `slot` is where it goes.
  void* part = nullptr;
  PartSlot* slot = nullptr;
  /// How many operations were found when it was read. Of a reply only the expected one counts.
  std::size_t found = 0;
  /// What an Enhanced reply has in place of a Result (DDS-RPC 7.5.1.2.5).
  std::optional<dds::rpc::RemoteExceptionCode_t> failure{};
  /// From the header of a Basic request.
  std::string instance_name{};
};

/// A wire type whose values are `Message`s.
class MessageType : public TypeSupport {
 public:
  struct Table {
    std::string_view name;
    const xtypes::Shape* shape;
    /// One for each operation, and in an Enhanced reply one more for its failure.
    std::span<const cdr::detail::MemberInfo> members;
    /// One for each operation.
    std::span<const PartType* const> parts;
  };

  std::string_view operation_name(std::size_t operation) const { return table_.members[operation].name; }

  std::shared_ptr<void> make() const override;
  void reset(void* value) const override;

 protected:
  constexpr MessageType(const Table& table, cdr::Representation usual) : table_{table} {
    name = table.name;
    shape = table.shape;
    default_representation = usual;
    has_struct = false;
  }
  ~MessageType() = default;

  /// Where the part of that operation is to be read to. Null if it is not wanted.
  void* place_for(Message& message, std::size_t operation) const;

  Table table_;
};

/// A mutable struct with an optional member for each operation (DDS-RPC 7.5.1.2).
class EnhancedMessageType final : public MessageType {
 public:
  constexpr explicit EnhancedMessageType(const Table& table)
      : MessageType{table, cdr::Representation::xcdr2} {}

  cdr::Buffer encode(const void* value, cdr::Representation representation) const override;
  cdr::DecodeError decode(cdr::Bytes payload, void* value, const cdr::DecodeLimits& limits) const override;
};

/// A header and a union with a branch for each operation (DDS-RPC 7.5.1.1).
class BasicMessageType final : public MessageType {
 public:
  /// Branch 0 of the `labels` is the union's default, which is no operation.
  constexpr BasicMessageType(const Table& table, cdr::Representation usual, bool is_request,
                             std::span<const cdr::detail::Label> labels)
      : MessageType{table, usual}, is_request_{is_request}, labels_{labels} {}

  cdr::Buffer encode(const void* value, cdr::Representation representation) const override;
  cdr::DecodeError decode(cdr::Bytes payload, void* value, const cdr::DecodeLimits& limits) const override;

 private:
  bool is_request_;
  std::span<const cdr::detail::Label> labels_;
};

}  // namespace wirecall::detail
