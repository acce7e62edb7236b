"""Above a few dozen, an element's matrices are smooth in m, so a long run of harmonics needs only a few of them."""

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from components.kinematics import Array

_COUNT = 14
_ERROR = 3e-9
_POINTS = chebpts1(_COUNT)
_FIT = np.linalg.inv(chebvander(_POINTS, _COUNT - 1))


class Sampling:
    """Values of m, which need not be whole, and the `weights` (H, samples) that interpolate from them in log m."""

    def __init__(self, harmonics: Array) -> None:
        logs = np.log(harmonics)
        middle, half = (logs.max() + logs.min()) / 2, np.ptp(logs) / 2
        self.samples = np.exp(middle + half * _POINTS)
        self.weights = chebvander((logs - middle) / half, _COUNT - 1) @ _FIT

    def spread(self, values: Array) -> Array:
        """From (samples, ...) to (H, ...)."""
        return (self.weights @ values.reshape(_COUNT, -1)).reshape(-1, *values.shape[1:])


def sampling(harmonics: Array) -> Sampling | None:
    """None if there is nothing to gain."""
    return Sampling(harmonics) if len(harmonics) > 2 * _COUNT and harmonics.min() > 32 else None


def settled(values: Array, sizes: Array) -> bool:
    """Whether the last terms of the Chebyshev series through the samples are nothing beside the `sizes`."""
    return bool((np.abs(np.tensordot(_FIT[-2:], values, 1)) <= _ERROR * sizes).all())
