"""The manual hangs together: every link leads somewhere, and every page can be reached."""

import re
import unittest

from support import ROOT

README = ROOT / "README.md"
PAGES = [README, *(ROOT / "docs").rglob("*.md")]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)


def links(page):
    """The file and the anchor of each."""
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


class Manual(unittest.TestCase):
    def test_every_link_leads_to_a_file_and_a_heading(self):
        for page in PAGES:
            for target, anchor in links(page):
                with self.subTest(f"{page.name}: {target.name}#{anchor}"):
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors(target))

    def test_the_readme_or_the_guides_index_lists_every_page(self):
        listed = {
            path for page in (README, ROOT / "docs/guide/index.md") for path, _ in links(page)
        }
        self.assertEqual(set(PAGES) - listed, {README})
