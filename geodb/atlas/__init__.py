"""The coastline and town names that geodb carries, so that maps and models need no network.

``scripts/pack_atlas.py`` makes the data files. ``NOTICE`` gives their sources and terms.
"""

#: West, south, east and north, in degrees.
Bounds = tuple[float, float, float, float]
