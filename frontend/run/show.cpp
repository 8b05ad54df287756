// Values as OCaml expressions.
#include <fmt/format.h>

#include <cmath>

#include "frontend/run/code.hpp"

namespace verify::frontend {
namespace {

using Kind = Value::Kind;

std::string escaped(std::int64_t code, char quote) {
  if (code == quote || code == '\\') return {'\\', static_cast<char>(code)};
  const std::size_t control = std::string_view("\n\t\r\b").find(static_cast<char>(code));
  if (control != std::string_view::npos) return {'\\', "ntrb"[control]};
  return code >= ' ' && code < 127 ? std::string(1, static_cast<char>(code)) : fmt::format("\\{:03}", code);
}

std::string float_text(double real) {
  if (std::isnan(real)) return "nan";
  if (std::isinf(real)) return real > 0 ? "infinity" : "neg_infinity";
  const std::string text = fmt::format("{}", real);
  return text.find_first_of(".e") == std::string::npos ? text + "." : text;
}

bool is_cons(Value value) {
  return value.kind == Kind::Constructed && value.block->constructor->name == "::";
}

/// The library's private types have names that start with an underscore.
bool is_hidden(const Constructor& constructor) {
  const TypeDefinition* owner = constructor.owner;
  return owner != nullptr &&
         (owner->is_opaque || (owner->name.starts_with('_') && !owner->qualifier.empty()));
}

std::string name_of(const Constructor& constructor) {
  if (constructor.name == "[]") return constructor.name;
  return (constructor.kind == Constructor::Kind::Tag ? "`" : constructor.qualifier) + constructor.name;
}

class Shower {
 public:
  explicit Shower(std::size_t limit) : limit_(limit) {}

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
      if (record != nullptr)
        text_ += (i == 0 && !record->owner->is_inline ? record->qualifier : "") + record->labels[i] + " = ";
      show(values[i], *separator == ' ' || values[i].kind == Kind::Function);
    }
    text_ += close;
  }

  void show_constructed(Value value, bool is_argument) {
    const Constructor& constructor = *value.block->constructor;
    const std::span<const Value> fields = value.block->values();
    if (is_hidden(constructor)) {
      text_ += "<abstr>";
    } else if (constructor.kind == Constructor::Kind::Record) {
      list(fields, "{", "; ", "}", &constructor);
    } else if (is_cons(value) && fields.size() == 2) {
      std::vector<Value> elements;
      for (; is_cons(value) && elements.size() <= limit_; value = value.block->fields()[1])
        elements.push_back(value.block->fields()[0]);
      list(elements, "[", "; ", "]");
    } else {
      const bool is_wrapped = is_argument && !fields.empty();
      text_ += (is_wrapped ? "(" : "") + name_of(constructor);
      // The place of a failed assertion or match is shown beside it.
      const bool is_located = value.kind == Kind::Exception && value.block->mark != 0;
      if (fields.size() == 1 && !is_located) list(fields, " ", " ", "");
      if (fields.size() > 1 && !is_located) list(fields, " (", ", ", ")");
      text_ += is_wrapped ? ")" : "";
    }
  }

  void show_function(Value function, bool is_argument) {
    std::span<const Value> given;
    if (function.block->code->arity == kPartial) {
      given = function.block->values().subspan(1);
      function = function.block->fields()[0];
    }
    const Binder* name = function.block->code->name;
    if (name == nullptr || name->name.empty() ||
        (name->in_library && !name->takes_site && name->arity == 0)) {
      text_ += "<fun>";
      return;
    }
    const bool is_wrapped = is_argument && !given.empty();
    text_ += (is_wrapped ? "(" : "") + name->qualified_name();
    if (!given.empty()) list(given, " ", " ", is_wrapped ? ")" : "");
  }

  void show_number(const std::string& digits, bool is_argument) {
    text_ += is_argument && digits[0] == '-' ? "(" + digits + ")" : digits;
  }

  void show_text(Value value, bool is_argument) {
    const std::string_view bytes = value.block->text();
    const std::string literal = quoted_string(bytes.substr(0, limit_)) + (bytes.size() > limit_ ? "..." : "");
    text_ += value.kind == Kind::String ? literal
             : is_argument              ? "(Bytes.of_string " + literal + ")"
                                        : "Bytes.of_string " + literal;
  }

  void show(Value value, bool is_argument) {
    switch (value.kind) {
      case Kind::Integer: return show_number(std::to_string(value.number), is_argument);
      case Kind::Int32: return show_number(std::to_string(value.number) + "l", is_argument);
      case Kind::Int64: return show_number(std::to_string(value.number) + "L", is_argument);
      case Kind::Nativeint: return show_number(std::to_string(value.number) + "n", is_argument);
      case Kind::Float: return show_number(float_text(value.real), is_argument);
      case Kind::Character: text_ += "'" + escaped(value.number, '\'') + "'"; return;
      case Kind::Blank: text_ += "_"; return;
      case Kind::String:
      case Kind::Bytes: return show_text(value, is_argument);
      case Kind::Array: return list(value.block->values(), "[|", "; ", "|]");
      case Kind::Tuple: return list(value.block->values(), "(", ", ", ")");
      case Kind::Constant:
        text_ += is_hidden(*value.constructor) ? "<abstr>" : name_of(*value.constructor);
        return;
      case Kind::Constructed:
      case Kind::Exception:
      case Kind::Function:
        // A recursive value that is still being built has nothing to show.
        if (value.block->constructor == nullptr) return show(Value::blank(), false);
        return value.kind == Kind::Function ? show_function(value, is_argument)
                                            : show_constructed(value, is_argument);
    }
  }

  std::size_t limit_;
  std::string text_;
};

}  // namespace

std::string show(Value value, bool is_argument, std::size_t limit) {
  return Shower(limit).run(value, is_argument);
}

std::string exception_name(Value exception) { return name_of(*exception.block->constructor); }

std::string quoted_string(std::string_view bytes) {
  std::string text = "\"";
  for (const unsigned char letter : bytes) text += escaped(letter, '"');
  return text + "\"";
}

std::string label_prefix(const Label& label) {
  return label.kind == Label::Kind::None ? ""
                                         : (label.kind == Label::Kind::Named ? "~" : "?") + label.name + ":";
}

}  // namespace verify::frontend
