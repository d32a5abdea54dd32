"""Objects and threads are named after the program's own variables and functions."""

import re
import unittest

from support import PROGRAMS, run, run_source

INVENTED = r"(sem|mutex)-[0-9]+"
HEADERS = "#include <pthread.h>\n#include <semaphore.h>\n#include <stdlib.h>\n"


def object_of(event):
    return next(iter(event.fields.values()))


class Names(unittest.TestCase):
    def observe(self, file, *options):
        """For each line that ends in `// NAME`: that name, and those that the trace gives it."""
        result = run(f"names/{file}", "--trace", "sync", *options)
        self.assertEqual(result.verdict, "ok", result)
        pairs = []
        for number, line in enumerate((PROGRAMS / "names" / file).read_text().split("\n"), 1):
            if "// " in line:
                place = f"{file}:{number}"
                names = [object_of(e) for e in result.events if e.fields.get("at") == place]
                self.assertTrue(names, f"no event is at {place}{result}")
                pairs += [(line.partition("// ")[2], name) for name in names]
        self.assertTrue(pairs)
        return pairs

    def check_exact(self, file, *options):
        expected, names = zip(*self.observe(file, *options))
        self.assertEqual(names, expected)

    def signalled(self, text):
        result = run_source(HEADERS + text, "--trace", "sync")
        self.assertEqual(result.verdict, "ok", result)
        return [event.fields["sem"] for event in result.trace.of_kind("signal")]

    def test_static_objects_are_named_by_their_paths(self):
        self.check_exact("statics.c")

    def test_static_objects_keep_their_names_when_optimized(self):
        self.check_exact("statics.c", "-O2")

    def test_locals_of_any_frame_are_named(self):
        self.check_exact("locals.c")

    def test_objects_on_the_heap_are_named_through_the_outermost_pointer(self):
        self.check_exact("pointers.c")

    def test_optimizing_may_make_a_name_dull_but_never_wrong(self):
        aliases = r"(s|alias|node->lock)(@[0-9]+)?"
        for file in "locals.c", "pointers.c":
            for expected, name in self.observe(file, "-O2"):
                self.assertRegex(name, f"^({re.escape(expected)}|{INVENTED}|{aliases})$")

    def test_no_name_is_guessed_from_wild_stale_or_nearby_pointers(self):
        names = [name for _, name in self.observe("misleading.c")]
        self.assertEqual(len(set(names)), 4)
        for name in names:
            self.assertRegex(name, f"^{INVENTED}$")

    def test_threads_that_name_objects_at_once_never_give_two_one_name(self):
        text = """
            static void *work(void *unused) {
                for (int i = 0; i < 100; i++) {
                    sem_t *sem = malloc(sizeof *sem);
                    sem_init(sem, 0, 0);
                    sem_post(sem);
                }
                return unused;
            }
            int main(void) {
                pthread_t threads[4];
                for (int i = 0; i < 4; i++) pthread_create(&threads[i], NULL, work, NULL);
                for (int i = 0; i < 4; i++) pthread_join(threads[i], NULL);
            }"""
        options = "--trace", "sync", "--cpus", 2, "--quantum", 2, "--seed", 5
        result = run_source(HEADERS + text, *options)
        names = [event.fields["sem"] for event in result.trace.of_kind("signal")]
        self.assertCountEqual(names, ["sem"] + [f"sem@{n}" for n in range(2, 401)], result)

    def test_more_names_than_can_be_remembered_only_gain_suffixes(self):
        declared = "".join(f"sem_t s{n};" for n in range(600))
        used = "".join(f"sem_init(&s{n}, 0, 0); sem_post(&s{n});" for n in range(600))
        names = self.signalled(f"{declared} int main(void) {{ {used} }}")
        self.assertEqual([name.split("@")[0] for name in names], [f"s{n}" for n in range(600)])
        self.assertEqual(names[:100], [f"s{n}" for n in range(100)])

    def test_long_paths_keep_their_ends_and_stay_apart(self):
        member = "m" * 60
        names = self.signalled(
            f"""struct {{ sem_t {member}[2]; }} a, b;
            int main(void) {{
                sem_init(&a.{member}[1], 0, 0); sem_post(&a.{member}[1]);
                sem_init(&b.{member}[1], 0, 0); sem_post(&b.{member}[1]);
            }}"""
        )
        self.assertEqual(len(set(names)), 2)
        for name in names:
            self.assertRegex(name, r"^m+\[1\]@[0-9]+$")

    def test_a_thread_is_named_after_its_start_function(self):
        text = """
            #include <stdio.h>
            static void *baker(void *unused) { puts("bread"); return unused; }
            int main(void) {
                pthread_t thread;
                pthread_create(&thread, NULL, baker, NULL);
                pthread_join(thread, NULL);
                pthread_create(&thread, NULL, (void *(*)(void *))puts, "library");
                pthread_join(thread, NULL);
            }"""
        result = run_source(HEADERS + text, "--trace", "sync", "-O2")
        speakers = [event.thread_name for event in result.trace.of_kind("say")]
        self.assertEqual(speakers, ["baker", "thread"], result)
