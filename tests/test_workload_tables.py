"""A workload reads alike however it was typed or saved, or is refused with its row."""

import random
import unittest

import support  # noqa: F401 (it puts the tools on the path)
from turnstile_tools.compare import table
from turnstile_tools.compare.workload import MILLISECOND, Task, built_in
from turnstile_tools.errors import ToolError

MS = MILLISECOND
TWO = [Task("P1", 24 * MS), Task("P2", 5 * MS // 2, arrival=MS)]
SPELLINGS = (
    "P1 0 24\nP2 1 2.5",
    "\n  P1:\t0\t\t24\r\n\r\nP2:\t1 2.5 \r\n",
    "P1, 0, 24,\rP2,1,2.5\r,,\r",
    "sep=;\nname;arrival;burst\nP1;0;24\nP2;1;2,5\n",
    "Exercise 5.3\nProcess ID   Arrival Time   CPU Burst Time (ms)\n-----\nP1 0 24\nP2 1 2.5\n",
    "| Job | Burst | Arrival |\n|--|--|--|\n| P1 | 24 ms | 0 |\n| P2 | 2500 us | 1 |\n",
    '"","AT","BT","Waiting time"\n"P1","0","2.4E+01",""\n"P2","1","2.50","23"\nTotal,,26.5,\n',
    "arrival (s)\tCPU time (µs)\n0\t24000\n0.001\t2500\n",
    "# a comment\narrival burst tickets\nP1 0 24 -\nP2 1 2.5 100  # the default\n",
    "name,arrival,tickets,burst\nP1,0,,24\nP2,1,,2.5\n",
    "0 24\n1 2.5\n",
    "Ｐ１\u00a0０\u00a0２４\nP2 1 2.5\n",
)
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
REFUSALS = (
    ("P1 0 24\nP2 1\nP3 1 2\n", "row 2 .*needs 3 cells, not 2"),
    ("P1 0 24\n\nP2 1 2O\n", "row 3 .*`2O` is not a number"),
    ("P1 0 2,5\n", "row 1 .*comma"),
    ("name;burst\nP1;1.500\n", "row 2 .*thousands"),
    ("P1 -1 2\n", "row 1 .*between 0"),
    ("P1 0 0\n", "row 1 .*more than 0"),
    ("P1 0 10²\n", "row 1 .*not a number"),
    ("P1 0 0.01\n", "row 1 .*too short"),
    ("P1 0 2\nP1 0 3\n", "row 2 .*also called P1"),
    ("P1 0 2 1.5\n", "row 1 .*whole number"),
    ("P1 0 2 1 0\n", "row 1 .*from 1 to 10000"),
    ("P1 0 2 1\nP2 0 2 -\n", "row 2 .*every task has a priority"),
    ("0 24 3\n1 3 1\n", "row 1 .*no name"),
    ("name burst priorty\nP1 2 1\n", "row 1 .*`priorty`"),
    ("name arrival period\nP1 2 1\n", "row 1 .*no column for the burst"),
    ("Nom Durée Arrivée\nP1 2 1\n", "row 1 .*if this is a header"),
    ("P0 0 1\nname arrival burst\nP1 2 1\n", "row 1 .*above the header"),
    ("name burst priority tickets\nP1 2 7\n", "row 2 .*write - for an empty one"),
    ("name,arrival,burst,priority\nP1,0,5,,7\n", "row 2 .*needs 4 cells"),
    ("name arrival burst deadline\nP1 5 2 4\n", "row 2 .*must follow the arrival"),
    ("".join(f"P{n} 0 1\n" for n in range(100)), "row 100 .*at most 99"),
    ("name arrival burst\n", "no task"),
    ("PK\3\4", "not plain text"),
)


def read(text, encoding="utf-8"):
    return table.read(text.encode(encoding), "table")


class Tables(unittest.TestCase):
    def test_every_spelling_in_every_encoding_reads_alike(self):
        for text in SPELLINGS:
            for encoding in ENCODINGS:
                self.assertEqual(read(text, encoding).tasks, TWO, (text, encoding))

    def test_without_a_header_the_columns_come_in_the_usual_order_and_a_note_says_so(self):
        workload = read("Task 1, 2, 3, 4, 5, 60\n")
        self.assertEqual(workload.tasks, [Task("Task 1", 3 * MS, 2 * MS, 4, 5, 60 * MS, 60 * MS)])
        self.assertIn("name, arrival, burst, priority, tickets, period.", workload.notes[0])

    def test_a_deadline_counts_from_each_release_or_else_from_time_0(self):
        single, periodic = read("name arrival burst period deadline\nA 5 1 - 8\nB 5 1 20 8").tasks
        self.assertEqual((single.deadline, periodic.deadline), (3 * MS, 8 * MS))

    def test_what_is_wrong_or_ambiguous_is_refused_with_its_row(self):
        for text, complaint in REFUSALS:
            with self.subTest(text), self.assertRaisesRegex(ToolError, complaint):
                read(text)

    def test_the_built_in_workloads_need_no_guessing(self):
        for path in built_in().values():
            self.assertEqual(table.read(path.read_bytes(), path.name).notes, [])

    def test_random_damage_gives_tasks_or_a_printable_complaint(self):
        pieces = [*'\0\x1b\n\r\t ,;|"#-.:e09', "burst", "ms", "total", "9" * 99, "1e99", "\ufeff"]
        for seed in range(4000):
            dice = random.Random(seed)
            data = bytearray(
                dice.choice(SPELLINGS).encode(dice.choice(ENCODINGS[:1] * 9 + ENCODINGS))
            )
            for _ in range(dice.randint(1, 6)):
                start = dice.randrange(len(data) + 1)
                piece = dice.choice([dice.choice(pieces).encode()] * 3 + [dice.randbytes(2), b""])
                data[start : start + dice.choice((0, 1, 1, 20))] = piece
            try:
                tasks = table.read(bytes(data), "table").tasks
                self.assertTrue(all(task.burst > 0 and task.name.isprintable() for task in tasks))
            except ToolError as error:
                self.assertTrue(str(error).isprintable(), seed)
