// All that is outside a program: the caller of its entry or the client of its library, and the world.
// Clients are made by type from a pool of earlier results, as in Pottier's Monolith (2021).
#pragma once

#include "frontend/run/machine.hpp"
#include "frontend/run/reader.hpp"
#include "frontend/run/script.hpp"

namespace verify::frontend {

class Driver final : public Outside {
 public:
  // interpreter.cpp
  Driver(const Program& program, bool is_traced);
  /// A traced driver fills in `record` when it runs a failing tape for the second time.
  Outcome run(const Tape& tape, const RunOptions& options, Counterexample* record = nullptr);
  [[nodiscard]] const std::vector<bool>& reached() const { return machine_.reached; }

  /// For each entry.
  std::vector<std::set<std::pair<const Constructor*, SiteId>>> escapes;

 private:
  /// A value that the client can name.
  struct Held {
    Value value;
    const Domain* domain;
    std::size_t given = 0;  ///< of a function, how many of its domain's arguments it has had
    std::size_t birth = 0;
    std::size_t entry = 0;  ///< whose call it came from
    Script::Id node = 0;
  };
  struct DomainInfo {
    bool is_plain = true;  ///< nothing in it is Abstract or Unknown
    bool has_abstract = false;
    bool is_gathered = false;  ///< something in it is worth holding
    std::vector<Held> held;
    std::optional<std::vector<const Entry*>> producers;
  };
  struct Callback {
    const Domain* domain;
    std::size_t birth;  ///< it can name what was held before this
    Script::Id node;
  };
  /// The call of a callback that is being answered.
  struct Answering {
    std::size_t birth;
    std::size_t started;
  };
  struct Arguments {
    std::vector<Value> values;
    std::vector<std::string> texts;
  };
  struct Part {
    Value value;
    const Domain* domain;
    std::string text;
  };

  // interpreter.cpp
  void run_top_level();
  void run_entry();
  void finish(Outcome& outcome);
  void describe_failure();
  void note_escape(std::size_t entry);
  Value choose(Primitive primitive, const Value* arguments) override;

  // arguments.cpp
  DomainInfo& info(const Domain& domain);
  bool can_build(const Domain& domain);
  bool can_build(const Domain& domain, int depth, int& patience);
  /// Also gives its text, if the run is being recorded.
  Value draw(const Domain& domain, std::string& text);
  Value draw(const Domain& domain);
  Value draw_fresh(const Domain& domain);
  Value draw_block(Value::Kind kind, const Constructor* constructor, std::size_t size,
                   const std::vector<const Domain*>& parts);
  Value draw_variant(const Domain& domain);
  Value draw_sampled(const Domain& domain);
  Value draw_function(const Domain& domain);
  Arguments draw_arguments(const Domain& function, std::size_t first, std::size_t end,
                           std::optional<std::size_t> skipped = {});
  Value answer(Value function, std::vector<Value> arguments) override;
  /// For when making an argument raises.
  Value abandon_argument();
  Value produce(const Domain& domain);
  const std::vector<const Entry*>& producers_of(const Domain& domain);

  // spelling.cpp
  /// Takes from `texts_`, starting at `next`, what was spelt as it was drawn.
  std::string spell(Value value, const Domain& domain, std::size_t& next);
  std::string spell_fresh(Value value, const Domain& domain, std::size_t& next);
  std::vector<std::string> spell_all(std::span<const Value> values, const std::vector<const Domain*>& domains,
                                     std::size_t& next);
  std::string spell_constructed(Value value, const Domain& domain, std::size_t& next);
  static std::string spell_call(std::string function, const Domain& domain, std::size_t first,
                                const std::vector<std::string>& arguments);
  static std::string spell_part(const std::string& whole, const Domain& domain, const Domain::Choice* choice,
                                std::size_t position, std::size_t inner);
  /// Null if it is none of them.
  static const Domain::Choice* choice_of(Value value, const Domain& domain);
  [[nodiscard]] bool is_shadowed(std::string_view name) const;

  // client.cpp
  void run_client();
  bool is_usable(std::int64_t use);
  void use_entry(std::size_t entry);
  void use_function(const Held& function, const std::string& text);
  static bool is_reusable(const Domain& domain);
  [[nodiscard]] bool is_held(const Domain& domain) const;
  [[nodiscard]] bool is_visible(const Held& held) const;
  void gather(Value value, const Domain& domain, const std::string& text, int depth,
              std::vector<Part>& parts);
  void hold(const Held& held);
  void hold_result(Value value, const Domain& domain, Script::Id node);
  std::vector<Script::Id> hold_arguments(const Domain& function, const std::vector<Value>& arguments);
  Value draw_held(const Domain& domain);

  [[nodiscard]] bool is_running() const { return machine_.is_running(); }

  const Program& program_;
  Reader reader_;
  std::unique_ptr<Tracer> tracer_;
  Machine machine_;
  Value top_level_;
  bool is_top_level_saved_ = false;
  std::unordered_map<const Domain*, DomainInfo> infos_;

  // Of one run.
  bool is_client_ = false;
  bool is_backward_ = false;  ///< whether parts are drawn from right to left, as their text will run
  int depth_ = 0;
  int producing_ = 0;
  std::vector<Callback> callbacks_;
  std::optional<Answering> answering_;
  std::vector<DomainInfo*> holding_;
  std::vector<Held> functions_;
  std::size_t clock_ = 0;
  std::size_t entry_ = 0;
  Constructor callback_exception_{Constructor::Kind::Extension, kCallbackException};

  Counterexample* record_ = nullptr;
  Script script_{false};
  std::vector<std::string> texts_;
};

}  // namespace verify::frontend
