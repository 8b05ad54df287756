#include "app/report/html.hpp"

#include <fmt/format.h>

#include "app/report/listing.hpp"
#include "app/report/sources.hpp"
#include "backend/vectors.hpp"

namespace verify::app {
namespace {

constexpr const char* kStyle = R"css(
:root { color-scheme: light dark; --page: #fff; --ink: #1c2128; --faint: #59636e; --rule: #d5dae0; --panel: #f6f8fa;
  --link: #0757ba; --good: #14692e; --good-wash: #d9f5e0; --bad: #b3202a; --bad-wash: #ffdcda; --open: #7a5200; --open-wash: #fff0b8 }
@media (prefers-color-scheme: dark) { :root { --page: #11151b; --ink: #e2e8ef; --faint: #9aa4b0; --rule: #343c46;
  --panel: #181e26; --link: #79b8ff; --good: #6fdd8b; --good-wash: #17391f; --bad: #ff9a92; --bad-wash: #561f22;
  --open: #f0c657; --open-wash: #45370c } }
body { margin: 0 auto; max-width: 72rem; padding: 1rem 1.25rem 4rem; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { font-size: 1.5rem } h2 { font-size: 1.2rem; margin-top: 2.5rem } h3 { font-size: 1rem; margin: 1.5rem 0 .5rem }
a { color: var(--link) } ul { padding-left: 1.25rem; margin: .5rem 0 }
code, pre, .listing { font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; tab-size: 8 }
pre { background: var(--panel); padding: .5rem .75rem; margin: .5rem 0; white-space: pre-wrap }
.scrolls, .listing { overflow-x: auto } table { border-collapse: collapse; overflow-wrap: normal }
th, td { padding: .2rem 1.25rem .2rem 0; text-align: left; vertical-align: baseline }
.summary th, .summary td { border-bottom: 1px solid var(--rule) } .summary :is(th, td):nth-child(n+3) { text-align: right }
.trace td { padding-block: 0 } .trace td + td { white-space: nowrap; font-size: 13px }
.faint, .skipped, .unreachable { color: var(--faint) }
.safe, .proved { color: var(--good); --wash: var(--good-wash) } .unknown { color: var(--open); --wash: var(--open-wash) }
.unsafe, .fails, .error, .fault { color: var(--bad); --wash: var(--bad-wash) }
.verdict { background: var(--wash); border-radius: .3em; padding: .05em .45em; font-weight: 600; white-space: nowrap }
article { border: 1px solid var(--rule); border-left: 4px solid var(--bad); padding: .25rem 1rem .6rem; margin: .75rem 0 }
article p { margin: .4rem 0 } summary { cursor: pointer; font-weight: 600; margin: 1rem 0 .5rem }
.listing { border: 1px solid var(--rule); background: var(--panel); padding: .4rem 0 }
.listing > div { display: flex; white-space: pre; width: max-content; min-width: 100%; scroll-margin-top: 30vh }
.listing > div:target { outline: 2px solid var(--link); outline-offset: -2px }
.listing a { flex: none; display: flex; width: 9ch; text-decoration: none } .listing a[class=""] { color: var(--faint) }
.listing a::before { content: attr(data-line); width: 6ch; text-align: right } .listing a::after { padding-left: .8ch }
a.proved::after { content: "✓" } a.fails::after, a.error::after { content: "✗" } a.unknown::after { content: "?" }
a.unreachable::after { content: "∅" } a.skipped::after { content: "–" }
mark { background: var(--wash, none); border-radius: 2px } mark:not(.skipped, .unreachable) { color: inherit }
mark.fails, mark.error { text-decoration: underline wavy var(--bad) } mark.skipped { font-style: italic }
mark.unknown, mark.unreachable { text-decoration: underline dotted }
)css";

std::string badge(Verdict verdict) {
  return fmt::format(R"(<span class="verdict {0}">{0}</span>)", to_string(verdict));
}

std::string code(const std::string& text) { return "<code>" + html_escaped(text) + "</code>"; }

/// One report's rows of the summary, and its section.
class SectionWriter {
 public:
  SectionWriter(const Report& report, const Source* source, int number)
      : report_(report),
        sources_(report, source),
        id_(fmt::format("r{}", number)),
        tallies_(tallies(report)) {
    if (tallies_.empty()) tallies_.emplace_back();
  }

  [[nodiscard]] std::string rows() const {
    Tally total;
    std::string rows;
    for (const Tally& each : tallies_) {
      total = {0, total.proved + each.proved, total.failing + each.failing, total.unknown + each.unknown,
               total.skipped + each.skipped};
      if (tallies_.size() > 1)
        rows += row("&emsp;", id_of(each.file), report_.file_of(Span({}, each.file)),
                    each.is_empty() ? "–" : badge(each.verdict()), each);
    }
    return row("", id_, report_.file, badge(report_.verdict), total) + rows;
  }

  std::string section() {
    html_ = fmt::format("<section id=\"{}\"><h2>{} {}</h2>\n", id_, html_escaped(report_.file),
                        badge(report_.verdict));
    if (!report_.reason.empty()) html_ += "<p>" + html_escaped(report_.reason) + "</p>\n";
    list("Messages", mapped(report_.diagnostics, [&](const Diagnostic& each) {
           return fmt::format("{} <b>{}</b> {}", link(each.span), html_escaped(each.severity),
                              html_escaped(each.message));
         }));
    if (!report_.failures.empty()) html_ += "<h3>Counterexamples</h3>\n";
    for (const Failure& failure : report_.failures) counterexample(failure);
    if (report_.failures.empty()) list("Failing", checks(Status::Fails));
    list("Undecided", checks(Status::Unknown));
    list("Skipped", mapped(report_.skipped, [&](const auto& each) {
           return fmt::format("{} {}: {}", link(each.span), code(each.name), html_escaped(each.reason));
         }));
    list("Invariants", mapped(report_.invariants, [&](const Invariant& each) {
           return link(each.span) + " " + code(each.text);
         }));
    list("Raises", mapped(report_.escapes, [&](const Escape& each) {
           return fmt::format("{} {}: {}", link(each.span), code(each.value), html_escaped(describe(each)));
         }));
    list("Interpretation", mapped(report_.interpretation, code));
    list("Assumed", mapped(report_.assumes, [](const std::string& each) { return html_escaped(each); }));
    if (!report_.proof.empty())
      html_ += "<h3>Refutation</h3><pre>" + html_escaped(report_.proof) + "</pre>\n";
    for (const Tally& each : tallies_) listing(each.file);
    for (const int file : linked_) {
      if (std::ranges::count(tallies_, file, &Tally::file) == 0) listing(file);
    }
    return html_ + "</section>\n";
  }

 private:
  [[nodiscard]] std::string id_of(int file) const { return fmt::format("{}f{}", id_, file); }

  static std::string row(const char* indent, const std::string& target, const std::string& name,
                         const std::string& verdict, const Tally& tally) {
    std::string cells;
    for (const std::size_t count : {tally.proved, tally.failing, tally.unknown, tally.skipped})
      cells += count == 0 ? R"(<td class="faint">0</td>)" : fmt::format("<td>{}</td>", count);
    return fmt::format("<tr><td>{}<a href=\"#{}\">{}</a></td><td>{}</td>{}</tr>\n", indent, target,
                       html_escaped(name), verdict, cells);
  }

  std::string link(Span span) {
    if (!span.known()) return "";
    const std::string& path = report_.file_of(span);
    std::string words = path == report_.file ? fmt::format("line {}", span.line)
                                             : fmt::format("{}:{}", html_escaped(path), span.line);
    if (sources_.of(span) == nullptr) return words;
    add_once(linked_, span.file);
    return fmt::format(R"(<a href="#{}-{}">{}</a>)", id_of(span.file), span.line, words);
  }

  /// A long one starts folded.
  void list(const char* title, const std::vector<std::string>& items) {
    constexpr std::size_t kMostShown = 30;
    if (items.empty()) return;
    html_ += fmt::format("<details{}><summary>{} ({})</summary><ul><li>{}</li></ul></details>\n",
                         items.size() > kMostShown ? "" : " open", title, items.size(),
                         fmt::join(items, "</li>\n<li>"));
  }

  std::string quotation(Span span) {
    constexpr std::size_t kLongest = 100;
    const Source* source = sources_.of(span);
    const std::string_view text = source != nullptr ? source->slice(span) : "";
    std::size_t length = std::min({text.find_first_of("\r\n"), kLongest, text.size()});
    while (length < text.size() && length > 0 && (text[length] & 0xC0) == 0x80) --length;
    return code(std::string(text.substr(0, length)) + (length < text.size() ? " ..." : ""));
  }

  std::vector<std::string> checks(Status status) {
    std::vector<std::string> items;
    for (const Check& check : report_.checks) {
      if (check.status != status) continue;
      items.push_back(fmt::format(R"({} {} <span class="faint">{}</span>)", link(check.span),
                                  quotation(check.span), html_escaped(title_of(check))));
    }
    return items;
  }

  static std::string title_of(const Check& check) {
    return fmt::format("{}: {}{}{}", check.kind, to_string(check.status),
                       check.reason.empty() ? "" : ". Too little is known about ", check.reason);
  }

  void counterexample(Failure failure) {
    constexpr int kDeepestIndent = 16;
    frontend::Counterexample& run = failure.run;
    if (!run.client.empty())
      run.entry.reset();  // the client has a box of its own, and no place in the headline
    html_ += fmt::format("<article><p>{} {}</p><p><b>{}</b></p>\n", link(run.span), quotation(run.span),
                         html_escaped(headline(failure)));
    if (report_.is_in_baseline(failure)) html_ += "<p class=\"faint\">The baseline holds this failure.</p>\n";
    if (!run.client.empty()) html_ += R"(<pre class="client">)" + html_escaped(run.client) + "</pre>\n";
    html_ += R"(<table class="trace">)";
    const auto step = [&](const std::string& words, Span span, int depth) {
      html_ += fmt::format("<tr><td style=\"padding-left:{}ch\">{}</td><td>{}</td></tr>\n",
                           2 * std::min(depth, kDeepestIndent), code(words), link(span));
    };
    if (run.entry) step(run.call, run.entry_span, 0);
    for (const frontend::Call& call : run.trace) {
      if (call.omitted_before > 0) step(fmt::format("... {} more", call.omitted_before), {}, call.depth);
      step(describe(call), call.span, call.depth);
    }
    step("raises " + run.exception_value, run.span, 0);
    html_ += "</table></article>\n";
  }

  void listing(int file) {
    const Span whole({}, file);
    html_ +=
        fmt::format("<h3 id=\"{}\">{}</h3>\n", id_of(file),
                    report_.file_of(whole) == report_.file ? "Source" : html_escaped(report_.file_of(whole)));
    const Source* source = sources_.of(whole);
    if (source == nullptr) {
      html_ += "<p class=\"faint\">There is no text to show.</p>\n";
      return;
    }
    std::vector<Mark> marks;
    const auto mark = [&](Span span, const std::string& style, const std::string& title) {
      if (span.file == file) marks.push_back({span, style, title});
    };
    for (const Check& check : report_.checks) mark(check.span, to_string(check.status), title_of(check));
    for (const auto& each : report_.skipped) mark(each.span, "skipped", "skipped: " + each.reason);
    for (const Diagnostic& each : report_.diagnostics) {
      if (each.severity == "error") mark(each.span, "error", each.message);
    }
    html_ += html_listing(*source, std::move(marks), id_of(file));
  }

  const Report& report_;
  Sources sources_;
  std::string id_;
  std::vector<Tally> tallies_;
  std::vector<int> linked_;  ///< the files that links lead into
  std::string html_;
};

}  // namespace

void HtmlPage::add(const Report& report, const Source* source) {
  SectionWriter writer(report, source, ++reports_);
  verdict_ = worst(verdict_, report.verdict);
  rows_ += writer.rows();
  sections_ += writer.section();
}

std::string HtmlPage::text() const {
  return fmt::format(R"html(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>verify: {}</title><style>{}</style></head>
<body><h1>verify {}</h1>
<div class="scrolls"><table class="summary"><tr><th>File</th><th>Verdict</th><th>Proved</th><th>Fails</th><th>Unknown</th><th>Skipped</th></tr>
{}</table></div>
<p class="legend"><mark class="proved">✓ proved</mark>&emsp;<mark class="fails">✗ fails</mark>&emsp;<mark class="unknown">? unknown</mark>&emsp;<mark class="unreachable">∅ unreachable</mark>&emsp;<mark class="skipped">– skipped</mark></p>
{}</body></html>
)html",
                     to_string(verdict_), kStyle, badge(verdict_), rows_, sections_);
}

}  // namespace verify::app
