"""What runs inside gdb: the `ts` commands and the pretty-printers.

The other half, turnstile_tools.debug, is the server that gdb is connected to.
"""
