-- Flags on d_c and h that both the sample views and the depth profiles show.

CREATE OR REPLACE FUNCTION is_k_out_of_range(h_mm float8) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN h_mm NOT BETWEEN 1e-4 AND 1e-1;
COMMENT ON FUNCTION is_k_out_of_range IS
    'Whether h is outside 0.0001 to 0.1 mm, the range of the data behind k_m_s (Fukuda 1998).';

CREATE OR REPLACE FUNCTION is_in_liquefaction_band(dc_mm float8) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN dc_mm BETWEEN 3e-2 AND 3e-1;
COMMENT ON FUNCTION is_in_liquefaction_band IS
    'Whether d_c is from 0.03 to 0.3 mm (Fukuda 1998, section 5.4.2).';

CREATE OR REPLACE FUNCTION plausible_k_m_s(k_m_s float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN k_m_s < 1e-12 THEN 1e-12 WHEN k_m_s > 1 THEN 1 ELSE k_m_s END;
COMMENT ON FUNCTION plausible_k_m_s IS
    'A permeability held within that of soils: 1e-12 m/s for intact clay to 1 m/s for open gravel.';

CREATE OR REPLACE FUNCTION is_implausible(k_m_s float8, phi_deg float8) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(k_m_s <> plausible_k_m_s(k_m_s) OR phi_deg NOT BETWEEN 15 AND 50, false);
COMMENT ON FUNCTION is_implausible IS
    'Whether a formula gave what no soil has: k outside 1e-12 to 1 m/s, or an effective friction '
    'angle outside 15 to 50 degrees.';
