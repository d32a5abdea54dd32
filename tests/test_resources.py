"""The resource manager, and the programs on deadlock."""

import re
import unittest

from support import PROGRAMS, run

PREVENTION = ["all-at-once", "release-first", "preempt", "order"]
AVOIDANCE = ["claims", "banker"]
RECOVERY = ["abort-all", "abort-one", "rollback"]
MACHINES = (
    ["--cpus", 1, "--seed", 1, "--quantum", 20],
    ["--cpus", 2, "--seed", 2, "--quantum", 50],
    ["--cpus", 4, "--seed", 3],
)


def without_ids(text):
    return re.sub(r"#\d+", "", text)


class Program:
    """A traced run of a built-in program."""

    def __init__(self, test, name, verdict="ok", args=()):
        self.result = run(name, "--check", args=args)
        test.assertEqual(self.result.verdict, verdict, self.result)
        self.said = [" ".join(line.split()) for line in self.result.trace.said()]
        self.report = without_ids("\n".join(self.result.trace.report))

    def values(self, kind, *keys):
        """What the kernel's events of that kind have under those keys."""
        events = [e for e in self.result.trace.of_kind(kind) if keys[0] in e.fields]
        return [without_ids(" ".join(e.fields[key] for key in keys)) for e in events]

    def denials(self):
        return [(e.thread_name, e.fields["reason"]) for e in self.result.trace.of_kind("deny")]


