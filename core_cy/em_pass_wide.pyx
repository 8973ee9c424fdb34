# distutils: define_macros=OUTCROP_WIDE_PACKS
"""The same pass in packs of eight. It runs anywhere, but is the faster one only with AVX-512."""

include "em_pass.pyx"
