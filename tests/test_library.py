"""The C library: the same output as the host's glibc, and what it promises beyond that."""

import math
import os
import platform
import random
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import PROGRAMS, ROOT, run, run_source

# For a longer hunt: LIBRARY_SEED=7 LIBRARY_SCALE=20 tests/run LikeGlibc
SEED = int(os.environ.get("LIBRARY_SEED", 1))
SCALE = int(os.environ.get("LIBRARY_SCALE", 1))

# Another processor has another long double.
HAS_GLIBC = (
    platform.libc_ver()[0] == "glibc" and platform.machine() == "x86_64" and shutil.which("gcc")
)


def on_host(name, args, data):
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "program"
        source = PROGRAMS / "library" / name
        flags = ["-std=gnu11", "-w", "-fno-builtin", "-pthread"]
        subprocess.run(["gcc", *flags, source, "-o", program, "-lm"], check=True)
        done = subprocess.run(
            [program, *args], input=data, stdout=subprocess.PIPE, env={"TZ": "UTC"}, timeout=60
        )
    done.check_returncode()
    return done.stdout.decode(errors="replace").splitlines()


@unittest.skipUnless(HAS_GLIBC, "needs gcc and glibc on x86-64")
class LikeGlibc(unittest.TestCase):
    def both(self, name, rounds=0, data=b""):
        """Pairs of lines, Turnstile's and the host's."""
        args = [str(SEED), str(rounds * SCALE)]
        result = run(f"library/{name}", args=args, input=data)
        self.assertEqual(result.verdict, "ok", result)
        ours, theirs = result.output.splitlines(), on_host(name, args, data)
        self.assertGreaterEqual(len(theirs), max(rounds, 10))
        return list(zip(ours + ["(the end)"], theirs + ["(the end)"]))

    def assert_none(self, differences):
        shown = "".join(f"\n  ours {ours}\n glibc {theirs}" for ours, theirs in differences[:8])
        self.assertEqual(len(differences), 0, shown)

    def assert_same(self, *how):
        self.assert_none([(ours, theirs) for ours, theirs in self.both(*how) if ours != theirs])

    def test_printf(self):
        def is_glibcs_fault(ours, theirs):
            """C says that %#g keeps its zeros. glibc drops them when 999999.5 becomes 1e+06."""
            kept = re.match(r"%.*g \d+ .*1\.0+e\+", ours, re.I) and "#" in ours
            return kept and "1.e+" in theirs.lower()

        pairs = self.both("printf.c", 400)
        self.assert_none([two for two in pairs if two[0] != two[1] and not is_glibcs_fault(*two)])

    def test_scanf(self):
        self.assert_same("scanf.c", 2000)

    def test_strtol_and_strtod(self):
        self.assert_same("parse.c", 400)

    def test_strings_sorting_and_random_sequences(self):
        self.assert_same("strings.c", 500)

    def test_calendar(self):
        self.assert_same("calendar.c", 200)

    def test_getopt(self):
        self.assert_same("options.c", 600)

    def test_start_up_fork_and_exit(self):
        self.assert_same("lifecycle.c")

    def test_streams(self):
        dice = random.Random(SEED)
        pieces = ["12", "-7", " ", " ", "\n", ",", "word", "x" * 70]
        self.assert_same("streams.c", 0, "".join(dice.choices(pieces, k=1500 * SCALE)).encode())

    def test_math_is_exact_or_as_near_as_glibc_is(self):
        def agrees(ours, theirs):
            (name, mine, error), (same_name, other, same_error) = ours.split(), theirs.split()
            mine, other = float.fromhex(mine), float.fromhex(other)
            # glibc's own results for these are a few units off in the last place.
            rough = re.fullmatch("cbrt|log10|(sin|cos|tan)h", name)
            rounded = re.fullmatch("sqrt|exp.*|log.*|a?(sin|cos|tan)2?|pow|hypot", name)
            slack = (4 if rough else 1 if rounded else 0) * math.ulp(other)
            near = mine.hex() == other.hex() or 0 < abs(mine - other) <= slack < math.inf
            return near and (name, error) == (same_name, same_error)

        pairs = self.both("math.c", 150)
        self.assert_none([pair for pair in pairs if pair[0] != pair[1] and not agrees(*pair)])


