#include "app/project/project.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <catch2/catch.hpp>
#include <filesystem>
#include <fstream>
#include <map>

#include "app/project/sexp.hpp"

using namespace verify::app;
namespace fs = std::filesystem;

namespace {

using Lines = std::vector<std::string>;

/// A folder of files, removed with this object.
struct Tree {
  Tree(const std::map<std::string, std::string>& texts, const Lines& empty_files = {}) {
    fs::create_directories(root);
    for (const std::string& name : empty_files) write(name, "");
    for (const auto& [name, text] : texts) write(name, text);
  }
  ~Tree() {
    std::error_code ignored;
    fs::remove_all(root, ignored);
  }
  Tree(const Tree&) = delete;
  Tree& operator=(const Tree&) = delete;

  void write(const std::string& name, const std::string& text) const {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  }

  /// A line for each component and problem. A module shows which of its two files it has.
  [[nodiscard]] Lines read() const {
    const Project project = read_project(root);
    Lines lines;
    for (const Component& each : project.components) {
      std::string line =
          fmt::format("{}{} {}:", each.is_public ? "public " : "", each.name,
                      each.kind == Component::Kind::Library ? "[" + each.wrapper + "]" : "runs " + each.main);
      for (const ProjectModule& one : each.modules) {
        line += fmt::format(" {}{}{}{}{}", one.is_private ? "-" : "", fmt::join(one.path, "."),
                            one.implementation.empty() ? "" : "/ml", one.interface.empty() ? "" : "/mli",
                            one.unread.empty() ? "" : "/unread");
      }
      for (const std::string& opened : each.opens) line += " open " + opened;
      for (const int used : each.dependencies) line += " <" + project.components.at(used).name;
      lines.push_back(line);
    }
    for (const ProjectProblem& each : project.problems) {
      lines.push_back(fmt::format("{}:{}:{} {}", fs::path(each.file).lexically_relative(root).string(),
                                  each.span.line, each.span.column, each.message));
    }
    return lines;
  }

  fs::path root = fs::temp_directory_path() / fmt::format("verify-project-{}", ::getpid());
};

}  // namespace

TEST_CASE("dune's strings, comments and blocks") {
  const auto parsed =
      dune::parse_sexps({"dune", "; (\n(a \"b\\x41\\066\\n\\\n   c;\" %{x:y} \"\\| one\n  \"\\> two\n)"});
  REQUIRE(parsed.size() == 1);
  Lines words;
  for (const dune::Sexp& each : parsed[0].items) words.push_back(each.word());
  CHECK(words == Lines{"a", "bAB\nc;", "%{x:y}", "one\ntwo\n"});
}

TEST_CASE("libraries are found by either name, transitively and in order") {
  const Tree tree(
      {{"app/dune", "(executables (names a b) (libraries unix the.top) (flags (:standard -w +a -open Top)))"},
       {"base/dune", "(library (name base) (wrapped false))"},
       {"top/dune", "(library (name top) (public_name the.top) (libraries (re_export base)))"}},
      {"app/a.ml", "app/b.ml", "base/x.ml", "base/x.mli", "top/top.ml"});
  CHECK(tree.read() == Lines{"a runs A: A/ml B/ml open Top <base <top",
                             "b runs B: A/ml B/ml open Top <base <top", "base []: X/ml/mli",
                             "public top [Top]: Top/ml <base"});
}

TEST_CASE("the fields that choose modules") {
  const Tree tree({{"dune",
                    "(library (public_name l) (modules (:standard \\ (t Main gone)) ) (private_modules b)\n"
                    "(modules_without_implementation s)) (executable (name main) (modules (:include set)))"
                    "(test (name t) (modules t))"},
                   {"set", "(main)"}},
                  {"a.ml", "b.ml", "s.mli", "t.ml", "main.ml", "a.cppo.ml", "not-a-module.ml"});
  CHECK(tree.read() == Lines{"public l [L]: A/ml -B/ml S/mli", "main runs Main: Main/ml"});
}

TEST_CASE("subfolders, unqualified and qualified") {
  const Lines files{"a.ml", "x/b.ml", "x/y/c.ml", "own/d.ml"};
  const std::string own = "(include_subdirs no) (library (name own))";
  CHECK(
      Tree({{"dune", "(include_subdirs unqualified) (library (name l))"}, {"own/dune", own}}, files).read() ==
      Lines{"l [L]: A/ml B/ml C/ml", "own [Own]: D/ml"});
  CHECK(Tree({{"dune", "(include_subdirs qualified) (library (name l))"}, {"own/dune", own}}, files).read() ==
        Lines{"l [L]: A/ml X.B/ml X.Y.C/ml", "own [Own]: D/ml"});
  CHECK(Tree({{"dune", "(library (name l))"}}, files).read() == Lines{"l [L]: A/ml"});
}

