-- The built-in estimates of d_c. Written by `python -m validation.typical_grading`, from Fukui
-- Prefecture's open data, via GeoFUKUI/jiban-opendata (MIT). To change them, edit the tables.

CALL pg_temp.seed('typical_grading', $$material || ':' || fines_class$$,
    'material, fines_class, dc_mm, dc_low_ratio, dc_high_ratio, d10_ratio, void_ratio, log_dc_sd,
     sample_count, source', $$
SELECT *, 'Fitted to samples from Fukui, Japan. Other regions may differ.'
FROM (VALUES
    ('gravel', 'any', 0.0876, 0.02, 4.12, 1.06, 0.6, 0.37, 166),
    ('gravel', 'clean', 0.144, 0.0762, 3.62, 1.02, 0.6, 0.354, 57),
    ('gravel', 'some fines', 0.113, 0.155, 2.71, 0.986, 0.6, 0.305, 54),
    ('gravel', 'much fines', 0.00703, 0.141, 17.3, 1.69, 0.6, 0.451, 55),
    ('sand', 'any', 0.0161, 0.0818, 6, 1.22, 0.6, 0.232, 247),
    ('sand', 'clean', 0.0494, 0.124, 1.7, 1.62, 0.6, 0.175, 111),
    ('sand', 'some fines', 0.0105, 0.128, 6.24, 1.23, 0.6, 0.175, 55),
    ('sand', 'much fines', 0.00494, 0.273, 4.48, 1.03, 0.6, 0.456, 81),
    ('silt', 'any', 0.000764, 0.287, 2.02, 1.21, 1.02, 0.216, 214),
    ('clay', 'any', 0.000554, 0.308, 2.57, 1.44, 1.03, 0.274, 200),
    ('organic', 'any', 0.000408, 0.0631, 2.14, 1.49, 3.1, 0.471, 18),
    ('fill', 'any', 0.00175, 0.0798, 67.7, 1.63, 0.6, 0.353, 65),
    ('volcanic', 'any', 0.00236, 0.149, 48.1, 1.27, 0.6, 0.282, 0)) AS t
$$);

CALL pg_temp.seed('grading_clue', 'name',
    'name, soil, is_name_only, pattern, dc_ratio, absent_dc_ratio', $$VALUES
    ('sandy', 'fine', true, '砂質|모래질|사질|(?<!slightly )\msandy', 2.1, NULL),
    ('medium or coarse sand', 'sand', false, '[中粗]粒?砂|중사|조사층|[중조]립|\m(medium|coarse)( grained)? sand', 1.2, 0.58),
    ('very fine or mainly fine sand', 'sand', false, '微細|細砂(を?主|$)|세립 ?모래|\mfine( grained)? sand', 0.78, 1.1),
    ('rounded gravel', 'gravel', false, '円|원마|rounded', 1.3, 0.65),
    ('weathered', 'coarse', false, '風化|くさり|クサリ|풍화|weathered|decomposed', 0.6, 1.1)
$$);
