// What OCaml has before any library: the basic types and exceptions, primitives, and `__LINE__`.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {
namespace {

Primitive primitive_named(std::string_view name) {
  using enum Primitive;
  static const std::map<std::string_view, Primitive> kPrimitives{{"%add", Add},
                                                                 {"%sub", Subtract},
                                                                 {"%mul", Multiply},
                                                                 {"%neg", Negate},
                                                                 {"%div", Divide},
                                                                 {"%mod", Modulo},
                                                                 {"%not", Not},
                                                                 {"%equal", Equal},
                                                                 {"%not_equal", NotEqual},
                                                                 {"%less", Less},
                                                                 {"%less_equal", LessEqual},
                                                                 {"%greater", Greater},
                                                                 {"%greater_equal", GreaterEqual},
                                                                 {"%compare", Compare},
                                                                 {"%same", Same},
                                                                 {"%and", And},
                                                                 {"%or", Or},
                                                                 {"%apply", Apply},
                                                                 {"%revapply", ReverseApply},
                                                                 {"%identity", Identity},
                                                                 {"%running", Running},
                                                                 {"%exact", Exact},
                                                                 {"%coarse", Coarse},
                                                                 {"%wraps", Wraps},
                                                                 {"%raise", Raise},
                                                                 {"%exit", Exit},
                                                                 {"%give_up", GiveUp},
                                                                 {"%any", Any},
                                                                 {"%assume", Assume},
                                                                 {"%size", Size},
                                                                 {"%land", BitAnd},
                                                                 {"%lor", BitOr},
                                                                 {"%lxor", BitXor},
                                                                 {"%lsl", ShiftLeft},
                                                                 {"%lsr", ShiftRight},
                                                                 {"%asr", ShiftRightSigned},
                                                                 {"%char_code", CharCode},
                                                                 {"%char_chr", CharChr},
                                                                 {"%explode", Explode},
                                                                 {"%implode", Implode},
                                                                 {"%array_make", ArrayMake},
                                                                 {"%array_blank", ArrayBlank},
                                                                 {"%array_length", ArrayLength},
                                                                 {"%array_get", ArrayGet},
                                                                 {"%array_set", ArraySet},
                                                                 {"%bytes_make", BytesMake},
                                                                 {"%bytes_length", BytesLength},
                                                                 {"%bytes_get", BytesGet},
                                                                 {"%bytes_set", BytesSet},
                                                                 {"%bytes_blit", BytesBlit},
                                                                 {"%bytes_to_string", BytesToString},
                                                                 {"%bytes_of_string", BytesOfString},
                                                                 {"%string_length", StringLength},
                                                                 {"%string_get", StringGet},
                                                                 {"%float", Float},
                                                                 {"%float_of_int", FloatOfInt},
                                                                 {"%int_of_float", IntOfFloat},
                                                                 {"%fixed", Fixed},
                                                                 {"%convert", Convert},
                                                                 {"%native", Native},
                                                                 {"%choose_int", ChooseInt},
                                                                 {"%choose_bool", ChooseBool},
                                                                 {"%choose_below", ChooseBelow},
                                                                 {"%world_text", WorldText},
                                                                 {"%world_below", WorldBelow}};
  const auto found = kPrimitives.find(name);
  return found == kPrimitives.end() ? None : found->second;
}

}  // namespace

void Typer::predefine() {
  using Kind = TypeDefinition::Kind;
  const Excursion excursion(*this);
  place_ = {.in_library = true, .output = &program_.library};
  Body body{new_module(), nullptr};
  const auto type = [&](const char* name, Kind kind, std::size_t arity = 0) {
    TypeDefinition* definition = types_.define(name, arity);
    definition->kind = kind;
    definition->is_covariant.assign(arity, kind == Kind::Variant);
    add(body, {.space = Space::Type, .name = name, .definition = definition});
    return definition;
  };
  const auto constructor = [&](TypeDefinition* owner, const char* name, int rank, Types fields = {}) {
    Constructor& made =
        owner->constructors.emplace_back(Constructor{.name = name,
                                                     .owner = owner,
                                                     .index = static_cast<int>(owner->constructors.size()),
                                                     .rank = rank,
                                                     .fields = std::move(fields),
                                                     .result = types_.named(owner, owner->parameters)});
    add(body, {.space = Space::Constructor, .name = name, .constructor = &made});
  };
  Builtins& all = program_.builtins;
  all = {type("int", Kind::Integer),     type("char", Kind::Character),      type("string", Kind::String),
         type("bytes", Kind::Bytes),     type("float", Kind::Float),         type("int32", Kind::Int32),
         type("int64", Kind::Int64),     type("nativeint", Kind::Nativeint), type("array", Kind::Array, 1),
         type("exn", Kind::Extensible),  type("bool", Kind::Boolean),        type("unit", Kind::Unit),
         type("list", Kind::Variant, 1), type("option", Kind::Variant, 1)};
  type("floatarray", Kind::Abstract)->manifest = types_.named(all.array, {simple(all.real)});
  type("extension_constructor", Kind::Abstract);
  constructor(all.boolean, "false", 0);
  constructor(all.boolean, "true", 1);
  constructor(all.unit, "()", 0);
  constructor(all.list, "[]", 0);
  constructor(all.list, "::", 0, {all.list->parameters[0], types_.named(all.list, all.list->parameters)});
  constructor(all.option, "None", 0);
  constructor(all.option, "Some", 0, all.option->parameters);

  const auto exception = [&](const char* name, Types fields = {}) {
    Constructor& made = program_.constructors.emplace_back(Constructor{.kind = Constructor::Kind::Extension,
                                                                       .name = name,
                                                                       .owner = all.exception,
                                                                       .fields = std::move(fields),
                                                                       .result = simple(all.exception)});
    give_identity(made, {});
    add(body, {.space = Space::Constructor, .name = name, .constructor = &made});
    return &made;
  };
  Type* place = types_.tuple({simple(all.string), simple(all.integer), simple(all.integer)});
  all.assert_failure = exception("Assert_failure", {place});
  all.match_failure = exception("Match_failure", {place});
  all.invalid_argument = exception("Invalid_argument", {simple(all.string)});
  exception("Undefined_recursive_module", {place});
  for (const char* name : {"Failure", "Sys_error"}) exception(name, {simple(all.string)});
  for (const char* name :
       {"Not_found", "Out_of_memory", "Stack_overflow", "End_of_file", "Division_by_zero", "Sys_blocked_io"})
    exception(name);
  predefined_ = body.scope;
  if (weaving_ != nullptr)
    all.broken_contract = exception("Assert_failure", {place});  // it has no name in scope
  standard_ = extended({predefined_, library_module("Stdlib")});
}

