-- Engineering checks on laboratory results. They report, and change no value.

CREATE OR REPLACE FUNCTION check_samples(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT s.borehole_id, s.source_file_id, s.location, c.severity, c.code,
           concat_ws(' ', 'Sample', s.name, 'at ' || s.top_m || ' m') || ': ' || c.message
    FROM sample s,
         LATERAL (SELECT gravel_pct + sand_pct + coalesce(fines_pct, silt_pct + clay_pct) AS total,
                         coalesce(saturation_pct, water_content_pct * particle_density_g_cm3 / coalesce(
                             void_ratio, nullif(greatest(0, particle_density_g_cm3 / coalesce(
                                 dry_density_g_cm3, bulk_density_g_cm3 / (1 + water_content_pct / 100)) - 1), 0)))
                             AS saturation) v,
         LATERAL (
             SELECT 'error', 'inverted_depths', format('its base (%s m) is above its top. Correct them.', base_m)
             WHERE base_m < top_m
             UNION ALL
             SELECT 'warning', 'fractions_do_not_add_up',
                    format('gravel, sand and fines add up to %s%%, not 100. Correct them.', round(v.total::numeric, 1))
             WHERE abs(v.total - 100) > 2 AND abs(v.total + coalesce(cobbles_pct, 0) - 100) > 2
             UNION ALL
             SELECT 'warning', 'fractions_do_not_add_up',
                    format('silt (%s%%) and clay (%s%%) are not the fines (%s%%). Correct them.', silt_pct, clay_pct, fines_pct)
             WHERE abs(silt_pct + clay_pct - fines_pct) > 2 OR clay_pct > fines_pct + 2
             UNION ALL
             SELECT 'error', 'sizes_out_of_order',
                    'its D10 to D60 do not rise in order, so nothing is derived from them. Check their columns and units.'
             WHERE d10_mm > least(d20_mm, d30_mm, d50_mm, d60_mm) OR d20_mm > least(d30_mm, d50_mm, d60_mm)
                OR d30_mm > least(d50_mm, d60_mm) OR d50_mm > d60_mm
             UNION ALL
             SELECT 'warning', 'fines_do_not_suit_sizes',
                    format('%s%% of fines puts D10 or D50 on the other side of 0.075 mm. Check their columns and units.',
                           fines_pct)
             WHERE CASE WHEN num_nonnulls(d10_mm, d50_mm) > 0 THEN are_fines_at_odds(fines_pct, d10_mm, d50_mm) END
             UNION ALL
             SELECT 'error', 'plastic_limit_above_liquid_limit',
                    format('the plastic limit (%s%%) is above the liquid limit (%s%%), so nothing is derived from them. '
                           'Check whether they are swapped.', plastic_limit_pct, liquid_limit_pct)
             WHERE plastic_limit_pct > liquid_limit_pct
             UNION ALL
             SELECT 'warning', 'plasticity_index_differs',
                    format('the stated Ip (%s) is not the liquid limit (%s%%) less the plastic limit (%s%%). Correct one.',
                           reported_plasticity_index, liquid_limit_pct, plastic_limit_pct)
             WHERE plastic_limit_pct <= liquid_limit_pct
               AND abs(liquid_limit_pct - plastic_limit_pct - reported_plasticity_index) > 1.1
             UNION ALL
             SELECT CASE WHEN v.saturation > 105 THEN 'warning' ELSE 'info' END, 'saturation_above_100',
                    format('the saturation is %s%%. Check the water content and the densities.', round(v.saturation::numeric, 1))
             WHERE v.saturation > 100.5
             UNION ALL
             SELECT 'warning', 'doubtful_fraction',
                    'its fractions, liquid limit, water content or saturation are so small that they may be '
                    'fractions of 1. Give them in percent.'
             WHERE CASE WHEN liquid_limit_pct <= 3 OR saturation_pct BETWEEN 0.01 AND 1
                             OR gravel_pct IS NULL AND sand_pct + fines_pct BETWEEN 0.99 AND 1.01 THEN true
                        WHEN water_content_pct BETWEEN 0.01 AND 1 THEN liquid_limit_pct > 10 OR (
                            SELECT min(o.water_content_pct) > 8 FROM sample o
                            WHERE o.borehole_id = s.borehole_id AND o.water_content_pct > 1) END
             UNION ALL
             SELECT 'error', 'impossible_density',
                    'its dry density is above its bulk density or that of its solids. Check their columns and units.'
             WHERE dry_density_g_cm3 > least(bulk_density_g_cm3, particle_density_g_cm3)
         ) AS c (severity, code, message)
    WHERE s.borehole_id = ANY (ids);

    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT s.borehole_id, p.source_file_id, p.location, 'warning', 'conflicting_value',
           format('%s: this file gives %s %s, but %s is in use. Make them agree.',
                  concat_ws(' ', 'Sample', s.name, 'at ' || s.top_m || ' m'), v.name, v.given, v.used)
    FROM sample s,
         LATERAL (SELECT * FROM specimen WHERE sample_id = s.id AND source_file_id <> s.source_file_id OFFSET 0) p,
         LATERAL (VALUES ('water_content_pct', p.water_content_pct, s.water_content_pct, 0.25),
                         ('particle_density_g_cm3', p.particle_density_g_cm3, s.particle_density_g_cm3, 0.02),
                         ('liquid_limit_pct', p.liquid_limit_pct, s.liquid_limit_pct, 0.05),
                         ('plastic_limit_pct', p.plastic_limit_pct, s.plastic_limit_pct, 0.05),
                         ('fines_pct', p.fines_pct, s.fines_pct, 0.1),
                         ('d10_mm', p.d10_mm, s.d10_mm, 0.5),
                         ('d50_mm', p.d50_mm, s.d50_mm, 0.25),
                         ('d60_mm', p.d60_mm, s.d60_mm, 0.25)) AS v (name, given, used, tolerance)
    WHERE s.borehole_id = ANY (ids)
      -- A sheet quotes the water content of its own specimen, which may well differ.
      AND NOT (v.name = 'water_content_pct' AND p.is_summary IS TRUE AND p.specimen IS NOT NULL)
      AND abs(v.given - v.used) > v.tolerance * v.used + 0.0005;

    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT g.borehole_id, g.source_file_id, g.location, 'warning', 'grading_curve_falls',
           format('Less passes %s mm (%s%%) than passes a smaller size (%s%%). Check the curve, and that it is '
                  'percent passing.', fall.size, fall.passing, fall.below)
    FROM grading g,
         LATERAL (SELECT *
                  FROM (SELECT size, passing, max(passing) OVER (ORDER BY size, passing) AS below
                        FROM unnest(g.size_mm, g.passing_pct) AS point (size, passing)) p
                  WHERE below - passing > 0.5 ORDER BY below - passing DESC LIMIT 1) fall
    WHERE g.borehole_id = ANY (ids);

    -- The loader joins a sample's one hydrometer curve to its one curve of sieves.
    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT g.borehole_id, g.source_file_id, g.location, 'warning', c.*
    FROM grading g,
         LATERAL (SELECT count(*) AS curves, min(o.finest_mm) AS finest_mm, max(o.coarsest_mm) AS coarsest_mm,
                         min(o.least_pct) AS least_pct
                  FROM grading other,
                       LATERAL (SELECT min(size) AS finest_mm, max(size) AS coarsest_mm, min(passing) AS least_pct
                                FROM unnest(other.size_mm, other.passing_pct) AS point (size, passing)) o
                  WHERE other.sample_id = g.sample_id AND other.id <> g.id) s,
         LATERAL (
             SELECT 'hydrometer_alone',
                    'The hydrometer readings have no one sieve curve to join, so they are a curve of their own. '
                    'Load the sieve analysis under the same hole and sample.'
             WHERE s.curves <> 1 OR s.coarsest_mm < 0.1 OR s.finest_mm < 0.03
             UNION ALL
             SELECT 'grading_curve_falls',
                    format('More is finer by the hydrometer than passes the finest sieve (%s%%). Check that both '
                           'are percent of the whole sample.', s.least_pct)
             WHERE s.curves = 1 AND s.finest_mm >= 0.03 AND s.least_pct + 2 < ANY (g.passing_pct)) c
    WHERE g.borehole_id = ANY (ids) AND 0.1 > ALL (g.size_mm);

    -- A Cc above the void ratio would close every pore within one tenfold rise of pressure.
    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT t.borehole_id, t.source_file_id, t.location, 'warning', 'doubtful_cc',
           format('A compression index of %s is too high for %s. Check its decimal point.', t.reported_cc,
                  coalesce('a void ratio of ' || e.void_ratio, 'any soil but peat'))
    FROM oedometer_test t,
         coalesce(t.initial_void_ratio, (SELECT void_ratio FROM sample WHERE id = t.sample_id)) AS e (void_ratio)
    WHERE t.borehole_id = ANY (ids) AND t.reported_cc > coalesce(e.void_ratio, 4);

    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT borehole_id, source_file_id, location, 'warning', 'doubtful_k',
           format('A permeability of %s m/s is outside 1e-13 to 0.1, the range of soils. Check its unit.', k_m_s)
    FROM permeability_test
    WHERE borehole_id = ANY (ids) AND k_m_s NOT BETWEEN 1e-13 AND 0.1;
END $$;
COMMENT ON FUNCTION check_samples IS 'Part of refresh_checks: index properties, curves, Cc and k.';
