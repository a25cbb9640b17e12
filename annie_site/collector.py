"""Python's garbage collector, set for a process that loads much code and then runs long."""

import gc


def calm_collector() -> None:
    """Call once the code is loaded. A full collection would walk all of it, in mid-request."""
    gc.freeze()
    gc.set_threshold(20_000)  # By default, drawing one board or reading one file sets off dozens.