void Typer::declare_external(const ast::item::Value& item, Span span, Body& body) {
  if (!item.primitive) throw SourceError(span, "Value declarations are only allowed in signatures");
  const std::string& name = *item.primitive;
  Member member{
      .name = item.name.text, .span = item.name.span, .type = translate_scheme(item.type, body.scope)};
  Binder* binder = new_binder(member.name, member.span, member.type);
  binder->qualifier = place_.qualifier;
  Type* result = member.type;
  for (; resolved(result)->kind == Type::Kind::Arrow; result = resolved(result)->parts[1]) ++binder->arity;
  member.binder = binder;
  if (place_.in_library) {
    const std::size_t colon = name.find(':');
    binder->primitive = primitive_named(std::string_view(name).substr(0, colon));
    binder->detail = colon == std::string::npos ? "" : name.substr(colon + 1);
    binder->takes_site = true;
    apply_attributes(item.attributes, *binder);
    if (binder->primitive == Primitive::None) {
      member.binder = nullptr;
      member.obstacle =
          std::make_shared<Obstacle>(Obstacle{binder->qualified_name() + ", which is not modelled"});
    }
    return add(body, member);
  }
  const TypeDefinition* returned = types_.expanded(result)->definition;
  const bool is_compilers = name.starts_with('%');
  // A cast that changes the type could forge any value.
  const bool is_cast = name == "%identity" && binder->arity == 1 && !types_.tentatively([&] {
    const Type* from = types_.expanded(resolved(member.type)->parts[0]);
    return from == types_.expanded(result) ||
           (from->definition == returned && returned != nullptr && from->parts.empty());
  });
  const Member* known = member_of(library_module("Primitives"), Space::Value,
                                  is_compilers ? "percent_" + name.substr(1) : name);
  if (known != nullptr && known->binder != nullptr && !is_cast) {
    member.binder = known->binder;
  } else if (!is_compilers && binder->arity > 0 &&
             (returned == builtins_.integer || returned == builtins_.boolean || returned == builtins_.unit)) {
    binder->primitive = returned == builtins_.integer   ? Primitive::ChooseInt
                        : returned == builtins_.boolean ? Primitive::ChooseBool
                                                        : Primitive::Nothing;
    std::string parameters;
    for (Type* rest = resolved(member.type); rest->kind == Type::Kind::Arrow; rest = resolved(rest->parts[1]))
      parameters +=
          rest->label.kind == Label::Kind::None
              ? " _"
              : fmt::format(" {}{}:_", rest->label.kind == Label::Kind::Named ? '~' : '?', rest->label.name);
    const char* value = returned == builtins_.unit      ? "()"
                        : returned == builtins_.boolean ? "Verify_choices.Random.bool ()"
                                                        : "Verify_choices.read_int ()";
    if (!place_.is_trusted)
      program_.replacements.push_back(
          {span, fmt::format("let {}{} = {}", written_name(member.name), parameters, value)});
  } else {
    throw Obstacle{fmt::format("the primitive \"{}\", which is not modelled", name), !is_compilers};
  }
  add(body, member);
}

std::optional<Typed> Typer::location_value(const std::string& name, Span span) {
  if (!name.starts_with("__") || span.file < 0) return std::nullopt;
  const auto integer = [&](int number) { return make(Constant{.number = number}, span); };
  if (name == "__LINE__") return Typed{integer(span.line), simple(builtins_.integer)};
  // These depend on how the file is named to the compiler, so proofs know nothing of them.
  const std::string& path = program_.files[span.file].source->path();
  const auto some_text = [&](std::string likely) {
    return make(expr::If{is_running(span), text(std::move(likely), span), any_value(span)}, span);
  };
  Type* string = simple(builtins_.string);
  if (name == "__FILE__" || name == "__MODULE__" || name == "__FUNCTION__")
    return Typed{some_text(path), string};
  if (name == "__LOC__")
    return Typed{some_text(fmt::format("File \"{}\", line {}, characters {}-{}", path, span.line, span.column,
                                       span.end_column)),
                 string};
  if (name == "__POS__") {
    Type* number = simple(builtins_.integer);
    return Typed{make(expr::Data{nullptr,
                                 {some_text(path), integer(span.line), integer(span.column),
                                  integer(span.end_column)}},
                      span),
                 types_.tuple({string, number, number, number})};
  }
  if (name == "__LOC_OF__" || name == "__LINE_OF__" || name == "__POS_OF__")
    throw Obstacle{name + ", which is not modelled"};
  return std::nullopt;
}

}  // namespace verify::frontend::typing
