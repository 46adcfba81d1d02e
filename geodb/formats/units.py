"""Converting a file's units to those that our column names end in."""

import re
import unicodedata
from functools import lru_cache

from geodb.catalog.constants import GRAVITY

#: Standard gravity, m/s². It turns kilograms-force into newtons and unit weights into densities.

_FOOT = 0.3048
_POUND_KG = 0.45359237
_PSF_KPA = _POUND_KG * GRAVITY / 1000 / _FOOT**2


def _spelt(sizes: dict[str, float]) -> dict[str, float]:
    return {spelling: size for spellings, size in sizes.items() for spelling in spellings.split()}


def _per(above: dict[str, float], below: dict[str, float]) -> dict[str, float]:
    return {f"{a}/{b}": x / y for a, x in above.items() for b, y in below.items()}


def _power(exponent: int) -> dict[str, float]:
    return {
        f"{name}{exponent}": _LENGTH[name] ** exponent for name in ("m", "cm", "mm", "ft", "in")
    }


_LENGTH = _spelt(
    {
        "m metre metres meter meters メートル 미터 米 公尺": 1,
        "cm 厘米 釐米 公分": 0.01,
        "mm 毫米 公厘 公釐": 0.001,
        "um micron microns 微米": 1e-6,
        "km": 1000,
        "ft feet foot": _FOOT,
        "in inch inches": 0.0254,
    }
)
_TIME = _spelt(
    {
        "s sec second 秒 초": 1,
        "min 分 분": 60,
        "h hr hour": 3600,
        "d day 日 일 天": 86400,
        "y yr year a 年 년": 365.25 * 86400,
    }
)
_FORCE = _spelt(
    {
        "kn": 1,
        "n": 0.001,
        "mn": 1000,
        "kgf kg": GRAVITY / 1000,
        "gf g": GRAVITY / 1e6,
        "tf t": GRAVITY,
        "lbf lb": _POUND_KG * GRAVITY / 1000,
    }
)
_PRESSURE = _per(_FORCE, _power(2)) | _spelt(
    {
        "kpa 千帕": 1,
        "pa": 0.001,
        "mpa 兆帕": 1000,
        "bar": 100,
        "psi": 144 * _PSF_KPA,
        "psf": _PSF_KPA,
        "ksf": 1000 * _PSF_KPA,
        "tsf": 2000 * _PSF_KPA,
    }
)
# Forces per volume, in kN/m³. A density is its weight under standard gravity; mg is the megagram.
_WEIGHT = (
    _per(_FORCE, _power(3))
    | _per({"kpa": 1, "mpa": 1000}, {"m": 1, "mm": 0.001})
    | _spelt({"mg/m3 g/cc g/ml kg/l": GRAVITY, "pcf": _PSF_KPA / _FOOT})
)
_NUMBER = _spelt({"- 1 none unitless ratio blows 回 회 blows/300mm blows/30cm blows/ft 回/30cm": 1})

#: A column name's ending, with the spellings of its dimension and the size of its own unit.
_ENDINGS: dict[str, tuple[dict[str, float], float]] = {
    "_m2_kn": (_per(_power(2), _FORCE) | _per({"1": 1, "": 1}, _PRESSURE), 1),
    "_m2_s": (_per(_power(2), _TIME), 1),
    "_m_s": (_per(_LENGTH, _TIME) | {"ms-1": 1}, 1),
    "_g_cm3": (_WEIGHT, GRAVITY),
    "_kn_m3": (_WEIGHT, 1),
    "_mn_m3": (_WEIGHT, 1000),
    "_kpa": (_PRESSURE, 1),
    "_kn": (_FORCE, 1),
    "_mm": (_LENGTH, 0.001),
    "_cm": (_LENGTH, 0.01),
    "_m": (_LENGTH, 1),
    "_pct": (_spelt({"% pct percent wt% mass%": 1, "fraction": 100}), 1),
    "_deg": (_spelt({"deg degree degrees ° o 度 도": 1, "rad": 57.29577951308232}), 1),
}
_DATUM = re.compile(r"^(?:gl|tp|el|op)[-+]?(?=m$)|(?<=^m)(?:bgl|a?od|pd|[ab]sl)$")
_SCALE = re.compile(r"[x×*]?10(?:\^|e|(?=-))([-+]?\d\d?)[x×*]?(\D.*)?")
_INVERSE = re.compile(r"([a-z]+\d?)[ .·]([a-z]+)-(\d)")


@lru_cache(maxsize=2048)
def unit_factor(unit: str, column: str) -> float | None:
    """Return what turns a value in ``unit`` into the unit of ``column``, or None if unknown.

    A blank unit is unknown: the caller decides what it means. A column whose name ends in no unit
    is a pure number.

    >>> unit_factor("µm", "d50_mm"), unit_factor("kgf/cm²", "reported_pc_kpa")
    (0.001, 98.0665)
    >>> unit_factor("x10-6 cm/s", "k_m_s"), unit_factor("kPa", "top_m")
    (1e-08, None)
    """
    spelling = _normalised(unit)
    sizes, own = next((v for end, v in _ENDINGS.items() if column.endswith(end)), (_NUMBER, 1))
    scale = 1.0
    if scaled := _SCALE.fullmatch(spelling):
        scale, spelling = float(f"1e{scaled[1]}"), scaled[2] or ""
    size = sizes.get(spelling)
    return None if size is None else float(f"{scale * size / own:.15g}")


def convert(value: float, factor: float) -> float:
    """Multiply without leaving binary noise, so that 1.1 cm is 11 mm and not 11.000000000000002."""
    return value if factor == 1 else float(f"{value * factor:.12g}")


def _normalised(unit: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹])", "^", unit[:64]))
    text = text.lower().strip().translate(str.maketrans("μ−∕⁄", "u-//"))
    if inverse := _INVERSE.fullmatch(text):
        text = f"{inverse[1]}/{inverse[2]}{inverse[3].replace('1', '')}"
    text = re.sub(r"[\s()\[\]]|(?<!\d)\.|(?<=[a-z])\^", "", text)
    return _DATUM.sub("", text)
