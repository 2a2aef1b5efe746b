"""Limits on input. Anything past them is refused at once."""

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 500_000_000
EVENTS = 200_000
NESTED_BRACKETS = 200
LOOP_GATES = 2_000_000
