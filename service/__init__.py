"""The HTTP service and its command."""

import os

# BLAS reads these once, when NumPy loads it. One thread keeps it within the container's CPU limit, and keeps
# the order of its additions, and so the bytes of a reply, the same on any number of cores.
for _variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
    os.environ[_variable] = "1"

# Arrow's own allocator reserves gigabytes and keeps what is freed, which a child's memory cap would count.
os.environ["ARROW_DEFAULT_MEMORY_POOL"] = "system"
