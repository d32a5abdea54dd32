"""Priority inheritance and ceilings, judged by the order in which threads run."""

import unittest
from collections import namedtuple

from support import run
from support.inheritance import ETIMEDOUT, Model

Return = namedtuple("Return", "thread error ran_at")
Seen = namedtuple("Seen", "returns priorities")

THREADS = {"L": 10, "M": 20, "X": 25, "H": 30, "K": 15}
OBJECTS = {"A": "mutex:1", "B": "mutex:1", "pair": "owned:1:0:2", "sem": "plain", "cond": "cond"}


class PuppetTest(unittest.TestCase):
    def perform(self, words, *options):
        """What each step showed; tests/programs/threads/puppets.c explains the words."""
        result = run("threads/puppets.c", "--check", *options, args=words)
        self.assertEqual(result.verdict, "ok", result)
        # Random histories take locks in any order, so lock-order warnings come between the steps.
        lines = [line.split("|") for line in result.output.splitlines() if "|" in line]
        return [
            Seen(
                [Return(*map(int, word.split(":"))) for word in returns.split()],
                [int(word) for word in priorities.split()],
            )
            for returns, priorities in lines
        ]


class Table(PuppetTest):
    def check(self, script):
        """A line is `THREAD VERB [OPERANDS]`, perhaps with `->` and who then runs at what."""
        names = list(THREADS)
        numbers = {name: str(n) for table in (THREADS, OBJECTS) for n, name in enumerate(table)}
        lines = [line.strip().partition(" -> ") for line in script.strip().splitlines()]
        words = [f"thread:{priority}" for priority in THREADS.values()] + list(OBJECTS.values())
        for action, _, _ in lines:
            thread, verb, *operands = action.split()
            words.append(":".join([verb] + [numbers.get(w, w) for w in [thread, *operands]]))
        for (action, arrow, expected), seen in zip(lines, self.perform(words)):
            ran = [
                f"{names[thread]}@{priority}" + {0: "", ETIMEDOUT: ":timeout"}[error]
                for thread, error, priority in seen.returns
            ]
            if arrow:
                self.assertEqual(" ".join(ran) or "nobody", expected, action)

    def test_unlocking_the_higher_of_two_leaves_the_lower_loan(self):
        self.check(
            """
            L lock A -> L@10
            L lock B
            M lock A -> nobody
            H lock B -> nobody
            L run -> L@30
            L unlock B -> H@30 L@20
            L unlock A -> M@20 L@10
            """
        )

    def test_unlocking_the_lower_of_two_keeps_the_higher_loan(self):
        self.check(
            """
            L lock A
            L lock B
            M lock A
            H lock B
            L unlock A -> L@30 M@20
            L unlock B -> H@30 L@10
            """
        )

    def test_a_lock_taken_while_raised_does_not_keep_the_loan(self):
        self.check(
            """
            L lock A
            H lock A
            L lock B -> L@30
            L unlock A -> H@30 L@10
            L unlock B -> L@10
            """
        )

    def test_a_loan_passes_down_a_chain(self):
        self.check(
            """
            L lock A
            M lock B
            M lock A
            H lock B
            L run -> L@30
            L unlock A -> M@30 L@10
            M unlock B -> H@30 M@20
            """
        )

    def test_a_timeout_takes_its_loan_back_at_once(self):
        self.check(
            """
            L lock A
            M lock A
            H lock A 4
            L run -> L@30
            L run -> H@30:timeout L@20
            """
        )

    def test_a_timeout_takes_its_loan_back_from_a_whole_chain(self):
        self.check(
            """
            L lock A
            M lock B
            M lock A
            H lock B 5
            L run -> L@30
            L run -> H@30:timeout L@20
            L unlock A -> M@20 L@10
            """
        )

    def test_a_holder_that_lowers_its_base_keeps_its_loan(self):
        self.check(
            """
            H lock A
            M lock A
            H own 10 -> H@20
            H unlock A -> M@20 H@10
            """
        )

    def test_a_raised_waiter_moves_up_in_every_kind_of_queue(self):
        for queue, before in ("A", "L lock A"), ("sem", "L lock sem"), ("cond", "L run"):
            with self.subTest(queue):
                self.check(
                    f"""
                    {before}
                    M lock B
                    X lock {queue} -> nobody
                    M lock {queue} -> nobody
                    H lock B
                    L unlock {queue} -> M@30 L@10
                    """
                )

    def test_the_next_holder_inherits_from_those_who_still_wait(self):
        self.check(
            """
            L lock A
            M lock A
            H lock A
            L unlock A -> H@30 L@10
            H own 10 -> H@20
            """
        )

    def test_all_holders_of_an_owned_semaphore_are_raised(self):
        self.check(
            """
            L lock pair
            M lock pair
            H lock pair -> nobody
            L run -> L@30
            M run -> M@30
            L unlock pair -> H@30 L@10
            M run -> M@20
            """
        )

    def test_a_plain_semaphore_raises_nobody(self):
        self.check(
            """
            L lock sem
            H lock sem -> nobody
            L run -> L@10
            """
        )

    def test_a_cycle_with_a_deadline_does_not_keep_a_loan_going_round(self):
        self.check(
            """
            L lock A
            K lock pair
            M lock pair
            L lock pair 20
            K lock A
            H lock A 7
            M run -> M@30
            M run -> H@30:timeout M@20
            """
        )

    def test_a_chain_of_1000_holders_runs_before_a_thread_of_middle_priority(self):
        result = run("threads/chain.c")
        expected = "high ran after 1000 holders\nmedium ran after 1000 holders\n"
        self.assertEqual((result.output, result.verdict), (expected, "ok"), result)

    def test_a_cycle_of_1000_holders_is_a_deadlock_while_another_thread_runs(self):
        result = run("threads/chain.c", "--timeout", 30, args=["cycle"])
        self.assertEqual(result.verdict, "deadlock", result)
        self.assertIn("lock[999]", result.stdout)


class RandomHistories(PuppetTest):
    def compare(self, seeds, cpus):
        for seed in seeds:
            model = Model(seed)
            steps = model.history(400)
            words = model.declarations + [step.word for step in steps]
            seen = self.perform(words, "--cpus", cpus, "--seed", seed)
            self.assertEqual(len(seen), len(steps))
            for index, (step, (returns, priorities)) in enumerate(zip(steps, seen)):
                where = f"seed {seed}, step {index}: {step.word}"
                self.assertEqual({r.thread: r.error for r in returns}, step.errors, where)
                self.assertEqual(priorities, step.priorities, where)
                for thread, _, ran_at in returns if cpus == 1 else []:
                    self.assertEqual(ran_at, step.priorities[thread], where)

    def test_threads_run_at_the_priorities_of_the_model(self):
        self.compare(range(1, 7), cpus=1)

    def test_priorities_match_the_model_on_several_cpus(self):
        self.compare([7, 8], cpus=2)
        self.compare([9], cpus=4)
