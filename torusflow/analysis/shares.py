"""A share that was estimated by counting, with its confidence interval."""

import math
from dataclasses import dataclass

from torusflow.model.checks import whole
from torusflow.model.errors import LimitError

MAX_SAMPLES = 1_000_000
Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Share:
    """`count` of `samples`. `low` and `high` are Wilson's 95% interval.

    >>> share = Share(50, 100)
    >>> round(share.low, 4), share.fraction, round(share.high, 4)
    (0.4038, 0.5, 0.5962)
    """

    count: int
    samples: int

    @property
    def fraction(self) -> float:
        return self.count / self.samples if self.samples else 0.0

    @property
    def low(self) -> float:
        return self._end(-1) if self.count else 0.0

    @property
    def high(self) -> float:
        return self._end(1) if self.count < self.samples else 1.0

    def _end(self, side: int) -> float:
        reach = Z_95 * math.sqrt(self.count * (1 - self.fraction) + Z_95**2 / 4)
        return (self.count + Z_95**2 / 2 + side * reach) / (self.samples + Z_95**2)


def checked_samples(samples: int, times: int = 1) -> int:
    """A number of samples that may be drawn `times` over."""
    count = whole(samples, "The number of samples", 1)
    if count * times > MAX_SAMPLES:
        raise LimitError(f"At most {MAX_SAMPLES:,} starts can be sampled in all. Ask for fewer.")
    return count
