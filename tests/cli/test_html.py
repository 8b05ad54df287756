"""--format html, as a browser shows it."""

import tempfile
import unittest
from pathlib import Path

from browser import CHROMIUM, Browser
from command import CommandTest
from samples import ILL_TYPED, ITER_SAFE, ITER_UNSAFE, UNDECIDED


@unittest.skipIf(CHROMIUM is None, "needs Chromium")
class Page(CommandTest):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.browser = Browser(Path(cls.enterClassContext(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))))
        cls.addClassCleanup(cls.browser.close)

    def show(self, *arguments: str, code: int, width: int = 1100) -> None:
        page = self.write("page.html", self.verify("--format", "html", *arguments, code=code).stdout)
        self.browser.load(self.folder / page, width)
        targets = self.browser.each("[href], [src]", "document.getElementById(it.getAttribute('href').slice(1)) != null")
        self.assertEqual(set(targets), {True}, "each link leads to a place on the page")

    def summary(self) -> list[list[str]]:
        rows: list[list[str]] = self.browser.each(".summary tr", "[...it.cells].map(cell => cell.textContent.trim())")
        return rows[1:]

    def test_each_check_is_marked_by_its_status(self) -> None:
        program = UNDECIDED.replace("if n > 4", "assert (n <> 3);\n  assert (n = n); if n > 4")
        self.show(self.write("a.ml", program), "--all", "--timeout", "3", code=1)
        self.assertEqual(self.browser.each(".listing mark.fails"), ["assert (n <> 3)"])
        self.assertEqual(self.browser.each(".listing mark.unknown"), ["assert (n <> start)"])
        self.assertIn("assert (n = n)", self.browser.each(".listing mark.proved"))
        self.assertEqual(len(set(self.browser.each(".listing mark", "getComputedStyle(it).backgroundColor"))), 3)
        signs = self.browser.each(".listing a", "getComputedStyle(it, '::after').content")
        self.assertEqual(signs[1:], ['"?"', '"✗"', '"✓"'])

    def test_the_summary_leads_to_traces_invariants_and_errors(self) -> None:
        names = self.write("a.ml", ITER_UNSAFE), self.write("b.ml", ITER_SAFE), self.write("c.ml", ILL_TYPED)
        self.show(*names, "missing.ml", "--invariants", code=2)
        verdicts = [["a.ml", "unsafe"], ["b.ml", "safe"], ["c.ml", "error"], ["missing.ml", "error"]]
        self.assertEqual([row[:2] for row in self.summary()], verdicts)
        sections = self.browser.each(".summary a", "document.querySelector(it.hash).textContent")
        for section, words in zip(sections, ("iter add 1 0 = 1", "s n = r, where", "bool", "No such file"), strict=True):
            self.assertIn(words, section)
        self.browser.each("article p a", "it.click()")
        self.assertEqual(self.browser.each(":target"), [ITER_UNSAFE.splitlines()[2]])

    def test_source_text_stays_text(self) -> None:
        markup = "</code></div><script>document.title = 'ran'</script><img src=x> &amp; <!-- {} é"
        lines = [f"(* {markup} *)", "", f'let main n =\tif n = 7 then failwith "{markup}"']
        name = self.write("<i a=\"b'>&lt;.ml", "\r\n".join(lines))
        self.show(name, code=1)
        self.assertEqual(self.browser.each("script, img, i"), [])
        self.assertEqual(self.browser.each(".listing code"), lines)
        self.assertEqual(self.summary()[0][0], name)
        self.assertIn("</div><script>", self.browser.each("article b")[0])

    def test_a_project_has_a_row_and_a_listing_for_each_file(self) -> None:
        self.write("p/dune", "(library (name p))")
        self.write("p/good.ml", "let half n = assert (n = n); n")
        self.write("p/bad.ml", "let ratio n = 100 / Good.half n")
        self.show("p", "--all", code=1)
        rows = [["p", "unsafe", "1", "1"], ["p/bad.ml", "unsafe", "0", "1"], ["p/good.ml", "safe", "1", "0"]]
        self.assertEqual([row[:4] for row in self.summary()], rows)
        self.assertEqual(len(self.browser.each(".listing")), 2)
        self.assertIn("Bad.ratio 0", self.browser.each(".client")[0])

    def test_long_lines_do_not_widen_the_page(self) -> None:
        self.show(self.write("a.ml", f"(* {'wide' * 200} *)\n{ITER_UNSAFE}"), code=1, width=380)
        self.assertLessEqual(self.browser.evaluate("document.documentElement.scrollWidth"), 380)