class Figures(unittest.TestCase):
    def says(self, program, *lines):
        for line in lines:
            self.assertIn(line, program.said, program.result)

    def test_an_acyclic_graph_unwinds(self):
        program = Program(self, "graph-acyclic")
        self.says(program, "instances: R1 has 1, R2 has 2, R3 has 1, R4 has 3", "no cycle")
        edges = {line.rpartition(" ")[0] for line in program.said if " -> " in line}
        held = {"R2 -> P1", "R1 -> P2", "R2 -> P2", "R3 -> P3"}
        self.assertEqual(edges, held | {"P1 -> R1", "P2 -> R3"})

    def test_a_deadlock_is_reported_with_holders_and_lines(self):
        program = Program(self, "graph-deadlock", "deadlock")
        self.says(program, "cycle: P1 -> R1 -> P2 -> R3 -> P3 -> R2 -> P1")
        self.assertEqual(program.values("detect", "deadlocked"), ["P1,P2,P3"])
        self.assertRegex(
            program.report,
            r"P3 waits for pool at p3 \(graph-deadlock.c:\d+\)\n.*\n"
            r" +wants 1 of R2, with 0 free\n"
            r" +1 held by P1 at p1 \(graph-deadlock.c:\d+\)\n"
            r" +1 held by P2 at p2 \(graph-deadlock.c:\d+\)\n"
            r" +holds 1 of R3",
        )

    def test_a_cycle_with_spare_instances_is_no_deadlock(self):
        self.says(Program(self, "graph-cycle"), "cycle: P1 -> R1 -> P3 -> R2 -> P1")

    def test_nobody_waits_for_what_is_shared(self):
        self.assertEqual(Program(self, "prevent-share").denials(), [])
        Program(self, "prevent-share", "deadlock", ["exclusive"])

    def test_asking_for_all_at_once_leaves_resources_idle(self):
        program = Program(self, "prevent-all-at-once")
        self.assertEqual(program.values("request", "units"), ["1,1,1"] * 2)
        idle = re.findall(
            r"the (\w+) was held for 120 ms, and sat idle for (\d+)", program.result.stdout
        )
        self.assertEqual(idle, [("drive", "100"), ("file", "0"), ("printer", "80")])

    def test_a_job_that_releases_first_waits_with_nothing(self):
        self.says(Program(self, "prevent-release-first"), "P2 0 0 0 1 1 0", "P1 0 0 0 0 1 1")

    def test_a_preempted_job_gets_the_old_with_the_new(self):
        program = Program(self, "prevent-preempt")
        self.assertEqual(program.values("preempt", "units"), ["1,0"])
        self.assertEqual(program.values("grant", "to", "units")[-2:], ["P2 1,0", "P1 1,1"])

    def test_a_request_out_of_order_is_a_misuse(self):
        ranks = {"tape": 1, "disk": 5, "printer": 12}
        lines = [f"the {name} has rank {rank}" for name, rank in ranks.items()]
        self.says(Program(self, "prevent-order"), *lines)
        wrong = Program(self, "prevent-order", "misuse", ["wrong"])
        self.assertEqual(wrong.denials()[-1], ("P2", "out-of-order"))

    def test_a_free_resource_is_withheld_for_a_cycle_of_claims(self):
        program = Program(self, "avoid-claims")
        self.assertEqual(program.values("deny", "cycle", "reason"), ["P2,P1 cycle"])

    def test_the_tape_drives_are_safe_but_not_with_one_more(self):
        program = Program(self, "avoid-tapes")
        self.says(program, "P0 5 10 5", "P1 2 4 2", "P2 2 9 7", "safe, by the sequence P1 P0 P2")
        self.assertEqual(program.values("grant", "safe", "free")[2], "P1,P0,P2 3")
        self.assertEqual(program.denials()[0], ("P2", "unsafe"))

    def test_the_banker_decides_as_in_the_worked_example(self):
        program = Program(self, "banker")
        self.says(program, "Total 10 5 7", "Available 3 3 2", "P0 0 1 0 7 5 3 7 4 3")
        self.says(program, "safe, by the sequence P1 P3 P4 P0 P2")
        grants = program.values("grant", "to", "units", "free", "safe")
        self.assertEqual(grants[4], "P4 0,0,2 3,3,2 P1,P3,P4,P0,P2")
        self.assertEqual(grants[5], "P1 1,0,2 2,3,0 P1,P3,P4,P0,P2")
        expected = [("P4", "too-few"), ("P0", "unsafe"), ("P3", "over-maximum")]
        self.assertEqual(program.denials()[:3], expected)

    def test_detection_finds_two_orders_and_then_four_deadlocked(self):
        program = Program(self, "detect")
        self.says(
            program, "Total 7 2 6", "no deadlock: all can finish, in the order P0 P2 P3 P4 P1"
        )
        self.says(program, "they have finished, in the order P0 P2 P3 P1 P4")
        retired = [event.thread_name for event in program.result.trace.of_kind("retire")]
        self.assertEqual(retired, "P0 P2 P3 P1 P4".split())

        more = Program(self, "detect", "deadlock", ["more"])
        self.says(more, "deadlocked: P1 P2 P3 P4")
        self.assertEqual(re.findall(r"(P\d) waits for", more.report), "P1 P2 P3 P4".split())

    def test_aborting_all_spares_one_that_holds_nothing(self):
        program = Program(self, "recover-abort-all")
        self.assertEqual(sorted(program.values("abort", "victim")), ["P1", "P2", "P3"])
        self.says(program, "P4 has finished", "Available 0 1 1")

    def test_the_cheapest_goes_and_detection_runs_again(self):
        program = Program(self, "recover-abort-one")
        self.assertEqual(program.values("detect", "deadlocked"), ["P1,P2,P3", "P1,P3"])
        self.assertEqual(program.values("abort", "victim", "cost"), ["P2 80", "P1 140"])
        cheap = Program(self, "recover-abort-one", args=["0"])
        self.assertEqual(cheap.values("abort", "victim", "cost"), ["P3 43"])

    def test_rollbacks_raise_the_cost_until_another_is_the_victim(self):
        victims = Program(self, "recover-rollback").values("rollback", "victim", "cost")
        self.assertEqual(victims, ["P1 60", "P1 160", "P1 260", "P2 300"])


