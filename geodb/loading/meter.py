"""How much of a load's work is done."""

import threading
from collections.abc import Callable, Iterable, Sequence

from geodb.formats.sources import Source

#: The share of a file's work that is done when it is split into cells, read, and written. The rest
#: is the server's, which derives the ground.
SPLIT, READ, WRITTEN = 0.15, 0.3, 0.55


class Meter:
    """Weighs files by their size, and tells the share of all the work, which never falls."""

    def __init__(self, sources: Sequence[Source], tell: Callable[[float], None] | None) -> None:
        self._tell, self._lock = tell, threading.Lock()
        self._left = {source.path: 1.0 for source in sources}
        self._total, self._done = sum(map(_weight, sources)), 0.0

    def skip(self, sources: Iterable[Source]) -> None:
        """Leave out files that need no work."""
        self._total -= sum(_weight(s) for s in sources if self._left.pop(s.path, 0) == 1)

    def reach(self, sources: Iterable[Source], share: float) -> None:
        """Note that this share of these files' work is done."""
        with self._lock:
            for source in sources:
                if (gain := self._left.get(source.path, 0) - (1 - share)) > 0:
                    self._left[source.path] -= gain
                    self._done += gain * _weight(source)
            if self._tell and self._total:
                self._tell(min(round(self._done / self._total, 6), 1))


def _weight(source: Source) -> int:
    return source.size + 1000