TEST_CASE("generated and preprocessed modules have only their interfaces") {
  const Tree tree({{"dune",
                    "(ocamllex lexer) (menhir (modules parser)) (rule (targets v.ml) (action (run x)))"
                    "(rule (with-stdout-to w.ml (run y))) (copy_files other/*.{ml,mli})"
                    "(library (name l) (libraries (select os.ml from (-> os.any.ml)))"
                    "(preprocess (per_module ((action (run cppo)) old) ((pps ppx) derived))))"}},
                  {"lexer.mll", "lexer.mli", "parser.mly", "old.ml", "old.mli", "derived.ml", "other/copy.ml",
                   "os.any.ml"});
  CHECK(tree.read() == Lines{"l [L]: Copy/ml Derived/ml Lexer/mli Old/mli/unread Os Parser V W"});
}

TEST_CASE("the folders that dune leaves out") {
  const Tree tree(
      {{"dune",
        "(dirs :standard _mine \\ te*) (data_only_dirs data) (vendored_dirs vendor)"
        "(subdir deep/er (library (name er) (libraries used))) (include more)"},
       {"more", "(env (release (flags -open No)) (_ (flags :standard -open Yes)))"},
       {"vendor/dune", "(library (public_name used) (modules)) (library (name unused) (modules))"}},
      {"deep/er/a.ml"});
  for (const std::string name : {"_build", "_mine", "_other", ".hidden", "tests", "data"})
    tree.write(name + "/dune", "(library (name l))");
  CHECK(tree.read() == Lines{"l [L]: open Yes", "er [Er]: A/ml open Yes <used", "used [Used]: open Yes"});
}

TEST_CASE("with no dune file all modules make one library, and links that loop are not followed") {
  const Tree tree({}, {"a.ml", "a.mli", "x/b.ml", "_build/c.ml"});
  fs::create_directory_symlink("..", tree.root / "x/up");
  fs::create_directory_symlink("../..", tree.root / "x/further");
  fs::create_symlink("self.ml", tree.root / "self.ml");
  CHECK(tree.read() == Lines{"public " + tree.root.filename().string() + " []: A/ml/mli B/ml"});
}

TEST_CASE("a broken dune file gets a located error, and costs only itself") {
  const std::map<std::string, std::string> errors{
      {"\n(library (name l)", "2:0 Syntax error: this parenthesis is never closed"},
      {"(library (name l)))", "1:18 Syntax error: this parenthesis was never opened"},
      {"(rule \"a", "1:6 Syntax error: this string is never closed"},
      {"(rule \"\\999\")", "1:7 Syntax error: this is not an escape"},
      {std::string(100'000, '('), "1:200 This is nested deeper"},
      {std::string(3 << 20, ' '), "1:0 This file is larger than the limit"},
      {"library", "1:0 A stanza"},
      {"(libary (name l))", "1:1 Unknown stanza libary. Did you mean library?"},
      {"(library (name l) (libaries x))", "1:19 Unknown field libaries. Did you mean libraries?"},
      {"(library (name l) (name m))", "1:18 The field name is given twice"},
      {"(library)", "1:1 This stanza needs (name ...)"},
      {"(library (name a-b))", "1:15 a-b is not a valid name"},
      {"(library (name l) (modules helpr))", "1:27 There is no module Helpr here. Did you mean Helper?"},
      {"(library (name l) (wrapped maybe))", "1:27 wrapped takes"},
      {"(library (name l) (modules_without_implementation helper))", "1:18 Helper is listed here"},
      {"(library (name good))", "1:15 A library good is also at"},
      {"(library (name l) (libraries l))", "1:29 These libraries depend on each other: l -> l"},
      {"(library (name l))\n(library (name m))", "2:1 The module Helper is also in the stanza at line 1"},
      {"(executable (name main))", "1:18 There is no module Main"},
      {"(include dune)", "1:0 This file includes itself"},
      {"(include_subdirs yes)", "1:17 include_subdirs takes"}};
  for (const auto& [text, error] : errors) {
    const Lines lines = Tree({{"a/dune", "(library (name good))"}, {"b/dune", text}}, {"b/helper.ml"}).read();
    CHECK(lines.front() == "good [Good]:");
    CHECK_THAT(lines.back(), Catch::StartsWith("b/dune:" + error));
  }
}

TEST_CASE("a folder with nothing to verify says so") {
  CHECK(Tree({}).read() == Lines{".:0:0 This folder has no dune file and no .ml file"});
  CHECK(Tree({{"dune", "(test (name t))"}}, {"t.ml"}).read() ==
        Lines{".:0:0 The dune files in this folder describe no library or executable"});
}

TEST_CASE("a file's project starts at the nearest dune-project") {
  const Tree tree({}, {"p/dune-project", "p/lib/dune", "p/lib/x/a.ml", "p/notes/b.ml", "dune-project"});
  CHECK(project_root(tree.root / "p/lib/x/a.ml") == tree.root / "p");
  CHECK_FALSE(project_root(tree.root / "p/notes/b.ml"));
}
