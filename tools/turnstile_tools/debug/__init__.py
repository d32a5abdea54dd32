"""A gdb server that stands between gdb and QEMU's own.

QEMU shows gdb its CPUs. This shows it the kernel's threads instead, each with its own registers and
address space, so gdb's `next`, `finish`, `thread` and `backtrace` mean what they do on Linux.
"""
