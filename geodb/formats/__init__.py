"""Readers: bytes in, a `Batch` out. They know no database."""

from geodb.formats.batch import Batch, Hole, Sample
from geodb.formats.options import ReadOptions

__all__ = ["Batch", "Hole", "ReadOptions", "Sample"]
