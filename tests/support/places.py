"""Finds the lines that a test program marks with a comment."""

from . import PROGRAMS


def place(program, mark):
    """`file.c:N` for the line of `program` that ends in the comment `mark`."""
    path = PROGRAMS / program
    lines = path.read_text().splitlines()
    (number,) = [n for n, line in enumerate(lines, 1) if line.endswith(f"/* {mark} */")]
    return f"{path.name}:{number}"