class Heap(unittest.TestCase):
    def test_blocks_stay_whole_among_threads_and_across_fork(self):
        for seed, cpus in ((1, 1), (2, 4)):
            options = ("--seed", seed, "--cpus", cpus, "--quantum", 20)
            result = run("library/heap.c", *options, args=[seed])
            self.assertEqual(result.verdict, "ok", result)

    def test_running_out_gives_enomem_and_freeing_gives_the_memory_back(self):
        result = run("library/exhaustion.c")
        self.assertEqual((result.verdict, result.output), ("ok", "end\n".rjust(5001)), result)

    def test_a_mistake_that_can_be_seen_is_named(self):
        messages = {
            "twice": "it is already freed",
            "twice-merged": "it is already freed",
            "twice-large": "not from malloc, or is already freed",
            "stack": "not from malloc",
            "inside": "no block starts there",
            "overrun": "the heap is corrupt near",
            "after-free": "the heap is corrupt near",
        }
        for mistake, message in messages.items():
            result = run("library/bad_free.c", args=[mistake])
            self.assertEqual(result.verdict, "assertion", result)
            self.assertIn(message, result.stdout)
            self.assertIn("bad_free.c:", result.stdout)


class Output(unittest.TestCase):
    def assert_whole_lines(self, *options):
        result = run("library/printers.c", "--seed", 3, "--quantum", 3, *options)
        self.assertEqual(result.verdict, "ok", result)
        lines = result.output.splitlines()
        self.assertEqual(lines[:3], ["4e-4951"] * 3)
        self.assertEqual([line for line in lines[3:] if not re.fullmatch(r"(\d) 0+ \1", line)], [])
        self.assertEqual(len(lines), 3 + 60)
        turns = sum(one[0] != other[0] for one, other in zip(lines, lines[1:]))
        self.assertGreater(turns, 10)

    def test_one_printf_is_never_torn(self):
        self.assert_whole_lines()

    def test_flockfile_keeps_out_even_a_thread_that_does_not_call_it(self):
        self.assert_whole_lines("-DLOCKED")

    def test_nothing_is_doubled_by_fork_or_lost_in_a_failure(self):
        result = run_source(
            """#include <assert.h>
            #include <stdio.h>
            #include <sys/wait.h>
            #include <unistd.h>
            int main(void) {
                setvbuf(stdout, NULL, _IOFBF, BUFSIZ);
                printf("once");
                if (fork() == 0)
                    return 0;
                assert(wait(NULL) == -1);
            }"""
        )
        self.assertEqual((result.verdict, result.stdout.count("once")), ("assertion", 1), result)
        self.assertIn("program.c:10: main: Assertion `wait(NULL) == -1' failed.", result.stdout)


class Programs(unittest.TestCase):
    def test_a_void_main_ends_with_status_0(self):
        for level in "-O0", "-O2":
            result = run_source(
                '#include <stdio.h>\nvoid main(void) { printf("abc\\n%d", 1); }', level
            )
            self.assertEqual((result.output, result.verdict), ("abc\n1\n", "ok"), result)

    def test_a_missing_function_is_not_taken_from_the_built_in_programs(self):
        result = run_source("void eat(int);\nint main(void) { eat(1); }")
        self.assertEqual(result.status, 2, result)
        self.assertIn("`eat` is not defined", result.stderr)

    def test_clocks_and_sleeps_agree(self):
        result = run("library/clocks.c")
        self.assertEqual(result.verdict, "ok", result)
        self.assertEqual(result.output, "Thu Jan  1 00:00:00 2026\n")

    def test_execl_passes_its_arguments(self):
        result = run_source(
            """#include <err.h>
            #include <unistd.h>
            int main(int argc, char **argv) {
                if (argc == 1)
                    execl(argv[0], "/bin/again", "", "a b", NULL);
                errx(3, "%d [%s] [%s]", argc, argv[1], argv[2]);
            }"""
        )
        self.assertEqual((result.verdict, result.output), ("exit", "again: 3 [] [a b]\n"), result)

    def test_a_program_may_take_the_librarys_names(self):
        result = run("library/own_names.c", input="5\n")
        self.assertEqual((result.verdict, result.output), ("ok", "6 42\ndone\n"), result)

    def test_every_declared_function_is_defined_and_in_the_manual(self):
        folder = ROOT / "lib/include"
        manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
        headers = re.findall(r"^\| `<(.+?)>` \|", (ROOT / "docs/library.md").read_text(), re.M)
        text = "".join((folder / header).read_text() for header in headers)
        names = set(re.findall(r"^(?!typedef)\w[\w ]*[ *]([a-z]\w*)\(", text, re.M))
        self.assertGreater(len(names), 200)
        self.assertEqual([name for name in sorted(names) if f"`{name}`" not in manual], [])
        source = "#define _GNU_SOURCE\n" + "".join(f"#include <{name}>\n" for name in headers)
        source += f"void *all[] = {{{', '.join(sorted(names))}}};\n"
        result = run_source(source + "int main(void) { return !all[0]; }")
        self.assertEqual((result.verdict, result.stderr), ("ok", ""), result)
