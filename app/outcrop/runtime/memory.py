"""Reusing the memory of large arrays on Windows.

Its heap gives each back to the system as soon as it is freed, so the next temporary array costs a
page fault for every 4 KB. The heaps of other systems keep such blocks by themselves.
"""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from core_cy import block_cache


@contextmanager
def reusing_memory() -> Iterator[None]:
    """Let this thread's new arrays take the place of freed ones. Calls may overlap."""
    with ExitStack() as stack:
        if sys.platform == "win32":
            stack.callback(block_cache.stop, block_cache.start())
        yield
