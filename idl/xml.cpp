#include "xml.hpp"

#include <filesystem>
#include <sstream>

#include "annotations.hpp"
#include "source.hpp"

namespace wirecall::idl {

void set(Node node, std::string_view attribute, const std::string& value) {
  node.append_attribute(std::string{attribute}.c_str()).set_value(value.c_str());
}

void set(Node node, const AppliedMarks& marks) {
  for (const auto& [mark, value] : marks)
    set(node, mark->attribute, mark->takes == Mark::Takes::text ? printable(value) : value);
}

void set_element_marks(Node node, const Type& collection) {
  if (collection.element_try_construct != TryConstruct::discard)
    set(node, "elementTryConstruct", word_for(collection.element_try_construct));
  if (collection.has_external_elements) set(node, "elementExternal", "true");
}

std::string text_of(const pugi::xml_document& document) {
  std::ostringstream out;
  document.save(out, "  ");
  return out.str();
}

bool is_data(const Model::Entry& entry) { return entry.declaration->kind != Declaration::Kind::interface; }

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

std::vector<Node> elements_of(Node parent) {
  std::vector<Node> elements;
  std::ranges::copy_if(parent.begin(), parent.end(), std::back_inserter(elements),
                       [](Node it) { return it.type() == pugi::node_element; });
  return elements;
}

void Translation::read(const std::string& path, Node from, const std::function<void(Node)>& translate) {
  namespace fs = std::filesystem;
  const Position place = open_.empty() ? Position{} : position_of(from);
  const Nesting nesting{depth, place, "includes"};
  std::vector<std::string> folders = open_.empty() ? std::vector<std::string>{} : options_.include_dirs;
  folders.insert(folders.begin(), open_.empty() ? "" : fs::path{open_.back()->path}.parent_path().string());
  for (const std::string& folder : folders) {
    const std::string whole = (fs::path{folder} / path).lexically_normal().string();
    const auto bytes = options_.read(whole);
    if (!bytes) continue;
    if (open_.size() == 1) model_.includes.push_back(whole);
    if (!seen_.insert(whole).second) return;
    if (bytes->size() > limits::file_size)
      throw Error{place, fmt::format("{} is larger than {} MiB; split it", whole, limits::file_size >> 20)};

    const SourceFile& file = *open_.emplace_back(&model_.files.emplace_back(whole, decode_source(*bytes)));
    pugi::xml_document document;
    const auto result =
        document.load_buffer(file.text.data(), file.text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!result) {
      throw Error{{&file, std::min(static_cast<std::size_t>(result.offset), file.text.size())},
                  fmt::format("this is not XML ({}); mend it here", result.description())};
    }
    // Joined files have several roots.
    for (const Node root : elements_of(document)) translate(root);
    open_.pop_back();
    return;
  }
  throw Error{place, fmt::format("cannot read {}; check that it is a file, and the path", path)};
}

Position Translation::position_of(Node node) const {
  const auto offset = static_cast<std::size_t>(std::max<std::ptrdiff_t>(node.offset_debug(), 0));
  return {open_.back(), std::min(offset, open_.back()->text.size())};
}

void Translation::at(Node node) { origins_.push_back({idl_.size(), position_of(node), open_.size() == 1}); }

void Translation::refuse_element(Node node, std::string_view expected) const {
  refuse(node, fmt::format("<{}> is not supported here; write {}", node.name(), expected));
}

std::vector<Token> Translation::finish() {
  const SourceFile& file = model_.files.emplace_back("<translation>", std::move(idl_));
  std::vector<Token> tokens = tokenize(file, file.text);
  for (Token& token : tokens) {
    const auto next = std::ranges::upper_bound(origins_, token.position.offset, {}, &Origin::offset);
    if (next == origins_.begin()) continue;
    token.position = std::prev(next)->position;
    token.is_own = std::prev(next)->is_own;
  }
  return tokens;
}

std::string Translation::required(Node node, const char* attribute) const {
  if (!node.attribute(attribute))
    refuse(node, fmt::format("<{}> has no attribute '{}'; give it one", node.name(), attribute));
  return node.attribute(attribute).value();
}

std::string Translation::name(Node node, std::string_view text, std::string_view separator) const {
  std::string idl = text.starts_with("::") ? "::" : "";
  for (std::size_t start = idl.size(), end = 0; end != text.size(); start = end + separator.size()) {
    end = std::min(text.find(separator, start), text.size());
    const std::string_view part = text.substr(start, end - start);
    if (!is_identifier(part)) break;
    idl.append("_").append(part);
    if (end == text.size()) return idl;
    idl += "::";
  }
  refuse(node, fmt::format("'{}' is no name; use letters, digits and underscores", text));
}

std::string Translation::name_of(Node node) const {
  return name(node, required(node, "name"), std::string_view{"\0", 1});
}

std::string Translation::expression(Node node, std::string_view text) const {
  const SourceFile file{open_.back()->path, std::string{text}};
  int open = 0;
  const auto is_allowed = [&](const Token& token) {
    open += static_cast<int>(token.is("(")) - static_cast<int>(token.is(")"));
    const bool is_operator =
        token.is("::") || std::string_view{"()+-*/%|&^~"}.find(token.text) != std::string_view::npos;
    return open >= 0 && token.kind != Token::Kind::invalid &&
           (token.kind != Token::Kind::symbol || is_operator) && token.comments_before.empty() &&
           token.comments_after.empty();
  };
  try {
    const std::vector<Token> tokens = tokenize(file, file.text);
    if (tokens.size() > 1 && std::ranges::all_of(tokens, is_allowed) && open == 0) return file.text;
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): its position is not in the document
  }
  refuse(node, fmt::format("'{}' is no value; give a number, a literal or the name of a constant", text));
}

