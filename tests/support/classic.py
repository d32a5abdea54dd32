"""Confirms from a trace alone that the three classic problems kept their invariants.

It shares nothing with the kernel or the programs. One model replays each semaphore from the
textbook's definition, and another holds what the threads say to the problem's own rules.
"""

import re
from collections import Counter, deque


class Violation(AssertionError):
    pass


def require(condition, rule, event=None):
    if not condition:
        raise Violation(f"{rule}: {event}" if event else rule)


class Semaphores:
    """Counting semaphores with first-come queues, since all threads have one priority."""

    def __init__(self, initial):
        self.initial = dict(initial)
        self.values = dict(initial)
        self.queues = {name: deque() for name in initial}
        self.must_block = {}
        self.blocked = set()

    def step(self, event):
        if event.kind == "switch":  # the last act of a thread that blocks
            return
        require(event.thread not in self.blocked, "a blocked thread ran", event)
        owed = self.must_block.pop(event.thread, None)
        blocks = event.kind == "block" and event.fields["on"] in self.values
        require(owed == (event.fields["on"] if blocks else None), "wrong blocking", event)
        if blocks:
            self.blocked.add(event.thread)
        elif "sem" in event.fields:
            name = event.fields["sem"]
            require(name in self.values, "an unknown semaphore", event)
            require(event.kind in ("wait", "signal"), "an unknown operation", event)
            (self.wait if event.kind == "wait" else self.signal)(name, event)
            require(int(event.fields["value"]) == self.values[name], "a wrong value", event)

    def wait(self, name, event):
        self.values[name] -= 1
        if self.values[name] < 0:
            self.queues[name].append(event.thread)
            self.must_block[event.thread] = name

    def signal(self, name, event):
        self.values[name] += 1
        first = self.queues[name].popleft() if self.queues[name] else None
        require(event.fields.get("wakes") == first, "a wrong wake-up", event)
        self.blocked.discard(first)

    def finish(self):
        require(self.values == self.initial, f"the semaphores ended at {self.values}")


class Problem:
    """`LINES` maps what a thread may say to the method that judges it."""

    LINES = {}

    def step(self, event):
        for pattern, method in self.LINES.items():
            if event.kind == "say" and (match := re.fullmatch(pattern, event.text)):
                getattr(self, method)(event, *map(int, match.groups()))


class ProducerConsumer(Problem):
    PROGRAM = "producer-consumer"
    LINES = {
        r"putting item (\d+)": "enter",
        r"put item (\d+) in slot (\d+)": "put",
        r"taking from slot (\d+)": "enter",
        r"took item (\d+)": "take",
    }

    def __init__(self, producers, consumers, items, slots):
        self.semaphores = {"mutex": 1, "empty": slots, "full": 0}
        self.slots, self.total = slots, producers * items
        self.buffer, self.taken = deque(), []
        self.inside = None  # the thread at the buffer, and the item or slot that it announced

    def enter(self, event, number):
        require(self.inside is None, "two threads are at the buffer", event)
        self.inside = event.thread, number

    def put(self, event, item, slot):
        require(self.inside == (event.thread, item), "a put outside its section", event)
        require(len(self.buffer) < self.slots, "a put into a full buffer", event)
        require(slot == (len(self.taken) + len(self.buffer)) % self.slots, "a wrong slot", event)
        self.buffer.append(item)
        self.inside = None

    def take(self, event, item):
        require(self.buffer, "a take from an empty buffer", event)
        require(self.inside == (event.thread, len(self.taken) % self.slots), "a wrong slot", event)
        require(item == self.buffer.popleft(), "a take of other than the oldest item", event)
        self.taken.append(item)
        self.inside = None

    def finish(self):
        made = list(range(1, self.total + 1))
        require(sorted(self.taken) == made and not self.buffer, "an item was lost or doubled")


class ReadersWriters(Problem):
    PROGRAM = "readers-writers"
    LINES = {
        r"starts reading": "start_reading",
        r"has read version (\d+)": "stop_reading",
        r"starts writing": "start_writing",
        r"has written version (\d+)": "stop_writing",
    }

    def __init__(self, readers, writers, rounds):
        self.semaphores = {"mutex": 1, "rw_mutex": 1}
        self.expected = readers * rounds, writers * rounds
        self.readers, self.writer = set(), None
        self.reads = self.version = self.most_readers = 0

    def start_reading(self, event):
        require(self.writer is None, "a reader joined a writer", event)
        require(event.thread not in self.readers, "a reader started twice", event)
        self.readers.add(event.thread)
        self.most_readers = max(self.most_readers, len(self.readers))

    def stop_reading(self, event, version):
        require(event.thread in self.readers, "a read outside its section", event)
        require(version == self.version, "a stale read", event)
        self.readers.remove(event.thread)
        self.reads += 1

    def start_writing(self, event):
        require(self.writer is None and not self.readers, "a writer is not alone", event)
        self.writer = event.thread

    def stop_writing(self, event, version):
        require(self.writer == event.thread, "a write outside its section", event)
        require(version == self.version + 1, "a lost write", event)
        self.writer, self.version = None, version

    def finish(self):
        require((self.reads, self.version) == self.expected, "a read or write is missing")


class Philosophers(Problem):
    PROGRAM = "philosophers"
    LINES = {r"philosopher (\d+) starts eating": "start", r"philosopher (\d+) stops eating": "stop"}

    def __init__(self, seats, meals):
        self.semaphores = {f"chopstick[{seat}]": 1 for seat in range(seats)}
        self.seats, self.meals = seats, meals
        self.eating, self.eaten = set(), Counter()
        self.held = set()  # of (thread, chopstick), with those that the thread is waiting for
        self.most_eating = 0

    def step(self, event):
        super().step(event)
        if "sem" in event.fields:
            change = self.held.add if event.kind == "wait" else self.held.discard
            change((event.thread, event.fields["sem"]))

    def require_chopsticks(self, event, seat):
        needed = {(event.thread, f"chopstick[{n % self.seats}]") for n in (seat, seat + 1)}
        require(needed <= self.held, "a meal without both chopsticks", event)

    def start(self, event, seat):
        near = {(seat + side) % self.seats for side in (-1, 0, 1)}
        require(not near & self.eating, "neighbours eat at once", event)
        self.require_chopsticks(event, seat)
        self.eating.add(seat)
        self.most_eating = max(self.most_eating, len(self.eating))

    def stop(self, event, seat):
        require(seat in self.eating, "a meal that never began", event)
        self.require_chopsticks(event, seat)
        self.eating.remove(seat)
        self.eaten[seat] += 1

    def finish(self):
        require(self.eaten == dict.fromkeys(range(self.seats), self.meals), "a meal is missing")


def replay(model, events):
    for event in events:
        model.step(event)
    model.finish()


def check(problem, events):
    """Raises Violation unless `events` are a whole and right run of a new `problem`."""
    for earlier, later in zip(events, events[1:]):
        require(earlier.time <= later.time, "time ran backwards", later)
    replay(Semaphores(problem.semaphores), events)
    replay(problem, events)
