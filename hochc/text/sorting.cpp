#include "hochc/text/sorting.hpp"

#include <fmt/core.h>

#include "backend/union_find.hpp"
#include "backend/vectors.hpp"

namespace verify::hochc {
namespace {

using Kind = Syntax::Kind;

class Sorter {
 public:
  explicit Sorter(Truths truths) : truths_(truths) {}

  void run(Syntax& term, const Sort& expected) {
    check(term, of(expected));
    for (const auto& [symbol, variable] : variables_) symbol->sort = resolved(variable.node, variable.span);
    for (const auto& [array, index] : fills_) array->index = array_part(index, array->span);
  }

 private:
  struct Node {
    enum class Shape { Unknown, Base, Array, Arrow };
    Shape shape = Shape::Unknown;
    backend::Sort base;
    std::vector<int> parts;
  };
  using Shape = Node::Shape;
  struct Variable {
    int node;
    Span span;
  };

  int add(Node node) {
    nodes_.push_back(std::move(node));
    return classes_.add();
  }
  int unknown() { return add({}); }
  int integer() { return of(backend::Sort::integer()); }
  int truth() { return of(backend::Sort::boolean()); }
  int of(backend::Sort sort) {
    return sort.is_array() ? add({Shape::Array, {}, {of(sort.element()), of(sort.index())}})
                           : add({Shape::Base, sort, {}});
  }

  int of(const Sort& sort, backend::Sort range = backend::Sort::boolean()) {
    int node = of(sort.individual.value_or(range));
    for (auto each = sort.parameters.rbegin(); each != sort.parameters.rend(); ++each)
      node = add({Shape::Arrow, {}, {of(*each), node}});
    return node;
  }

  [[nodiscard]] const Node& at(int node) const { return nodes_[classes_.find(node)]; }

  [[nodiscard]] bool occurs(int inner, int outer) const {
    return classes_.find(inner) == classes_.find(outer) ||
           std::ranges::any_of(at(outer).parts, [&](int part) { return occurs(inner, part); });
  }

  bool unify(int a, int b) {
    if (classes_.find(a) == classes_.find(b)) return true;
    if (at(b).shape == Shape::Unknown) std::swap(a, b);
    const Node first = at(a);
    const Node second = at(b);
    if (first.shape == Shape::Unknown ? occurs(a, b)
                                      : first.shape != second.shape || first.base != second.base)
      return false;
    for (std::size_t i = 0; i < first.parts.size(); ++i) {
      if (!unify(first.parts[i], second.parts[i])) return false;
    }
    classes_.unite(a, b);
    nodes_[classes_.find(a)] = second;
    return true;
  }

  [[nodiscard]] std::string text(int node, bool is_argument = false, int depth = 0) const {
    const Node& shown = at(node);
    if (shown.shape == Shape::Unknown || depth > 12) return "_";
    if (shown.shape == Shape::Base) return shown.base.name();
    const std::string first = text(shown.parts[0], true, depth + 1);
    const std::string second = text(shown.parts[1], false, depth + 1);
    const std::string index = second == "int" || second == "_" ? "" : "[" + second + "]";
    const std::string whole =
        shown.shape == Shape::Array ? "array" + index + " " + first : first + " -> " + second;
    return is_argument ? "(" + whole + ")" : whole;
  }

  backend::Sort array_part(int node, Span span) {
    const Sort part = resolved(node, span);
    if (!part.parameters.empty()) throw InputError(span, "Arrays hold individuals, not relations");
    return part.individual.value_or(backend::Sort::boolean());
  }

  Sort resolved(int node, Span span) {
    constexpr int kLargest = 1'000'000;
    if (++resolved_ > kLargest)
      throw InputError(span, "The sort of this variable is too large", InputError::Kind::Unsupported);
    const Node found = at(node);
    if (found.shape == Shape::Unknown) return Sort::integer();
    if (found.shape == Shape::Base)
      return found.base.is_boolean() && truths_ == Truths::Relations ? Sort::relation({})
                                                                     : Sort::of(found.base);
    if (found.shape == Shape::Array)
      return Sort::of(
          backend::Sort::array(array_part(found.parts[1], span), array_part(found.parts[0], span)));
    std::vector<Sort> parameters;
    for (; at(node).shape == Shape::Arrow; node = at(node).parts[1])
      parameters.push_back(resolved(at(node).parts[0], span));
    if (!unify(node, truth()))
      throw InputError(
          span, "This is used as a function but is not declared, and a variable can only be a relation");
    return Sort::relation(parameters);
  }

  int of(Symbol* symbol, Span span) {
    if (symbol->kind != Symbol::Kind::Variable) return of(symbol->sort.value_or(Sort()), symbol->range);
    if (!variables_.contains(symbol))
      variables_[symbol] = {symbol->sort ? of(*symbol->sort) : unknown(), span};
    return variables_[symbol].node;
  }

  void check(Syntax& term, int expected) {
    const int found = infer(term);
    if (!unify(found, expected)) {
      throw InputError(term.span, fmt::format("This has sort {}, but sort {} is expected here", text(found),
                                              text(expected)));
    }
  }

  int infer_operator(Syntax& term) {
    const auto all = [&](int operand, int result) {
      for (Syntax& part : term.parts) check(part, operand);
      return result;
    };
    if (term.is("=") || term.is("/=") || term.is(":=")) return all(unknown(), truth());
    if (term.is("&&") || term.is("||") || term.is("=>") || term.is("!")) return all(truth(), truth());
    if (term.text[0] == '<' || term.text[0] == '>') return all(integer(), truth());
    const int value = unknown();
    const int index = unknown();
    const int array = add({Shape::Array, {}, {value, index}});
    if (term.is("{")) fills_.emplace_back(&term, index);
    if (term.is("{")) return all(value, array);
    if (!term.is("?") && !term.is("[")) return all(integer(), integer());
    check(term.parts[0], term.is("?") ? truth() : array);
    check(term.parts[1], term.is("?") ? value : index);
    if (term.parts.size() == 3) check(term.parts[2], value);
    return term.is("[") && term.parts.size() == 3 ? array : value;
  }

  int infer(Syntax& term) {
    for (Symbol* variable : term.bound) of(variable, term.span);
    switch (term.kind) {
      case Kind::Name: return of(term.symbol, term.span);
      case Kind::Literal: return term.text == "true" || term.text == "false" ? truth() : integer();
      case Kind::Operator: return infer_operator(term);
      case Kind::Apply: {
        int node = infer(term.parts[0]);
        for (std::size_t i = 1; i < term.parts.size(); ++i) {
          const int argument = unknown();
          const int result = unknown();
          if (!unify(node, add({Shape::Arrow, {}, {argument, result}})))
            throw InputError(term.parts[i].span, "This argument is one too many");
          check(term.parts[i], argument);
          node = result;
        }
        return node;
      }
      case Kind::Lambda: {
        int node = infer(term.parts[0]);
        for (auto each = term.bound.rbegin(); each != term.bound.rend(); ++each)
          node = add({Shape::Arrow, {}, {of(*each, term.span), node}});
        return node;
      }
      default:
        check(term.parts[0], term.kind == Kind::Test ? of(term.symbol->range) : truth());
        return truth();
    }
  }

  Truths truths_;
  std::vector<Node> nodes_;
  UnionFind classes_;
  std::map<Symbol*, Variable> variables_;
  std::vector<std::pair<Syntax*, int>> fills_;  ///< the constant arrays, with their indices
  int resolved_ = 0;
};

}  // namespace

void infer_sorts(Syntax& term, const Sort& expected, Truths truths) { Sorter(truths).run(term, expected); }

}  // namespace verify::hochc
