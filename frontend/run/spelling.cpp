// The caller's values, calls and projections as OCaml that compiles after the program's last line.
#include <fmt/format.h>

#include <cmath>

#include "backend/vectors.hpp"
#include "frontend/run/driver.hpp"

namespace verify::frontend {
namespace {

using enum Domain::Kind;

bool is_inline_record(const Domain& domain) {
  return domain.kind == Record && domain.choices[0].constructor->owner->is_inline;
}

std::string name_of(const Domain::Choice& choice) {
  const Constructor& constructor = *choice.constructor;
  if (constructor.kind == Constructor::Kind::Tag) return "`" + constructor.name;
  return choice.qualifier + (constructor.name == "::" ? "(::)" : constructor.name);
}

bool is_list(const Domain& domain) {
  return domain.choices.size() == 2 && domain.choices[0].constructor->name == "[]" &&
         domain.choices[1].constructor->name == "::" && domain.choices[1].qualifier.empty() &&
         domain.choices[1].fields.size() == 2 && domain.choices[1].fields[1] == &domain;
}

/// `_, x, _`
std::string picking(std::size_t position, std::size_t count) {
  std::vector<std::string> parts(count, "_");
  parts[position] = "part";
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace

const Domain::Choice* Driver::choice_of(Value value, const Domain& domain) {
  if (!value.is_variant() && value.kind != Value::Kind::Exception) return nullptr;
  if (domain.kind == Record) return domain.choices.data();
  const Constructor& constructor =
      value.kind == Value::Kind::Constant ? *value.constructor : *value.block->constructor;
  for (const Domain::Choice& choice : domain.choices) {
    if (constructor.kind == Constructor::Kind::Extension
            ? choice.constructor->extension == constructor.extension
            : choice.constructor->index == constructor.index)
      return &choice;
  }
  return nullptr;
}

/// A name that ends in a dot is a module's.
bool Driver::is_shadowed(std::string_view name) const {
  return !program_.is_library && std::ranges::any_of(program_.binders, [&](const Binder& binder) {
    return !binder.in_library && binder.is_global &&
           (binder.name == name || binder.qualifier.starts_with(name));
  });
}

std::string Driver::spell(Value value, const Domain& domain, std::size_t& next) {
  return is_held(domain) ? std::move(texts_[next++]) : spell_fresh(value, domain, next);
}

std::vector<std::string> Driver::spell_all(std::span<const Value> values,
                                           const std::vector<const Domain*>& domains, std::size_t& next) {
  std::vector<std::string> texts(values.size());
  for (std::size_t done = 0; done < values.size(); ++done) {
    const std::size_t i = is_backward_ ? values.size() - 1 - done : done;
    texts[i] = spell(values[i], *domains[std::min(i, domains.size() - 1)], next);
  }
  return texts;
}

std::string Driver::spell_constructed(Value value, const Domain& domain, std::size_t& next) {
  if (is_list(domain)) {
    std::vector<Value> elements;
    for (; value.kind == Value::Kind::Constructed; value = value.block->fields()[1])
      elements.push_back(value.block->fields()[0]);
    return fmt::format("[{}]", fmt::join(spell_all(elements, {domain.choices[1].fields[0]}, next), "; "));
  }
  const Domain::Choice& choice = *choice_of(value, domain);
  if (choice.fields.empty()) return name_of(choice);
  std::vector<std::string> fields = spell_all(value.block->values(), choice.fields, next);
  if (domain.kind == Variant) {
    return fields.size() == 1 ? name_of(choice) + " " + Script::argument(fields[0])
                              : fmt::format("{} ({})", name_of(choice), fmt::join(fields, ", "));
  }
  for (std::size_t i = 0; i < fields.size(); ++i) fields[i].insert(0, choice.constructor->labels[i] + " = ");
  return fmt::format("{{{}{}}}", is_inline_record(domain) ? "" : choice.qualifier, fmt::join(fields, "; "));
}

std::string Driver::spell_fresh(Value value, const Domain& domain, std::size_t& next) {
  switch (domain.kind) {
    case Tuple:
      return fmt::format("({})", fmt::join(spell_all(value.block->values(), domain.parts, next), ", "));
    case Array:
      return fmt::format("[|{}|]", fmt::join(spell_all(value.block->values(), domain.parts, next), "; "));
    case Record:
    case Variant: return spell_constructed(value, domain, next);
    case Function:
    case Sampled:
    case Abstract: return std::move(texts_[next++]);
    default: break;
  }
  const std::string text = show(value, false, SIZE_MAX);
  const bool is_hidden = domain.kind == Bytes
                             ? !program_.is_library
                             : domain.kind == Float && !std::isfinite(value.real) && is_shadowed(text);
  return is_hidden ? "Stdlib." + text : text;
}

std::string Driver::spell_call(std::string function, const Domain& domain, std::size_t first,
                               const std::vector<std::string>& arguments) {
  const auto label = [&](std::size_t i) {
    return first + i < domain.labels.size() ? domain.labels[first + i] : Label();
  };
  std::size_t last_plain = 0;
  for (std::size_t i = 0; i < arguments.size(); ++i)
    last_plain = label(i).kind == Label::Kind::None ? i : last_plain;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    // An argument with no label leaves out the optional ones before it.
    if (label(i).kind == Label::Kind::Optional && i < last_plain && arguments[i] == "None") continue;
    const bool is_given = label(i).kind == Label::Kind::Optional && arguments[i].starts_with("Some ");
    function += is_given ? " ~" + label(i).name + ":" + arguments[i].substr(std::string_view("Some ").size())
                         : " " + label_prefix(label(i)) + Script::argument(arguments[i]);
  }
  return function;
}

/// Of an inline record, `inner` is the field.
std::string Driver::spell_part(const std::string& whole, const Domain& domain, const Domain::Choice* choice,
                               std::size_t position, std::size_t inner) {
  const std::string enclosed = Script::argument(whole);
  if (domain.kind == Array) return fmt::format("Stdlib.Array.get {} {}", enclosed, position);
  if (domain.kind == Record)
    return enclosed + "." + choice->qualifier + choice->constructor->labels[position];
  if (domain.kind == Tuple) {
    return domain.parts.size() == 2
               ? (position == 0 ? "fst " : "snd ") + enclosed
               : fmt::format("(let {} = {} in part)", picking(position, domain.parts.size()), whole);
  }
  const std::string name = name_of(*choice);
  if (is_list(domain)) return (position == 0 ? "Stdlib.List.hd " : "Stdlib.List.tl ") + enclosed;
  if (name == "Some" && domain.choices[0].constructor->name == "None") return "Option.get " + enclosed;
  const Domain& field = *choice->fields[position];
  const std::string pattern =
      is_inline_record(field)      ? "{" + field.choices[0].constructor->labels[inner] + " = part; _}"
      : choice->fields.size() == 1 ? "part"
                                   : "(" + picking(position, choice->fields.size()) + ")";
  return fmt::format("(match {} with {} {} -> part | _ -> assert false)", whole, name, pattern);
}

}  // namespace verify::frontend