class Workloads(unittest.TestCase):
    def outcomes(self, policies):
        for machine in MACHINES:
            result = run("resources/workload.c", "--check", *machine, args=policies)
            self.assertEqual(result.verdict, "ok", result)
            for policy, line in zip(policies, result.output.splitlines()):
                counts = {key: int(value) for key, value in re.findall(r"(\w+)=(\d+)", line)}
                self.assertGreater(counts["waits"], 20, result)
                yield policy, counts

    def test_they_deadlock_with_no_policy(self):
        result = run("resources/workload.c", *MACHINES[0], args=["none"])
        self.assertEqual(result.verdict, "deadlock", result)

    def test_prevention_and_avoidance_finish_every_job(self):
        for policy, counts in self.outcomes(PREVENTION + AVOIDANCE):
            self.assertEqual(counts["finished"], counts["jobs"], policy)

    def test_recovery_always_finishes_and_starves_no_victim(self):
        for policy, counts in self.outcomes(RECOVERY):
            if policy == "rollback":
                self.assertEqual(counts["finished"], counts["jobs"])
                self.assertGreater(counts["rollbacks"], 20)
                self.assertLess(counts["most"], 8)
            else:
                self.assertGreater(counts["aborted"], 0, policy)

    def test_owned_semaphores_deadlock_exactly_when_the_matrices_say(self):
        for seed in range(1, 7):
            result = run("resources/agreement.c", "--timeout", 30, args=[str(seed)])
            expected = re.match(r"expected: closed by (\d+) among (.*)", result.output)
            self.assertTrue(expected and result.verdict == "deadlock", result)
            # The report follows the closing thread's waits, and leaves out those queued behind.
            reported = set(re.findall(r"actor#(\d+) waits for resource", result.output))
            self.assertIn(expected[1], reported, result)
            self.assertLessEqual(reported, set(expected[2].split()), result)


class Calls(unittest.TestCase):
    def run_cases(self, *cases, cpus=1):
        return run("resources/pools.c", "--check", "--cpus", cpus, args=cases)

    def holds(self, *cases):
        for cpus in (1, 3):
            result = self.run_cases(*cases, cpus=cpus)
            expected = "".join(f"held: {case}\n" for case in cases)
            self.assertEqual((result.output, result.verdict), (expected, "ok"), result)

    def test_bad_arguments_and_full_tables_give_errors(self):
        self.holds("bad_descriptions", "bad_arguments", "limits")

    def test_each_policy_has_its_rule(self):
        self.holds("rules_of_prevention", "avoidance_needs_a_declaration")

    def test_what_ends_or_is_a_victim_returns_what_it_held(self):
        self.holds(
            "processes_return_what_they_held",
            "an_aborted_process_is_killed",
            "an_aborted_thread_cleans_up",
            "a_rollback_restarts_after_a_release",
        )

    def test_a_deadlock_of_processes_is_reported_while_another_runs(self):
        lines = (PROGRAMS / "resources/pools.c").read_text().splitlines()
        closing = 1 + next(i for i, line in enumerate(lines) if "closes it" in line)
        result = self.run_cases("processes_deadlock")
        self.assertEqual(result.verdict, "deadlock", result)
        self.assertIn("deadlock: 2 threads wait for each other", result.output)
        self.assertIn(f"waits for pool at processes_deadlock (pools.c:{closing})", result.output)

    def test_a_deadlock_that_leaves_the_pool_still_names_the_holder(self):
        result = self.run_cases("waits_for_one_that_joins_it")
        self.assertEqual(result.verdict, "deadlock", result)
        self.assertIn("1 held by main#1 at waits_for_one_that_joins_it", result.output)

    def test_a_broken_rule_is_a_misuse_that_says_which(self):
        for case, complaint in {
            "releases_what_it_does_not_hold": "a release of more than it holds",
            "asks_above_its_maximum": "a request that would take it above its maximum",
            "declares_too_much": "a declaration of more than the pool has",
            "declares_while_holding": "a declaration while it still holds",
        }.items():
            result = self.run_cases(case)
            self.assertEqual(result.verdict, "misuse", result)
            self.assertIn(complaint, result.output)
