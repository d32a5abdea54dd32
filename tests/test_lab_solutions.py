"""Right solutions earn full marks, and wrong ones do not.

`make test` tries one wrong solution to each lab, and `make test-all` everything.
"""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import ROOT, turnstile
from turnstile_tools.labs.definition import all_labs

LABS = all_labs()
SAMPLE = {
    "test-then-set",
    "alarm-only-for-first",
    "lost-wake-up",
    "base-priority",
    "not-transitive",
    "allotment-starts-afresh",
    "sleeper-saves-up",
    "leaves-without-lock",
}
WANTS_ALL = bool(os.environ.get("TURNSTILE_TEST_ALL"))


def patches(lab):
    return sorted(lab.folder.glob("private/wrong/*.patch"))


def second_solutions():
    return [lab for lab in LABS if (lab.folder / "private/second").is_dir()]


def apply(patch, lab, folder):
    """Puts this tree's own solution in the folder, and patches it."""
    for file in lab.files:
        Path(folder, file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / file, Path(folder, file))
    environment = {**os.environ, "GIT_CEILING_DIRECTORIES": str(Path(folder).parent)}
    subprocess.run(["git", "apply", patch], cwd=folder, env=environment, check=True)


class GradingTest(unittest.TestCase):
    def grade(self, lab, *options):
        result = turnstile("lab", "grade", lab.name, *options)
        score = re.search(r"^score: (\d+)/(\d+)\n\Z", result.stdout, re.MULTILINE)
        self.assertTrue(score, result)
        # A solution that does not build would fail for no fault of the checks.
        self.assertRegex(result.stdout, r"\A(pass|FAIL) ", result)
        return int(score[1]), int(score[2]), result

    def earns_full_marks(self, lab, *options):
        score, most, result = self.grade(lab, *options)
        self.assertEqual((score, result.status), (most, 0), result)

    def earns_at_most_a_third(self, lab):
        score, most, result = self.grade(lab, "--submission", lab.folder / "skeleton")
        self.assertLessEqual(3 * score, most, result)

    def is_caught(self, lab, patch):
        check = re.search(r"^Caught by: (\S+)", patch.read_text(), re.MULTILINE)[1]
        with tempfile.TemporaryDirectory() as folder:
            apply(patch, lab, folder)
            score, _, result = self.grade(lab, "--submission", folder, "--only", check)
        self.assertEqual((score, result.status), (0, 1), result)
        # The host's limit, unlike the guest's, would depend on the speed of the machine.
        self.assertNotIn("did not answer", result.stdout)


class Collection(unittest.TestCase):
    def test_every_lab_has_five_wrong_solutions_that_still_apply(self):
        for lab in LABS:
            self.assertGreaterEqual(len(patches(lab)), 5, lab.name)
            for patch in patches(lab):
                with self.subTest(patch), tempfile.TemporaryDirectory() as folder:
                    apply(patch, lab, folder)

    def test_the_sample_exists_and_three_labs_have_a_second_solution(self):
        self.assertLessEqual(SAMPLE, {patch.stem for lab in LABS for patch in patches(lab)})
        self.assertGreaterEqual(len(second_solutions()), 3)


class Solutions(GradingTest):
    """Its tests are made below, one for each solution, so that they run side by side."""


def add(name, method, *arguments, is_sampled=False):
    def test(self):
        method(self, *arguments)

    if is_sampled or WANTS_ALL:
        setattr(Solutions, "test_" + name.replace("-", "_"), test)


def add_tests(lab):
    full_marks = GradingTest.earns_full_marks
    add(f"{lab.name}_own_code_earns_full_marks", full_marks, lab, is_sampled=True)
    add(f"{lab.name}_skeleton_earns_at_most_a_third", GradingTest.earns_at_most_a_third, lab)
    if lab in second_solutions():
        where = "--submission", lab.folder / "private/second"
        add(f"{lab.name}_second_solution_earns_full_marks", full_marks, lab, *where)
    for patch in patches(lab):
        is_sampled = patch.stem in SAMPLE
        name = f"{lab.name}_{patch.stem}_loses_points"
        add(name, GradingTest.is_caught, lab, patch, is_sampled=is_sampled)


for each in LABS:
    add_tests(each)
