#include "frontend/contracts/weave.hpp"

#include <fmt/format.h>

#include "backend/vectors.hpp"
#include "frontend/contracts/weaver.hpp"

namespace verify::frontend::contracts {
namespace {

int position_of(const Program& program, const Source* source) {
  const auto found =
      std::ranges::find(program.files, source, [](const File& file) { return file.source.get(); });
  return found == program.files.end() ? 0 : static_cast<int>(found - program.files.begin());
}

/// An error in a unit's contracts is reported, and costs only that unit's contracts.
class Loader {
 public:
  Loader(const Load& load, LoadedProject plain) : load_(load), plain_(std::move(plain)) {}

  LoadedProject run() && {
    read();
    LoadedProject loaded;
    while (!units_.empty() && !loaded.program) loaded = attempt();
    if (!loaded.program) loaded = std::move(plain_);
    for (const auto& [source, error] : errors_)
      loaded.errors.emplace_back(Span(error.span, position_of(*loaded.program, source)), error.what(),
                                 error.kind);
    return loaded;
  }

 private:
  [[nodiscard]] const Source* source_of(int file) const { return plain_.program->files[file].source.get(); }

  void read() {
    Names ghosts;
    for (const Unit& unit : plain_.program->units) {
      if (unit.implementation < 0) continue;
      Annotated annotated{plain_.program.get(), unit.implementation, unit.interface >= 0};
      try {
        for (int i = 0; i <= (annotated.has_interface ? 1 : 0); ++i) {
          const Source& source = *source_of(annotated.file + i);
          if (may_have_contracts(source)) annotated.comments.at(i) = read_comments(source, i);
        }
      } catch (const SourceError& error) {
        errors_.emplace_back(source_of(annotated.file + error.file), error);
        continue;
      }
      for (const Comment& comment : joined(annotated.comments[0], annotated.comments[1])) {
        ghosts.insert(comment.models.begin(), comment.models.end());
        for (const Logic& logic : comment.declarations) ghosts.insert(logic.name);
      }
      if (!annotated.comments[0].empty() || !annotated.comments[1].empty())
        units_.push_back(std::move(annotated));
    }
    for (Annotated& unit : units_) unit.ghosts = ghosts;
  }

  /// The code had no error by itself, so one outside a comment is the fault of the last contract before it.
  void blame(const Source* source, SourceError error) {
    auto unit = std::ranges::find_if(units_, [&](const Annotated& each) {
      return source == source_of(each.file) || (each.has_interface && source == source_of(each.file + 1));
    });
    if (unit == units_.end()) unit = units_.begin();
    const int file = source == source_of(unit->file) && !unit->comments[0].empty() ? 0
                     : unit->comments[1].empty()                                   ? 0
                                                                                   : 1;
    const std::vector<Comment>& comments = unit->comments.at(file);
    const auto after = std::ranges::upper_bound(comments, Span(error.span, file), {}, &Comment::span);
    const Span comment = (after == comments.begin() ? after : std::prev(after))->span;
    const bool is_within = source == source_of(unit->file + file) && comment.line <= error.span.line &&
                           error.span.line <= comment.end_line;
    if (!is_within)
      error = SourceError(
          comment,
          fmt::format("This contract does not fit the code on line {}. {}", error.span.line, error.what()),
          error.kind);
    errors_.emplace_back(source_of(unit->file + file), error);
    units_.erase(unit);
  }

  /// Has no program if a unit had to be given up.
  LoadedProject typed(const std::function<Woven(const Annotated&)>& weave) {
    Weaving weaving;
    for (const Annotated& unit : units_) {
      try {
        weaving[source_of(unit.file)] = weave(unit);
      } catch (const SourceError& error) {
        blame(source_of(unit.file + error.file), error);
        return {};
      }
    }
    try {
      LoadedProject loaded = load_(&weaving);
      for (const SourceError& error : loaded.errors) {
        const Source* source = loaded.program->files[error.file].source.get();
        const auto is_same = [&](const SourceError& own) {
          return source_of(own.file) == source && own.span == error.span;
        };
        if (std::ranges::any_of(plain_.errors, is_same)) continue;
        blame(source, error);
        return {};
      }
      return loaded;
    } catch (const SourceError& error) {
      blame(source_of(error.file), error);
      return {};
    }
  }

  LoadedProject attempt() {
    const Lessons none;
    std::map<int, std::set<Span>> with_variants;
    const LoadedProject studied = typed([&](const Annotated& unit) {
      Weaver weaver(unit, Phase::Study, none);
      Woven woven = weaver.run();
      with_variants[unit.file] = weaver.with_variants();
      return woven;
    });
    if (!studied.program) return {};
    return typed([&](const Annotated& unit) {
      Lessons lessons = study(*studied.program, position_of(*studied.program, source_of(unit.file)),
                              with_variants[unit.file]);
      vet_function_values(*plain_.program, unit.file, with_variants[unit.file], lessons);
      Weaver test(unit, Phase::Test, lessons);
      std::vector<Replacement> replacements = test.run().test;
      lessons.witnesses = test.witnesses();
      Woven woven = Weaver(unit, Phase::Real, lessons).run();
      woven.test = std::move(replacements);
      return woven;
    });
  }

  const Load& load_;
  LoadedProject plain_;
  std::vector<Annotated> units_;
  std::vector<std::pair<const Source*, SourceError>> errors_;
};

}  // namespace

LoadedProject load_with_contracts(const Load& load) { return Loader(load, load(nullptr)).run(); }

}  // namespace verify::frontend::contracts
