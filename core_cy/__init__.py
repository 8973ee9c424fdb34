"""Outcrop's tight loops. Private: they trust their arguments and check no bounds."""

from pathlib import Path

from core_cy.processor import uses_avx2_copies

if uses_avx2_copies():
    __path__.insert(0, str(Path(__path__[0], "avx2")))
