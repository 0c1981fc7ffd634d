"""Whether machine code is being compiled, for progress displays. Importing this needs no numba."""

MESSAGE = "Compiling the calculation for this computer. This happens on first use only."

threads: dict[int, int] = {}  # thread id -> depth of nested compilations


def describe(doing: str) -> str:
    """`doing`, unless the real reason for the wait is the compiler."""
    return MESSAGE if threads else doing
