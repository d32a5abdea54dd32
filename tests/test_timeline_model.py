"""What the timeline says of a trace: it must be true, and claim no more than the trace supports."""

import re
import unittest

from support import run
from support.traces import TRACES, index_of, made_up, model, pairs, saved, states

from turnstile_tools.errors import ToolError
from turnstile_tools.timeline import dot, page, perfetto
from turnstile_tools.timeline.model import lasting
from turnstile_tools.timeline.processors import BRIEF

LOW_HOLDS = (
    "main#1 create thread=low#2 priority=10",
    "low#2 lock mutex=m value=0",
    "low#2 create thread=high#3 priority=30",
    "high#3 lock mutex=m value=-1",
    "high#3 block on=m",
)


def kinds(timeline):
    return [finding.kind for finding in timeline.findings]


def names(threads):
    return [thread.name for thread in threads]


class Reading(unittest.TestCase):
    def test_every_saved_trace_opens_in_every_format_wherever_it_is_cut(self):
        for path in TRACES.glob("*.txt"):
            data = path.read_bytes()
            whole = model(data)
            self.assertIsNotNone(whole.result, path)
            for length in range(len(data) // 2, len(data) - 1, len(data) // 10):
                with self.subTest(path.name, length=length):
                    timeline = model(data[:length])
                    self.assertIsNone(timeline.result)
                    self.assertIn("cut short", timeline.notes[0])
                    self.assertEqual(timeline.events[: whole.end], whole.events[: timeline.end])
                    page.render([page.Run("cut", timeline)])
                    perfetto.render(timeline)
                    dot.render(timeline, timeline.end - 1)

    def test_a_trace_whose_start_is_missing_says_so(self):
        for path in TRACES.glob("*.txt"):
            lines = path.read_bytes().split(b"\n")
            if b"create" in lines[0]:
                with self.subTest(path.name):
                    self.assertFalse(model(b"\n".join(lines[3:])).complete)

    def test_however_it_was_saved_it_reads_the_same(self):
        text = saved("philosophers-naive").decode()
        wanted = model(text.encode())
        forms = {
            "CRLF": text.replace("\n", "\r\n").encode(),
            "CR": text.replace("\n", "\r").encode(),
            "two terminals": text.replace("\n", "\r\r\n").encode(),
            "mark": text.encode("utf-8-sig"),
            "UTF-16": text.replace("\n", "\r\n").encode("utf-16"),
            "UTF-16 unmarked": text.encode("utf-16-be"),
            "colours": re.sub(r"(\w+#\d+|result.*)", "\x1b[1;31m\\1\x1b[0m", text).encode(),
            "pasted": f"$ turnstile run x\n\n{text}$ \n".encode(),
            "indented": re.sub(r"(?m)^", "    ", text).encode(),
            "no-break spaces": text.replace(" ", "\xa0").encode(),
            "no last line end": text.rstrip().encode(),
        }
        for form, data in forms.items():
            with self.subTest(form):
                timeline = model(data)
                self.assertEqual((timeline.events, timeline.result), (wanted.events, "deadlock"))
                self.assertEqual(timeline.findings[0].text, wanted.findings[0].text)

    def test_a_serial_log_keeps_the_event_that_shares_a_line_with_the_firmware(self):
        for name in ("serial", "serial-escaped"):
            timeline = model(saved(name))
            self.assertEqual(timeline.events[0].fields["thread"], "p0#2")
            self.assertEqual((timeline.end, timeline.result, timeline.complete), (19, "ok", True))

    def test_half_a_verdict_is_no_verdict(self):
        self.assertIsNone(model(saved("philosophers-naive")[: -len("lock\n")]).result)

    def test_anything_else_is_refused_with_its_line(self):
        good = made_up("main#1 say a", "main#1 say b")
        first, second, ending = good.splitlines(keepends=True)
        cases = [
            (b"\n\nhello\nresult: ok\n", "line 3: no trace event.*: hello"),
            (b"\x7fELF\x01\xff\x1b\n", r"line 1: no trace event.*\\x7fELF\\x01\\xff"),
            (b"", "is empty"),
            (first + b"wrapped tail\n" + second, "line 2: this is neither.*: wrapped tail"),
            (first + b"[  1x] cpu0 main#1 exit\n" + ending, "line 2: this event is damaged"),
            (good + good, "line 4: time goes back"),
            (made_up("main#1 say", "main#1 wait sem=s value=x"), "line 2: a key .*value=x"),
            (made_up("main#1 block"), "line 1: a key"),
            (made_up("main#1 say", "main#1 switch to=nobody"), "line 2: a key"),
        ]
        for data, message in cases:
            with self.subTest(message), self.assertRaisesRegex(ToolError, message):
                model(data)

    def test_events_and_keys_of_later_releases_are_passed_over(self):
        timeline = model(
            made_up(
                "main#1 teleport to=mars swiftly",
                "main#1 lock mutex=m value=0 colour=red",
                "main#1 polish mutex=m",
                "main#1 audit sem=s",
                "main#1 resize pool=p",
                ending="result: newfangled",
            )
        )
        self.assertEqual(pairs(timeline.holds, 4), [("main#1", "m")])
        self.assertEqual((timeline.end, timeline.result), (5, "newfangled"))


class Processors(unittest.TestCase):
    def test_what_is_deduced_without_switches_is_what_the_switches_show(self):
        for cpus in (1, 2):
            options = ("--trace", "all", "--quantum", 100, "--seed", 3, "--cpus", cpus)
            everything = run("timeline/rivals.c", *options).raw
            truth = model(everything)
            hidden = rb"(?m)^.*#\d+ (switch|syscall|interrupt) .*\n"
            deduced = model(re.sub(hidden, b"", everything))
            claimed = 0
            for thread in deduced.threads:
                real = next(each for each in truth.threads if each.name == thread.name)
                for start, end, activity in thread.activity.spans(deduced.end):
                    # A change may be placed as much too early or too late as the page's note says.
                    since, until = (
                        deduced.time(start) + BRIEF * cpus,
                        deduced.time(end) - BRIEF * cpus,
                    )
                    if activity.state not in ("running", "ready") or since >= until:
                        continue
                    claimed += 1
                    for first, last, actual in real.activity.spans(truth.end):
                        if truth.time(first) < until and truth.time(last) > since:
                            self.assertEqual(actual, activity, (cpus, thread.name, since, until))
            self.assertGreater(claimed, 4)

    def test_a_long_silence_between_equals_is_left_open(self):
        lines = ("main#1 create thread=other#2 priority=0", "main#1 say a", 5000, "main#1 say b")
        timeline = model(made_up(*lines))
        self.assertEqual(states(timeline, 0), {"main#1": "running", "other#2": "ready"})
        self.assertEqual(set(states(timeline, 1).values()), {"running or ready"})
        self.assertEqual(timeline.cpus[0].at(1), "not known")
        self.assertIn("does not record switches", timeline.notes[0])

    def test_priorities_settle_nothing_under_a_policy_that_ignores_them(self):
        start = index_of(model(saved("inversion")), "medium#4", "say")
        self.assertEqual(states(model(saved("inversion")), start)["low#2"], "ready")
        self.assertEqual(
            states(model(saved("inversion"), policy="rr"), start)["low#2"], "running or ready"
        )
        lines = ("main#1 create thread=high#2 priority=9", "main#1 say a", 5000, "high#2 say b")
        self.assertEqual(states(model(made_up(*lines)), 1)["high#2"], "running or ready")

    def test_with_switches_nothing_is_left_open(self):
        timeline = model(saved("producer-consumer-2-cpus-all"))
        self.assertEqual((len(timeline.cpus), timeline.notes), (2, []))
        for index, event in enumerate(timeline.events):
            self.assertNotIn("running or ready", states(timeline, index).values())
            if event.kind == "syscall":
                self.assertEqual(timeline.cpus[event.cpu].at(index).name, event.thread)


class Resources(unittest.TestCase):
    def test_queues_and_free_units_agree_with_what_the_kernel_counted(self):
        compared = 0
        for path in TRACES.glob("*.txt"):
            timeline = model(path.read_bytes())
            types = [each for each in timeline.resources if each.kind == "instances"]
            for index, event in enumerate(timeline.events if timeline.complete else []):
                name = event.fields.get("sem") or event.fields.get("mutex")
                if event.kind in ("signal", "unlock") and "value" in event.fields:
                    queue = [w for w in lasting(timeline.waits, index) if w.resource.name == name]
                    self.assertEqual(len(queue), max(-int(event.fields["value"]), 0), path)
                    compared += 1
                elif event.kind == "grant":
                    free = ",".join(str(each.value.at(index)) for each in types)
                    self.assertEqual(free, event.fields["free"], path)
                    compared += 1
        self.assertGreater(compared, 60)

    def test_only_a_semaphore_that_serves_as_a_lock_has_holders(self):
        for name in ("producer-consumer", "producer-consumer-swapped"):
            holds = model(saved(name)).holds
            self.assertEqual({hold.resource.name for hold in holds}, {"mutex"})

    def test_a_timeout_leaves_the_queue_and_gives_the_value_back(self):
        lines = ("main#1 wait sem=s value=-1", "main#1 block on=s", 900, "main#1 timeout on=s")
        timeline = model(made_up(*lines))
        self.assertEqual([timeline.resources[0].value.at(i) for i in (1, 2)], [-1, 0])
        self.assertEqual([pairs(timeline.waits, i) for i in (1, 2)], [[("main#1", "s")], []])

    def test_a_writer_holds_nothing_until_the_readers_are_gone(self):
        timeline = model(
            made_up(
                "main#1 create thread=writer#2 priority=0",
                "main#1 read_lock rwlock=l",
                "writer#2 write_lock rwlock=l",
                "writer#2 block on=l",
                "main#1 unlock rwlock=l",
                "main#1 wake on=l wakes=writer#2",
            )
        )
        holds = [(h.thread.name, h.start, h.end, h.shared) for h in timeline.holds]
        self.assertEqual(holds, [("main#1", 1, 4, True), ("writer#2", 5, 6, False)])

    def test_a_monitor_passes_to_the_thread_that_is_woken(self):
        timeline = model(saved("monitor-buffer"))
        for index, event in enumerate(timeline.events):
            inside = pairs(timeline.holds, index)
            if event.kind == "wake" and "#" not in event.fields["on"]:
                self.assertEqual(inside, [(event.fields["wakes"], "buffer")])
            self.assertLessEqual(len(inside), 1)

    def test_two_threads_in_one_section_both_show(self):
        timeline = model(saved("misuse-no-wait"))
        inside = [who for who, what in pairs(timeline.holds, timeline.end - 1) if what == "section"]
        self.assertEqual(inside, ["careful#3", "careless#2"])
        self.assertRegex(timeline.findings[0].text, "^exclusion: ")

    def test_pipes_and_mailboxes_fill_and_end_empty(self):
        for name, kind in (("pipe", "pipe"), ("message-mailbox", "mailbox")):
            values = next(r.value for r in model(saved(name)).resources if r.kind == kind).values
            self.assertGreater(max(values), 0)
            self.assertEqual(values[-1], 0)


class Findings(unittest.TestCase):
    def test_an_inversion_is_found_at_either_level_and_lasts_as_long_as_medium_works(self):
        for name in ("inversion", "inversion-all"):
            timeline = model(saved(name))
            (finding,) = timeline.findings
            self.assertEqual(names(finding.threads), ["high#3", "low#2", "medium#4"])
            length = timeline.time(finding.end) - timeline.time(finding.start)
            self.assertAlmostEqual(length, 10_000, delta=100)

    def test_inheritance_shows_as_a_loan_and_not_as_an_inversion(self):
        (finding,) = model(saved("inversion-inherit")).findings
        self.assertEqual(finding.text, "low#2 has priority 30, lent by high#3.")

    def test_it_is_no_inversion_while_the_holder_or_a_more_urgent_thread_runs(self):
        for priority, found in ((5, []), (20, ["inversion"]), (40, [])):
            lines = (f"low#2 create thread=other#4 priority={priority}", 1000, "low#2 tick")
            self.assertEqual(kinds(model(made_up(*LOW_HOLDS, *lines))), found, priority)

    def test_a_deadlock_has_its_whole_circle_even_with_the_trace_off(self):
        for name in ("philosophers-naive", "philosophers-naive-off"):
            (finding,) = model(saved(name)).findings
            self.assertEqual((finding.kind, len(finding.links)), ("deadlock", 10))
            self.assertEqual(names(finding.threads)[-1], "main#1")

    def test_a_cycle_is_a_deadlock_only_if_the_kernel_says_so(self):
        self.assertEqual(kinds(model(saved("graph-cycle"))), ["cycle"])
        self.assertEqual(kinds(model(saved("graph-deadlock"))), ["deadlock"])
        self.assertEqual(set(kinds(model(saved("recover-rollback")))), {"deadlock"})

    def test_a_warning_or_a_missed_deadline_is_no_failure(self):
        data = made_up("main#1 say a", "main#1 miss job=3").replace(b"a\n", b"a\nwarning: x\n  y\n")
        self.assertEqual(kinds(model(data)), ["miss", "warning"])

    def test_a_replay_ends_at_its_report_and_hides_the_explorer(self):
        timeline = model(saved("sem-deadlock-schedule-all"))
        self.assertEqual((kinds(timeline), timeline.complete), (["deadlock"], True))
        ending = dict.fromkeys(["main#1", "p0#2", "p1#3"], "blocked")
        self.assertEqual(states(timeline, timeline.end - 1), ending)
        self.assertEqual(names(timeline.cpus[0].values[:4]), ["main#1", "p0#2", "p1#3", "p0#2"])
