// A content filter as readers and writers use it, and as discovery carries it.

#include <algorithm>

#include <fmt/core.h>

#include <wirecall/dds/detail/payload_filter.hpp>
#include <wirecall/dds/errors.hpp>
#include <wirecall/rtps/detail/log.hpp>
#include <wirecall/xtypes/detail/shape.hpp>

#include "condition.hpp"
#include "token.hpp"

namespace wirecall::detail {
namespace {

constexpr std::string_view filter_class = "DDSSQL";

class CompiledFilter final : public PayloadFilter {
 public:
  /// Throws `filter::Mistake`.
  CompiledFilter(ContentFilter source, const TypeSupport& type, const cdr::DecodeLimits& limits)
      : source_{std::move(source)},
        type_{type.share()},
        limits_{limits},
        model_{type.shape != nullptr ? model_of(*type.shape) : type.model()},
        query_{filter::parse(source_, *model_)} {}

  bool has_pattern() const { return query_.has_pattern; }
  bool may_read_other_values() const {
    return std::ranges::any_of(query_.fields, &filter::Field::may_be_replaced);
  }

  bool passes(cdr::Bytes payload) const override {
    if (const auto verdict = may_read_other_values() ? std::nullopt : judge(payload)) return *verdict;
    // Encoded again, the sample has exactly what the application would get.
    const std::shared_ptr<void> value = type_->make();
    if (type_->decode(payload, value.get(), limits_) != cdr::DecodeError::none) return true;
    try {
      return judge(type_->encode(value.get(), cdr::Representation::xcdr2).bytes()).value_or(true);
    } catch (const std::exception&) {
      return true;  // the default of a member that the writer lacks may be one that cannot be sent
    }
  }

  discovery::ContentFilterProperty property(const std::string& topic_name) const override {
    rtps::Buffer bytes;
    rtps::ByteWriter out{bytes, std::endian::little};
    const auto write_string = [&](std::string_view text) {
      out.write_string(text);
      out.align(4);
    };
    write_string(topic_name.substr(0, 240) + "_filtered");
    write_string(topic_name);
    write_string(filter_class);
    write_string(source_.expression);
    out.write(static_cast<std::uint32_t>(query_.parameters.size()));
    std::ranges::for_each(query_.parameters, write_string);
    return {{bytes.bytes().begin(), bytes.bytes().end()}};
  }

 private:
  std::optional<bool> judge(cdr::Bytes payload) const {
    values_.clear();
    for (const filter::Field& field : query_.fields) {
      const std::optional<filter::Scalar> value = field.read(payload);
      if (!value) return std::nullopt;
      values_.push_back(*value);
    }
    return is_true(query_.condition, values_);
  }

  ContentFilter source_;
  SharedSupport type_;
  cdr::DecodeLimits limits_;
  xtypes::SharedType model_;
  filter::Query query_;
  /// Kept so that a sample costs no allocation. The participant's lock guards it.
  mutable std::vector<filter::Scalar> values_;
};

bool has_definition(const TypeSupport& type) { return type.shape != nullptr || type.model() != nullptr; }

std::optional<ContentFilter> read_property(const discovery::ContentFilterProperty& property) {
  rtps::ByteReader in{property.bytes, property.order};
  const auto read_string = [&] {
    in.align(4);
    return std::string{in.read_string()};
  };
  read_string();  // the name of the filtered topic
  read_string();  // and that of the topic itself
  if (read_string() != filter_class) return std::nullopt;
  ContentFilter filter{read_string()};
  in.align(4);
  for (auto count = in.read<std::uint32_t>(); count > 0 && in.ok(); --count)
    filter.parameters.push_back(read_string());
  return in.ok() ? std::optional{std::move(filter)} : std::nullopt;
}

}  // namespace

std::unique_ptr<const PayloadFilter> compile(const ContentFilter& filter, const TypeSupport& type,
                                             const cdr::DecodeLimits& limits) try {
  if (filter.expression.empty()) return nullptr;
  if (!has_definition(type)) throw filter::Mistake{"the type's definition is not known; use another reader"};
  return std::make_unique<CompiledFilter>(filter, type, limits);
} catch (const filter::Mistake& mistake) {
  throw dds::core::InvalidArgumentError{
      fmt::format("the content filter of a reader of {} is wrong: {}", type.name, mistake.text)};
}

std::unique_ptr<const PayloadFilter> compile_announced(const discovery::ContentFilterProperty& property,
                                                       bool by_wirecall, const TypeSupport& type,
                                                       const cdr::DecodeLimits& limits) try {
  std::optional<ContentFilter> source = read_property(property);
  if (!source || !has_definition(type)) return nullptr;
  auto filter = std::make_unique<CompiledFilter>(std::move(*source), type, limits);
  // In the patterns of Fast DDS, `*` and `?` are wildcards too.
  if (filter->has_pattern() && !by_wirecall) return nullptr;
  return filter;
} catch (const filter::Mistake&) {
  return nullptr;
}

}  // namespace wirecall::detail
