"""The vectorised kernels again, for AVX2, if the compiler cannot clone them. See setup.py."""
