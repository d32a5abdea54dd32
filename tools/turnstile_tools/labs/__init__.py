"""Labs: their definitions, the trees that students get, and the grader. See docs/labs.md."""
