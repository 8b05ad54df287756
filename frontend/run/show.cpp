// Values as OCaml expressions.
#include <fmt/format.h>

#include "backend/vectors.hpp"
#include "frontend/run/value.hpp"

namespace verify::frontend {
namespace {

using Kind = Value::Kind;

std::string escaped(std::int64_t code, char quote) {
  if (code == quote || code == '\\') return {'\\', static_cast<char>(code)};
  if (code == '\n' || code == '\t') return code == '\n' ? "\\n" : "\\t";
  return code >= ' ' && code < 127 ? std::string(1, static_cast<char>(code)) : fmt::format("\\{:03}", code);
}

bool is_cons(const Constructor* constructor) { return constructor->name == "::"; }

class Shower {
 public:
  Shower(Grounds& grounds, std::size_t limit) : grounds_(grounds), limit_(limit) {}

  std::string run(Value value, bool is_argument) && {
    show(value, is_argument);
    return std::move(text_);
  }

 private:
  void list(std::span<const Value> values, const char* open, const char* separator, const char* close,
            const Constructor* record = nullptr) {
    text_ += open;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (i > 0) text_ += separator;
      if (text_.size() > limit_) {
        text_ += "...";
        break;
      }
      if (record != nullptr) text_ += (i == 0 ? record->qualifier : "") + record->labels[i] + " = ";
      show(values[i], *separator == ' ' || values[i].kind == Kind::Function);
    }
    text_ += close;
  }

  void show_constructed(const Block* block, bool is_argument) {
    const Constructor* constructor = block->constructor;
    if (!constructor->labels.empty()) return list(block->fields, "{", "; ", "}", constructor);
    if (is_cons(constructor)) {
      std::vector<Value> elements;
      for (; is_cons(block->constructor) && elements.size() <= limit_; block = block->fields[1].block)
        elements.push_back(block->fields[0]);
      return list(elements, "[", "; ", "]");
    }
    const bool is_wrapped = is_argument && !block->fields.empty();
    text_ += (is_wrapped ? "(" : "") + constructor->qualifier + constructor->name;
    if (block->fields.size() == 1) list(block->fields, " ", " ", "");
    if (block->fields.size() > 1) list(block->fields, " (", ", ", ")");
    text_ += is_wrapped ? ")" : "";
  }

  void show_function(const Closure& closure, bool is_argument) {
    const Binder* name = closure.function != nullptr ? closure.function->binder : closure.primitive;
    const bool is_source = closure.arbitrary != nullptr && limit_ == SIZE_MAX;
    const bool is_wrapped = is_argument && (is_source || (name != nullptr && !closure.given.empty()));
    text_ += is_wrapped ? "(" : "";
    text_ += is_source         ? drawing_expression(closure.arbitrary, grounds_)
             : name != nullptr ? name->qualified_name()
                               : "<fun>";
    if (name != nullptr && !closure.given.empty()) list(closure.given, " ", " ", "");
    text_ += is_wrapped ? ")" : "";
  }

  void show(Value value, bool is_argument) {
    switch (value.kind) {
      case Kind::Integer:
        text_ += value.number < 0 && is_argument ? fmt::format("({})", value.number)
                                                 : std::to_string(value.number);
        return;
      case Kind::Character: text_ += "'" + escaped(value.number, '\'') + "'"; return;
      case Kind::String: {
        const std::span<Value> letters = value.block->fields;
        text_ += '"';
        for (const Value letter : letters.first(std::min(letters.size(), limit_)))
          text_ += escaped(letter.number, '"');
        text_ += letters.size() > limit_ ? "\"..." : "\"";
        return;
      }
      case Kind::Array: return list(value.block->fields, "[|", "; ", "|]");
      case Kind::Tuple: return list(value.block->fields, "(", ", ", ")");
      case Kind::Constructed: return show_constructed(value.block, is_argument);
      case Kind::Function: return show_function(*value.closure, is_argument);
    }
  }

  Grounds& grounds_;
  std::size_t limit_;
  std::string text_;
};

/// Mirrors Tape::draw: parts are drawn in order, and a variant starts with its constructor's number.
class DrawingWriter {
 public:
  explicit DrawingWriter(Grounds& grounds) : grounds_(grounds) {}

  std::string run(const Ground* type) && {
    const std::string body = expression(type);
    return helpers_.empty() ? body : fmt::format("let rec {} in {}", fmt::join(helpers_, " and "), body);
  }

 private:
  std::string built(const std::vector<const Ground*>& parts, const Constructor* constructor) {
    std::string lets;
    std::vector<std::string> names;
    const bool is_record = constructor != nullptr && !constructor->labels.empty();
    for (std::size_t i = 0; i < parts.size(); ++i) {
      lets += fmt::format("let x{} = {} in ", i, expression(parts[i]));
      names.push_back(
          fmt::format("{}x{}", is_record ? constructor->qualifier + constructor->labels[i] + " = " : "", i));
    }
    if (is_record) return fmt::format("({}{{{}}})", lets, fmt::join(names, "; "));
    const std::string name = constructor == nullptr ? ""
                             : is_cons(constructor) ? "(::) "
                                                    : constructor->qualifier + constructor->name + " ";
    return parts.empty() ? name : fmt::format("({}{}({}))", lets, name, fmt::join(names, ", "));
  }

  std::string expression(const Ground* type) {
    using enum TypeDefinition::Kind;
    if (type->is_arrow()) return "fun _ -> " + expression(type->parts[1]);
    if (type->definition == nullptr) return built(type->parts, nullptr);
    switch (type->definition->kind) {
      case Integer: return "read_int ()";
      case Boolean: return "Random.bool ()";
      case Unit: return "()";
      case Character: return "Char.chr (read_int ())";
      case String:
        return "(let rec text s = if read_int () = 0 then s else text (s ^ String.make 1 (Char.chr (read_int "
               "()))) in text \"\")";
      case Array: return "Array.init (read_int ()) (fun _ -> " + expression(type->parts[0]) + ")";
      default: break;
    }
    const auto [found, is_new] = known_.try_emplace(type, helpers_.size());
    std::string call = fmt::format("any{} ()", found->second);
    if (!is_new) return call;
    helpers_.emplace_back();
    const auto& constructors = type->definition->constructors;
    std::string body = type->is(Record) ? "" : "match read_int () with";
    for (const Constructor& each : constructors) {
      if (!type->is(Record))
        body += fmt::format(" | {} -> ", &each == &constructors.back() ? "_" : std::to_string(each.index));
      body += built(grounds_.fields(type, each), &each);
    }
    helpers_[found->second] = fmt::format("{} = ({})", call, body);
    return call;
  }

  Grounds& grounds_;
  std::map<const Ground*, std::size_t> known_;
  std::vector<std::string> helpers_;
};

}  // namespace

std::string show(Value value, Grounds& grounds, bool is_argument, std::size_t limit) {
  return Shower(grounds, limit).run(value, is_argument);
}

std::string drawing_expression(const Ground* type, Grounds& grounds) {
  return DrawingWriter(grounds).run(type);
}

std::string quoted_string(std::string_view bytes) {
  std::string text = "\"";
  for (const unsigned char letter : bytes) text += escaped(letter, '"');
  return text + "\"";
}

}  // namespace verify::frontend
