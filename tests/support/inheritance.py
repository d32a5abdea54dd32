"""A model of owned semaphores, written from the inheritance invariant and not from the kernel.

It makes up random histories in the words of tests/programs/threads/puppets.c, together with what
each step must show.
"""

import random
from dataclasses import dataclass, field

NONE, INHERIT, CEILING = range(3)
EPERM, EINVAL, ETIMEDOUT = 1, 22, 110
PRIORITIES = range(5, 45, 5)


@dataclass(eq=False)
class Thread:
    number: int
    base: int
    awaited: "Semaphore" = None
    deadline: int = 0  # a step; 0 for none


@dataclass(eq=False)
class Semaphore:
    number: int
    protocol: int
    ceiling: int
    units: int
    holders: list = field(default_factory=list)  # one entry for each unit
    waiters: list = field(default_factory=list)  # in order of arrival


@dataclass
class Step:
    word: str
    errors: dict  # by the number of each thread whose call returns
    priorities: list


class Model:
    def __init__(self, seed, threads=7, semaphores=5):
        self.random = random.Random(seed)
        choose = self.random.choice
        self.threads = [Thread(n, choose(PRIORITIES)) for n in range(threads)]
        protocols = [INHERIT, INHERIT, CEILING] + [choose([NONE, INHERIT, CEILING])] * semaphores
        self.semaphores = [
            Semaphore(n, protocols[n], choose(PRIORITIES[3:]), 2 if n == 0 else choose([1, 1, 2]))
            for n in range(semaphores)
        ]
        self.declarations = [f"thread:{thread.base}" for thread in self.threads] + [
            f"{'mutex' if sem.units == 1 else 'owned'}:{sem.protocol}:{sem.ceiling}:{sem.units}"
            for sem in self.semaphores
        ]
        self.steps = []

    def priorities(self):
        """The least values that satisfy the invariant, so that a cycle cannot sustain itself."""
        values = [thread.base for thread in self.threads]
        for _ in self.threads:
            for sem in self.semaphores:
                lent = [sem.ceiling] if sem.protocol == CEILING else []
                if sem.protocol == INHERIT:
                    lent = [values[waiter.number] for waiter in sem.waiters]
                for holder in sem.holders:
                    values[holder.number] = max([values[holder.number], *lent])
        return values

    def leads_to(self, sem, thread):
        """Whether a chain of waits without deadlines runs from `sem` to `thread`."""
        return any(
            holder is thread
            or (holder.awaited and not holder.deadline and self.leads_to(holder.awaited, thread))
            for holder in sem.holders
        )

    # Each operation returns its word and the calls that return, or None if it declines.

    def lock(self, thread):
        sem = self.random.choice(self.semaphores)
        word = f"lock:{thread.number}:{sem.number}"
        if sem.protocol == CEILING and thread.base > sem.ceiling:
            return word, {thread.number: EINVAL}
        if len(sem.holders) < sem.units:
            sem.holders.append(thread)
            return word, {thread.number: 0}
        timed = self.leads_to(sem, thread) or self.random.random() < 0.4
        deadline = len(self.steps) + self.random.randint(1, 12) if timed else 0
        if timed and any(other.deadline == deadline for other in self.threads):
            return None
        thread.awaited, thread.deadline = sem, deadline
        sem.waiters.append(thread)
        return f"{word}:{deadline}", {}

    def stop_waiting(self, thread):
        thread.awaited.waiters.remove(thread)
        thread.awaited, thread.deadline = None, 0

    def unlock(self, thread):
        held = [sem for sem in self.semaphores if thread in sem.holders]
        sem = self.random.choice(held if held and self.random.random() < 0.9 else self.semaphores)
        word = f"unlock:{thread.number}:{sem.number}"
        if sem not in held:
            return (word, {thread.number: EPERM}) if self.random.random() < 0.2 else None
        errors = {thread.number: 0}
        if sem.waiters:
            values = self.priorities()
            first = max(sem.waiters, key=lambda waiter: values[waiter.number])  # oldest of equals
            self.stop_waiting(first)
            sem.holders.append(first)
            errors[first.number] = 0
        sem.holders.remove(thread)
        return word, errors

    def set_own_base(self, thread):
        thread.base = self.random.choice(PRIORITIES)
        return f"own:{thread.number}:{thread.base}", {thread.number: 0}

    def set_any_base(self):
        thread = self.random.choice(self.threads)
        thread.base = self.random.choice(PRIORITIES)
        return f"base:{thread.number}:{thread.base}", {}

    def operate(self):
        for thread in self.threads:
            if thread.awaited and thread.deadline == len(self.steps):
                self.stop_waiting(thread)
                return "pass", {thread.number: ETIMEDOUT}
        free = [thread for thread in self.threads if not thread.awaited]
        if not free or self.random.random() < 0.1:
            return self.set_any_base()
        operation = self.random.choice([self.lock] * 5 + [self.unlock] * 4 + [self.set_own_base])
        return operation(self.random.choice(free))

    def history(self, length):
        while len(self.steps) < length:
            if done := self.operate():
                self.steps.append(Step(*done, self.priorities()))
        return self.steps
