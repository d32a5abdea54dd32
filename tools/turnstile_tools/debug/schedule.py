"""What a replay under gdb needs from the explorer."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

from ..explore import boots, findings
from ..explore.records import Records
from ..explore.rows import rows_of
from ..explore.token import Token
from ..machine import Boot, Limits

TABLE_SECONDS = 60


def table(boot: Boot, token: Token, limits: Limits) -> list[tuple[int, str]]:
    """The step and the text of each row. They come from replays in boots of their own."""
    limits = replace(limits, seconds=min(limits.seconds, TABLE_SECONDS))
    steps = boots.replay(boot, limits, len)[1].step_count or 1
    records = boots.replay(boots.replaying(boot, token, steps), limits, len)[1]
    return [(row.step, row.text) for row in rows_of(records, findings.namer_of(boot))]


def rewriter(boot: Boot, rewrite: Callable[[str], list[str]]) -> Callable[[str], list[str]]:
    """Hides the explorer's own lines, and names a race before the result."""
    records = Records()

    def with_race(line: str) -> list[str]:
        races = records.races[:1] if line.startswith("result: race") else []
        return findings.race_lines(boot, races, "race") + rewrite(line)

    return boots.without_records(with_race, records)
