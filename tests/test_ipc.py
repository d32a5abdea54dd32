"""Pipes, files, shared memory and messages do what POSIX and the manual say, up to their limits."""

import re
import unittest

from support import PROGRAMS, run, run_source

ROUGH = ("--cpus", 3, "--quantum", 5, "--seed", 11)


class Cases(unittest.TestCase):
    """Each program prints the name of each of its cases, once that has held."""

    def holds(self, program, *options):
        cases = re.findall(r"^    (?:RUN|REACH)\((\w+)\);", (PROGRAMS / program).read_text(), re.M)
        result = run(program, *options)
        self.assertEqual((result.output.split(), result.verdict), (cases, "ok"), result)

    def holds_on_any_machine(self, program):
        self.holds(program, "--check")
        self.holds(program, "--check", *ROUGH)

    def test_pipes_and_fifos(self):
        self.holds_on_any_machine("ipc/pipes.c")

    def test_files_shared_memory_and_named_semaphores(self):
        self.holds_on_any_machine("ipc/memory.c")

    def test_message_queues(self):
        self.holds_on_any_machine("ipc/queues.c")

    def test_mailboxes_and_direct_messages(self):
        self.holds_on_any_machine("ipc/mailboxes.c")

    def test_each_limit_gives_its_error_and_leaks_nothing(self):
        self.holds("ipc/limits.c")

    def test_over_2000_processes_fit_and_then_fork_fails_cleanly(self):
        result = run("ipc/limits.c", args=["processes"])
        self.assertEqual(result.verdict, "ok", result)
        self.assertGreater(int(result.output), 2000)

    def test_a_kill_at_any_moment_leaks_nothing(self):
        for options in ((), ROUGH):
            result = run("ipc/limits.c", *options, args=["kills"])
            self.assertEqual(result.verdict, "ok", result)


class Reports(unittest.TestCase):
    def test_a_deadlock_says_why_each_process_waits(self):
        result = run("ipc/stuck.c")
        self.assertEqual(result.verdict, "deadlock", result)
        reasons = dict(re.findall(r"waits for (\S+) at main .*\n    (.*)", result.stdout))
        expected = {
            "forgotten": "the pipe is empty, and its write end is still open in process 2, "
            "as descriptor 4",
            "pipes[1]": "the pipe is full, and its read end is still open in process 3, "
            "as descriptor 3",
            "lonely": "nobody has opened the other end of the FIFO",
            "full": "it is sending, and the mailbox is full (capacity 1)",
            "rendezvous": "it is sending, and nobody has come to receive",
            "orders": "it is receiving, and the mailbox is empty",
            "/gate": "which no thread has taken",
            "inbox-9": "it is receiving, and the mailbox is empty",
        }
        self.assertEqual(reasons, expected, result)


class Programs(unittest.TestCase):
    def events(self, program, *args):
        result = run(program, "--check", *ROUGH, args=args)
        self.assertEqual(result.verdict, "ok", result)
        return result.events

    def most_ahead(self, capacity):
        """How many sends return before the receiver, which starts last, first runs."""
        result = run("message-mailbox", args=[capacity, 1, 1, 6])
        self.assertEqual(result.verdict, "ok", result)
        first = next(i for i, event in enumerate(result.events) if event.kind == "receive")
        return sum(event.kind == "say" for event in result.events[:first])

    def test_the_capacity_decides_how_far_a_sender_gets_alone(self):
        self.assertEqual([self.most_ahead(each) for each in (0, 2, "unbounded")], [0, 2, 6])

    def test_every_message_of_a_crowd_is_received_once(self):
        said = [event.text for event in self.events("message-mailbox", 0, 3, 2, 4)]
        got = [int(text.split()[1]) for text in said if text and text.startswith("received")]
        self.assertEqual(sorted(got), list(range(12)))

    def test_direct_messages_are_answered(self):
        self.assertIn("the square of 5 is 25", [e.text for e in self.events("message-direct", 5)])

    def test_the_trace_accounts_for_every_byte_of_a_pipe(self):
        held, kinds = 0, []
        for event in self.events("pipe", 20):
            if event.fields.get("pipe") == "to_child" and event.kind in ("read", "write"):
                held += int(event.fields["bytes"]) * (1 if event.kind == "write" else -1)
                self.assertEqual(int(event.fields["holds"]), held)
                kinds.append((event.kind, event.fields["bytes"]))
        self.assertEqual((kinds.count(("write", "6")), kinds[-1], held), (20, ("read", "0"), 0))

    def test_a_fifo_carries_both_writers_records(self):
        said = [event.text for event in self.events("fifo", 5) if event.kind == "say"]
        for writer in (0, 1):
            own = [text for text in said if text.endswith(f"writer {writer}")]
            self.assertEqual(own, [f"record {n} of writer {writer}" for n in range(5)])

    def test_the_shared_buffer_holds_ten(self):
        result = run("shared-buffer", args=[25])
        self.assertEqual(result.verdict, "ok", result)
        before, _, _ = result.stdout.partition("block on=shared->empty")
        self.assertEqual(before.count("say put item"), 10, result)


class Exec(unittest.TestCase):
    def test_a_built_in_program_that_the_source_names_is_there(self):
        text = '#include <unistd.h>\nint main(void) { execlp("/bin/pipe", "pipe", "3", NULL); }'
        self.assertIn("bytes written: 18", run_source(text).output)

    def test_the_small_tools_are_there_for_a_students_own_shell(self):
        text = """#include <stdio.h>
        #include <unistd.h>
        int main(void) { char w[9]; scanf("%8s", w); execvp(w, (char *[]){w, "hi", NULL}); }"""
        self.assertEqual(run_source(text, input="echo\n").output, "hi\n")
