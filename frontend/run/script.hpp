// What a run's caller did, as OCaml. Text is gathered while the run goes on, with references in it, since
// only the end shows which results need a name and what a function must answer.
#pragma once

#include "frontend/run/run.hpp"

namespace verify::frontend {

/// What a client's callbacks raise.
inline constexpr const char* kCallbackException = "Callback_failed";

class Script {
 public:
  using Id = int;

  struct Node {
    enum class Kind : std::uint8_t {
      Name,      ///< of an exported value
      Call,      ///< which is made even if nothing refers to it
      Literal,   ///< a mutable argument, which a later call may be given again
      Part,      ///< of an earlier result
      Kept,      ///< of what a callback was given; the text speaks of its parameters
      Function,  ///< the caller's
    };
    struct Answer {
      std::string text;  ///< empty if it raises
      std::vector<Id> kept;
    };
    Kind kind;
    std::string text;
    const Domain* domain = nullptr;  ///< of a Function, or of a Call's result
    const Entry* entry = nullptr;
    std::string handler;  ///< the pattern that catches what a Call raises
    std::vector<Answer> answers;
    int uses = 0;
  };

  /// If a function's answers differ, it draws them from the choices, or else counts its calls.
  explicit Script(bool draws_answers) : draws_answers_(draws_answers) {}

  Id add(Node node);
  Node& operator[](Id id) { return nodes_[id]; }
  static std::string reference(Id id);
  static std::string parameter(std::size_t position);
  /// With parentheses if it needs them after a function.
  static std::string argument(const std::string& text);

  /// A choice `is_in_setting` if a functor's argument makes it.
  void choose(std::variant<std::int64_t, bool> choice, bool is_in_setting);
  /// Starts a call of the function, and gives its position among the answers.
  std::size_t start_answer(Id function);

  /// These are for when the run has ended. An expression refers to functions only.
  std::string expression(const std::string& text);
  std::vector<std::variant<std::int64_t, bool>> choices();
  std::string client();

 private:
  struct Choice {
    std::variant<std::int64_t, bool> value;
    bool is_in_setting = false;
    Id function = -1;  ///< whose answer this is, with its position as the value
  };
  struct Statement {
    Id id;
    std::string text;
  };

  void count_uses(const std::string& text, int weight);
  std::string expand(const std::string& text);
  std::vector<std::string> answers_of(Id function);
  std::string function_text(Id function);
  std::vector<Statement> statements();
  void name(std::vector<Id> ids, const std::string& stem);
  std::string line_for(const Statement& statement, bool is_last);

  bool draws_answers_;
  std::deque<Node> nodes_;
  std::vector<Choice> choices_;
  std::vector<std::string> names_;
  bool raises_ = false;
  bool has_setting_ = false;
  bool setting_chooses_ = false;  ///< anything but 0
};

}  // namespace verify::frontend
