"""Physical constants that both Python and SQL use."""

#: SQL reads it as the function ``water_unit_weight_kn_m3()``.
WATER_UNIT_WEIGHT_KN_M3 = 9.81
