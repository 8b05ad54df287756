// From the type of an entry to the values that it can be given. Private to frontend/typing.
#pragma once

#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {

class Typer::Domains {
 public:
  explicit Domains(Typer& typer) : typer_(typer), types_(typer.types_) {}

  /// Notes that the module's types can be named with this prefix, which is empty or ends in a dot.
  void name(Module* module, const std::string& prefix);
  /// A variable stands for int.
  const Domain* of_scheme(Type* scheme);
  /// Call it once, at the end.
  void finish();

 private:
  Type* grounded(Type* type);
  Type* head_of(Type* type);
  std::string key(Type* type, int depth);
  const Domain* of(Type* type);
  void describe(Domain& domain, Type* type);
  void describe_data(Domain& domain, Type* type);
  void describe_tags(Domain& domain, const Type* type);
  void describe_sampled(Domain& domain, Type* type);
  [[nodiscard]] std::optional<std::string> prefix_of(const TypeDefinition* definition) const;

  Typer& typer_;
  Unifier& types_;
  std::map<std::string, const Domain*> known_;
  std::map<const TypeDefinition*, std::string> prefixes_;
  std::set<const Module*> named_;
  int depth_ = 0;
};

}  // namespace verify::frontend::typing
