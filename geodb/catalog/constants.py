"""Physical constants."""

#: Standard gravity, m/s², by which kilograms-force and heads of water are defined.
GRAVITY = 9.80665
#: SQL reads it as the function ``water_unit_weight_kn_m3()``.
WATER_UNIT_WEIGHT_KN_M3 = 9.81
#: A degree of latitude, on a sphere of the earth's mean radius.
METRES_PER_DEGREE = 111_195.0
#: The wide load of a settlement that names none: about 5 m of fill.
USUAL_LOAD_KPA = 100.0
