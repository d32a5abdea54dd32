"""Draws a schedule as a textbook would: a column for each thread, and a row for each step."""

from __future__ import annotations

from .rows import Row

COLUMNS_MAX = 6  # with more threads, each row names its own
ROWS_MAX = 100
ROWS_AT_END = 15
ROWS_AROUND_PREEMPTION = 6
STEPS_UNMARKED = 200  # a shorter run of steps on private data leaves only a gap in the numbers
GAP = "  "


def _shown(rows: list[Row]) -> list[int]:
    """A long table keeps its start, its end, and its first preemptions with what resumes."""
    if len(rows) <= ROWS_MAX:
        return list(range(len(rows)))
    kept = {*range(ROWS_AROUND_PREEMPTION), *range(len(rows) - ROWS_AT_END, len(rows))}
    preempted = set()
    for index, row in enumerate(rows[1:], 1):
        if len(kept) < ROWS_MAX and row.preempts:
            kept.update(range(index - ROWS_AROUND_PREEMPTION, index + ROWS_AROUND_PREEMPTION))
            preempted.add(rows[index - 1].thread)
        if len(kept) < ROWS_MAX and row.thread in preempted:
            kept.update(range(index - 2, index + ROWS_AROUND_PREEMPTION))
            preempted.remove(row.thread)
    return sorted(kept.intersection(range(len(rows))))


def draw(rows: list[Row]) -> list[str]:
    shown = _shown(rows)
    threads = sorted({rows[i].thread for i in shown}, key=lambda name: int(name.rpartition("#")[2]))
    has_columns = len(threads) <= COLUMNS_MAX
    grid = [["step", "", "line", *(threads if has_columns else ["thread", "does"])]]
    for index in shown:
        row = rows[index]
        switches = index > 0 and rows[index - 1].thread != row.thread
        cells = [row.text * (thread == row.thread) for thread in threads]
        cells = cells if has_columns else [row.thread, row.text]
        grid.append([str(row.step), ">" * switches, row.line, *cells])
    widths = [max(map(len, column)) for column in zip(*grid)]

    def layout(cells: list[str]) -> str:
        rest = (cell.ljust(width) for cell, width in zip(cells[2:], widths[2:]))
        return f"{cells[0]:>{widths[0]}} {cells[1]:1} {GAP.join(rest)}".rstrip()

    margin = " " * (widths[0] + 3)
    width = sum(widths[2:]) + len(GAP) * (len(widths) - 3)
    lines = [layout(grid[0])]
    for place, (index, cells) in enumerate(zip(shown, grid[1:])):
        before = rows[shown[place - 1]].step if place else 0
        if place and shown[place - 1] != index - 1 or rows[index].step - before > STEPS_UNMARKED:
            lines.append(f"{margin}... {rows[index].step - before - 1:,} steps ...")
        if rows[index].preempts:
            lines.append(margin + "--- preemption ".ljust(width, "-"))
        lines.append(layout(cells))
    return lines
