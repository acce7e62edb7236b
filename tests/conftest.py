import os
from functools import wraps

# The matrices are small, and the tests already run on every core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

BESIDE_THE_POINT = {
    "buckling",
    "large-deflection",
    "beam-ring",
    "open-end",
    "spills",
    "dry-wall",
    "nothing-loaded",
    "opposite-faces",
}
"""Most tests load a model with any size or leave it open, since the equations are linear. A solve drops the warnings
with these codes, except in tests that are marked `findings`. What a part says of itself is always kept."""
_dropped = set(BESIDE_THE_POINT)


def pytest_configure(config):
    from assembly.static import solver

    config.addinivalue_line("markers", "findings: the test sees every finding, as a user does")
    solve = solver.solve

    @wraps(solve)
    def sifted(*arguments):
        outcome = solve(*arguments)
        found = outcome.findings
        found[:] = [
            item for item in found if item.code not in _dropped or (item.code, item.case) == ("beam-ring", None)
        ]
        return outcome

    solver.solve = sifted  # before the analyses import it


def pytest_runtest_setup(item):
    _dropped.clear()
    _dropped.update(() if item.get_closest_marker("findings") else BESIDE_THE_POINT)
