#include <catch2/catch.hpp>

#include "app/jobs/certificate.hpp"
#include "app/jobs/wire.hpp"
#include "app/lsp/framing.hpp"
#include "app/regression/expectation.hpp"

using namespace verify::app;

TEST_CASE("frames are read however the bytes arrive, and after a bad header") {
  const std::string stream = lsp::framed("one") + "Content-Length: x\r\n\r\nlost" + lsp::framed("two");
  for (const std::size_t piece : {1, 7, 1000}) {
    lsp::FrameReader reader;
    std::vector<std::string> seen;
    for (std::size_t at = 0; at < stream.size(); at += piece) {
      reader.feed(stream.substr(at, piece));
      while (const auto frame = reader.next()) seen.push_back(frame->error.empty() ? frame->body : "error");
    }
    CHECK(seen == std::vector<std::string>{"one", "error", "two"});
  }
}

TEST_CASE("an expectation is read from a comment, and not from a string") {
  CHECK(read_expectation(Source("a.ml", "let s = \"(* expect: error *)\"\n(* expect: unsafe at line 4 *)"))
            .text() == "unsafe at line 4");
  CHECK(read_expectation(Source("a.ml", "let x = 1")).text() == "safe");
  CHECK_THROWS_AS(read_expectation(Source("a.hochc", "# expect: saef")), verify::hochc::InputError);
}

TEST_CASE("promotion changes the expectation alone") {
  const std::string bytes = "\xEF\xBB\xBF(*  expect: safe, we hope *)\r\nlet x = 1";
  CHECK(with_expectation(bytes, Source("a.ml", bytes), {Verdict::Unsafe, 2}) ==
        "\xEF\xBB\xBF(*  expect: unsafe at line 2, we hope *)\r\nlet x = 1");
}

TEST_CASE("a certificate reads back, unless it was changed") {
  const Certificate written{false, "0", {"main"}, {}, verify::frontend::Tape{41, -2}};
  std::string text = write_certificate(written);
  CHECK(read_certificate(text).run == written.run);
  text.replace(text.find("41"), 2, "42");
  CHECK_THROWS_WITH(read_certificate(text), Catch::Contains("changed"));
  CHECK_THROWS_WITH(read_certificate(std::string(100'000, '[')), Catch::Contains("not a certificate"));
}

TEST_CASE("a report crosses between processes whole, and its JSON is valid UTF-8") {
  Report report{"caf\xE9.ml"};
  report.failures.push_back(
      {{.entry = "main", .choices = {true, -3}, .trace = {{1, "f 1", "2"}}}, "assertion"});
  const std::string json = to_json(decode_report(encode(report)), false);
  CHECK(json == to_json(report, false));
  CHECK_THAT(json, Catch::Contains("caf\xC3\xA9.ml") && Catch::Contains("[true,-3]"));
}
