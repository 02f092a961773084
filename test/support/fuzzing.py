"""Seeded damage to valid input."""

import contextlib
import random

from gktm.core import GktmError

PIECES = [
    *(bytes([c]) for c in b"\"',;.\t\r\n #-0[]{}\0\xff\xb0\x1a"),
    *(
        text.encode()
        for text in ("nan", "1e999", "9" * 400, "°", "²", " S", "sep=", "\ufeff", "null", '""')
    ),
    b"\xff\xff\xff\x7f",
]


def mutations(data, count, seed):
    generator = random.Random(seed)
    for _ in range(count):
        changed = bytearray(data)
        for _ in range(generator.randint(1, 4)):
            at, size = generator.randrange(len(changed) + 1), generator.choice([0, 1, 1, 4, 30])
            own = changed[generator.randrange(len(changed) + 1) :][:20]
            changed[at : at + size] = generator.choice(
                [generator.choice(PIECES), generator.randbytes(size), own, b""]
            )
        yield bytes(changed)


def survivors(parse, inputs):
    """How many were accepted; anything but our own error fails the test."""
    accepted = 0
    for data in inputs:
        with contextlib.suppress(GktmError):
            parse(data)
            accepted += 1
    return accepted
