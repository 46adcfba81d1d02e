"""The most that the loader accepts. `docs/loading.md` states each figure."""

MEGABYTE = 1024 * 1024

FILE_BYTES = 256 * MEGABYTE
#: A CSV file is read in pieces, and its cells are packed.
TEXT_TABLE_BYTES = 1024 * MEGABYTE
PIECE_BYTES = 4 * MEGABYTE
LINE_CHARACTERS = 50_000_000
ZIP_UNPACKED_BYTES = 16 * 1024 * MEGABYTE
ZIP_MEMBERS = 1_000_000
ZIP_NESTING = 3
#: Real logs pack 5 to 40 times. Only members larger than ZIP_RATIO_FROM_BYTES are held to this.
ZIP_RATIO = 250
ZIP_RATIO_FROM_BYTES = 8 * MEGABYTE
FIELD_CHARACTERS = 100_000
NAME_CHARACTERS = 500
CURVE_POINTS = 10_000
#: PostgreSQL raises on underflow, so one such value would break a view for everybody.
SMALLEST_NUMBER = 1e-30
FINDINGS_PER_CODE = 1000
