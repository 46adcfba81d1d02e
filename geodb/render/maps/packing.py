"""Columns of numbers and words as one deflated block, which ``assets/unpack.js`` reads."""

import base64
import io
import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike
from PIL import Image


class Block:
    """Collects arrays. Each method returns what stands for its array in the page's JSON.

    ``text`` is all the words in it.
    """

    def __init__(self) -> None:
        self._bytes = bytearray()
        self.text = ""

    def numbers(self, values: ArrayLike, dtype: str) -> dict[str, Any]:
        """An array of ``dtype``: u1, i2, i4 or f4."""
        with np.errstate(over="ignore"):
            array = np.asarray(values).astype(f"<{dtype}").ravel()
        start = len(self._bytes)
        # All first bytes, then all second bytes and so on: like bytes together deflate well.
        self._bytes += array.view(np.uint8).reshape(-1, array.itemsize).T.tobytes()
        return {"$array": [dtype, start, len(array)]}

    def steps(self, values: ArrayLike, dtype: str) -> dict[str, Any]:
        """Whole numbers that change little from one to the next, stored as those changes."""
        changes = np.diff(np.asarray(values, np.int64).ravel(), prepend=0)
        return {"$steps": self.numbers(changes, dtype)}

    def picture(self, pixels: np.ndarray) -> dict[str, Any]:
        """RGBA pixels as the bytes of a WebP file."""
        file = io.BytesIO()
        Image.fromarray(pixels).save(file, "webp", quality=70, method=2)
        return self.numbers(np.frombuffer(file.getvalue(), np.uint8), "u1")

    def words(self, values: pd.Series, longest: int = 300) -> dict[str, Any]:
        """A column of texts that repeat: each is stored once. A missing one is empty."""
        codes, words = pd.factorize(values.fillna(""))
        cut = [word if len(word) <= longest else word[: longest - 1] + "…" for word in words]
        start = len(self._bytes)
        self.text += "".join(cut)
        self._bytes += "\0".join(cut).encode()
        return {"$words": [start, len(self._bytes)], "codes": self.numbers(codes, "i4")}

    def shapes(self, geometries: Iterable[shapely.Geometry], digits: int = 6) -> dict[str, Any]:
        """Polygons or lines in degrees, each as its list of rings or lines."""
        shapes = np.array(list(geometries), object)
        parts, owner = shapely.get_parts(shapes, return_index=True)
        rings, part = shapely.get_rings(parts, return_index=True)
        is_line = np.isin(shapely.get_type_id(parts), (1, 2))
        paths = np.concatenate([rings, parts[is_line]])
        owners = np.concatenate([owner[part], owner[is_line]])
        paths = paths[np.argsort(owners, kind="stable")]
        steps = np.round(shapely.get_coordinates(paths) * 10**digits)
        return {
            "$shapes": digits,
            "steps": self.numbers(np.diff(steps, axis=0, prepend=[[0, 0]]), "i4"),
            "points": self.numbers(shapely.get_num_coordinates(paths), "i4"),
            "paths": self.numbers(np.bincount(owners, minlength=len(shapes)), "i4"),
        }

    def packed(self, content: dict[str, Any], effort: int = 3) -> dict[str, Any]:
        """The content, with the block that its arrays are in."""
        block = base64.b64encode(zlib.compress(self._bytes, effort)).decode()
        return {"content": content, "block": block}