std::string Translation::value(Node node, std::string_view text, std::string_view type) const {
  const bool is_quoted = text.size() > 1 && (text.back() == '"' || text.back() == '\'') &&
                         (text.front() == text.back() || text.front() == 'L');
  if (type.ends_with("string") && !is_quoted) return idl_literal(std::string{text});
  std::string_view rest = text;
  if (type.find("char") != std::string_view::npos && !rest.empty()) {
    if (const char32_t code = take_utf8(rest); rest.empty()) return idl_literal(Character{code});
  }
  if (text == "true" || text == "false") return idl_literal(text == "true");
  return expression(node, text);
}

bool Translation::is_true(Node node, const char* attribute) const {
  const std::string text = lower_case(node.attribute(attribute).as_string("false"));
  if (text != "true" && text != "1" && text != "false" && text != "0")
    refuse(node, fmt::format("{} is '{}'; give true or false", attribute, text));
  return text == "true" || text == "1";
}

void Translation::add_marks(Node node, std::string_view others, std::string_view type) {
  const auto is_no_mark = [&](std::string_view key) {
    return key == "xmlns" || key != local_name(key) || is_for_other_compilers(key_of(key)) ||
           key == "visibility" || key == "typeModifier" ||
           others.find(fmt::format(" {} ", key)) != std::string_view::npos;
  };
  for (const pugi::xml_attribute attribute : node.attributes()) {
    if (!is_no_mark(attribute.name())) add_mark(node, attribute, type);
  }
}

void Translation::add_mark(Node node, pugi::xml_attribute attribute, std::string_view type) {
  const std::string_view key = attribute.name();
  if (key == "topLevel") return add(is_true(node, attribute.name()) ? "@top_level" : "@top_level(FALSE)");
  const Mark* const mark = mark_for_attribute(key);
  if (mark == nullptr)
    refuse(node,
           fmt::format("<{}> has no attribute '{}'; check its spelling, or remove it", node.name(), key));
  if (node.attribute(attribute.name()) != attribute)
    refuse(node, fmt::format("'{}' is given twice; keep one", key));
  std::string text = attribute.value();
  if (mark->takes == Mark::Takes::nothing && !is_true(node, attribute.name())) return;
  if (mark->takes == Mark::Takes::word && !is_identifier(text))
    refuse(node, fmt::format("'{}' is no value of {}; give a word", text, key));
  // The parser looks into a string for the list of a collection, and takes it as it is for any other type.
  if (mark->takes == Mark::Takes::expression)
    text = text.starts_with('{') ? idl_literal(text) : value(node, text, key == "default" ? type : "");
  add(as_annotation(*mark, text));
}

std::string Translation::element_marks(Node node) const {
  const std::string action = node.attribute("elementTryConstruct").value();
  if (!action.empty() && !is_identifier(action))
    refuse(node,
           fmt::format("'{}' is no value of elementTryConstruct; give discard, use_default or trim", action));
  return (action.empty() ? "" : "@try_construct(" + action + ") ") +
         (is_true(node, "elementExternal") ? "@external " : "");
}

std::vector<Token> translate(const std::string& path, const Options& options, Model& model) {
  Translation translation{options, model};
  translation.read(path, {}, [&](Node root) {
    (form_of(path) == Form::xsd ? translate_xsd : translate_xml)(translation, root);
  });
  return translation.finish();
}

}  // namespace wirecall::idl
