"""The compiled inner loops. Importing one of these modules imports numba, so do it late.

Kernels allocate nothing and release the GIL. Their state is a numpy record, which costs one
pointer to pass. They stop after a given amount of work and can be resumed, which is how time
limits and interruptions reach them. A unit of work is about a nanosecond, and is counted, not
timed, so that a seed repeats exactly.
"""
