-- The built-in rows of the tables that users edit: soil terms, typical values and a scenario.

-- Insert the rows that were never installed before, so an upgrade keeps edits and deletions.
CREATE OR REPLACE PROCEDURE pg_temp.seed(target regclass, key text, names text, source text)
LANGUAGE plpgsql AS $$
BEGIN
    -- The triggers would run the previous version's functions. An upgrade ends with a refresh.
    EXECUTE format('ALTER TABLE %s DISABLE TRIGGER USER', target);
    EXECUTE format($sql$
        WITH built_in (%3$s) AS (%4$s),
        noted AS (
            INSERT INTO seeded_row SELECT %1$L, %2$s FROM built_in
            ON CONFLICT DO NOTHING RETURNING key)
        INSERT INTO %1$s (%3$s)
        SELECT * FROM built_in WHERE %2$s IN (SELECT key FROM noted)
        ON CONFLICT DO NOTHING
    $sql$, target, key, names, source);
    EXECUTE format('ALTER TABLE %s ENABLE TRIGGER USER', target);
END $$;

CALL pg_temp.seed('soil_term', $$role || ':' || term$$, 'term, role, soil_group, material', $$
SELECT btrim(term, E' \n'), role, soil_group, material
FROM (VALUES
    ('soil', 'gravel', NULL, 'gravel, cobble, boulder, pebble, shingle, stone, scree, gravelly soil,
        礫, れき, レキ, 礫質土, 砂利, 玉石, 転石, 巨石, 粗石, 岩塊, 岩屑, 岩砕, 岩ずり, 岩ズリ,
        자갈, 사력, 역질토, 호박돌, 전석, 역층, 巨礫, 砾, 卵石, 砂卵石, 漂石, 碎石, 块石, 塊石, 孤石'),
    ('soil', 'sand', NULL, 'sand, sandy soil, 砂, 砂質土, 土砂, マサ, まさ, 真砂, 모래, 사질토, 세사, 중사, 조사층,
        마사토, 세립사, 중립사, 조립사, 沙, 粉砂'),
    ('soil', 'silt', NULL, 'silt, loess, loam, シルト, 실트, 粉土, 沉泥, 坋土, 粉泥, 黄土, 黃土, 亚砂土, 亞砂土'),
    ('soil', 'clay', NULL, 'clay, mud, clayey soil, cohesive soil, 粘土, 粘性土, ヘドロ, へどろ, 점토, 점성토, 뻘,
        이토, 니토, 黏土, 黏性土, 淤泥'),
    ('soil', 'organic', NULL, 'peat, gyttja, organic soil, 有機質土, 有機質粘土, 有機質粘性土,
        有機質シルト, 腐植土, 腐食土, 腐植物, 泥炭, 黒泥, ピート, 黒ボク, 黒ぼく, 이탄, 유기질토, 부식토,
        有机质土, 有机土, 腐殖土'),
    ('soil', 'volcanic', 'clay', 'volcanic clay, kanto loam, ローム, 火山灰質粘性土, 火山灰質粘土,
        화산회질점토'),
    ('soil', 'volcanic', 'silt', '火山灰質シルト'),
    ('soil', 'volcanic', 'sand', 'volcanic ash, tephra, pumice, shirasu, 火山灰, 火山灰土, 火山灰質土,
        火山砂, シラス, しらす, 軽石, 浮石, 화산재, 화산회'),
    ('soil', 'volcanic', 'gravel', 'scoria, lapilli, スコリア, 火山礫, 스코리아'),
    ('soil', 'fill', 'gravel', 'concrete, asphalt, tarmac, tarmacadam, macadam, bitmac, bitumen, paving,
        hardcore, rubble, ballast, brick, brickwork, masonry, slag, subbase, sub base, rockfill,
        コンクリート, アスファルト, モルタル, 舗装, 路盤, 砕石, 捨石, 石張, 石積, 콘크리트, 아스팔트,
        아스콘, 쇄석, 사석, 混凝土, 沥青, 瀝青, 抛石, 拋石'),
    ('soil', 'rock', NULL, 'rock, bedrock, rockhead, sandstone, siltstone, mudstone, claystone,
        limestone, ironstone, dolostone, gritstone, shale, chalk, marl, coal, lignite, seatearth,
        seatclay, fireclay, conglomerate, breccia, greywacke, arkose, dolomite, chert, gypsum,
        anhydrite, halite, calcarenite, granite, granodiorite, microgranite, diorite, tonalite,
        monzonite, syenite, gabbro, dolerite, diabase, basalt, andesite, dacite, rhyolite, trachyte,
        felsite, porphyry, aplite, pegmatite, lamprophyre, peridotite, serpentinite, whinstone, tuff,
        ignimbrite, agglomerate, lava, slate, phyllite, schist, gneiss, quartzite, marble, hornfels,
        psammite, pelite, semipelite, amphibolite, migmatite, mylonite, metasandstone, corestone,
        岩, 土丹, チャート, メランジュ, メランジェ, ドレライト, ペグマタイト, アプライト, デイサイト,
        ホルンフェルス, マイロナイト, カタクレーサイト, 石炭, 褐炭, 亜炭, 암, 셰일'),

    ('origin', 'fill', NULL, 'made ground, madeground, fill, backfill, landfill, embankment, anthropogenic,
        盛土, 盛り土, 埋土, 埋め土, 埋立, 埋め立, 埋戻, 埋め戻, 客土, 廃棄物, 改良土, 人工材料, 人工地盤,
        매립, 성토, 복토, 填土, 回填, 吹填, 填筑, 填築, 填方'),
    ('origin', 'organic', 'silt', 'topsoil, top soil, turf, 表土, 耕土, 耕作土, 표토, 경작토, 전답토,
        耕植土, 种植土, 種植土'),

    ('deposit', 'gravel', NULL, 'talus, colluvium, 崖錐, 崖錘, 崩積, 崩土, 土石流, 河床, 渓床, 扇状地,
        段丘, 붕적, 애추, 崩积, 坡积, 坡積, 泥石流'),
    ('deposit', 'sand', NULL, 'dune, beach, 砂丘, 海浜, 風化土, 풍화토, 잔류토, 残积, 殘積'),
    ('deposit', 'clay', NULL, 'till'),

    ('old', NULL, NULL, 'pleistocene, diluvium, diluvial, glacial, glaciofluvial, fluvioglacial,
        glaciolacustrine, till, boulder clay, pliocene, miocene, oligocene, eocene, paleocene,
        palaeocene, neogene, paleogene, palaeogene, tertiary, mesozoic, cretaceous, jurassic,
        triassic, paleozoic, palaeozoic, permian, carboniferous, coal measures, devonian, silurian,
        ordovician, cambrian, precambrian, 洪積, 更新世, 更新統, 鮮新, 中新世, 中新統, 漸新, 始新, 暁新,
        第三紀, 第三系, 中生代, 白亜紀, ジュラ紀, 三畳紀, 古生代, ペルム紀, 二畳紀, 石炭紀, デボン紀,
        シルル紀, オルドビス紀, カンブリア, 홍적, 플라이스토세, 제3기, 백악기, 쥐라기, 중생대, 고생대,
        更新统, 上新世, 中新统, 第三纪, 白垩, 白堊, 侏罗, 侏羅, 三叠, 三疊, 二叠, 二疊, 元古'),
    ('young', NULL, NULL, 'holocene, recent, alluvium, alluvial, reworked, post glacial, head,
        沖積, 完新世, 完新統, 現世, 충적, 홀로세, 全新世, 全新统, 全新統, 冲积, 冲洪积, 沖洪積'),
    ('residual', NULL, NULL, 'completely decomposed, completely weathered, residual soil, saprolite,
        completely to highly decomposed, completely to highly weathered,
        風化土, 残積土, 풍화토, 잔류토, 残积, 殘積, 全风化, 全風化'),

    ('qualifier', NULL, NULL, 'is, are, band, lens, lenses, parting, pocket, content, bound, filled,
        infill, smear, smeared, 質, 状, 化, 질, 质, 狀, 함유, 포함, 협재, 섞임'),
    ('with', NULL, NULL, '夹, 夾, 含'),
    ('admixture', NULL, NULL, '混, 混じり, 混り, まじり, 交じり, 섞인, 혼재'),
    -- The English words are those of BS 5930, where a silty sand has 5 to 20% fines.
    ('clean', NULL, NULL, 'clean, slightly silty, slightly clayey'),
    ('some fines', NULL, NULL, 'silty, clayey, with silt, with clay, シルト混, シルト交, 粘土混, 粘土交,
        粘性土混, 細粒分混, シルトまじり, 粘土まじり, 粘性土まじり, 細粒分まじり, 실트 섞인, 점토 섞인,
        粉砂, 粉细, 粉細, 粉质, 粉質, 粉土质, 粉土質, 沉泥質, 黏质, 黏質, 黏土质, 黏土質, 淤泥质, 淤泥質'),
    ('much fines', NULL, NULL, 'very silty, very clayey, シルト質, 粘土質, 粘性土質, 細粒分質, 실트질, 점토질'),
    ('cobbles', NULL, NULL, 'cobble, boulder, rockfill, 玉石, 転石, 巨石, 粗石, 巨礫, 岩塊, 捨石, 호박돌, 전석,
        卵石, 漂石, 块石, 塊石, 孤石, 抛石, 拋石'),
    ('talus', NULL, NULL, 'talus, scree, colluvium, colluvial, debris flow, 崖錐, 崖錘, 崩積, 崩土, 岩屑, 土石流,
        붕적, 애추, 崩积, 坡积, 坡積, 泥石流'),
    ('ignored', NULL, NULL, '含む, 含み, 含ん, 含有, 含水, 混在, 未固結, 암갈, 암회, 암색, 암청, 암록, 암녹, 암적, 암흑, 암황, 암편, 岩片')
) AS t (role, soil_group, material, terms), string_to_table(terms, ',') AS term
$$);

CALL pg_temp.seed('typical_soil', $$soil_group || ':' || fines_class$$,
    'soil_group, fines_class, unit_weight_kn_m3, fines_pct, d50_mm, plasticity_index, source', $$
SELECT soil_group, fines_class, weight, fines, d50, plasticity, CASE source
    WHEN 'fine' THEN 'Samples from Fukui and Chubu: medians, and the lower quartile of Ip'
    WHEN 'coarse' THEN 'Grading: medians of samples from Fukui and Chubu. '
        || 'Unit weight: Japan Highway Public Corporation (1983)'
    WHEN 'mixed' THEN 'Grading: as for all sand together, so that it is assessed. '
        || 'Unit weight: Japan Highway Public Corporation (1983)'
    ELSE 'A nominal unit weight' END
FROM (VALUES ('gravel', 'clean', 20, 8.7, 6.0, 0, 'coarse'),
             ('gravel', 'some fines', 20, 11, 4.1, 0, 'coarse'),
             ('gravel', 'much fines', 20, 21, 2.0, 0, 'coarse'),
             ('sand', 'clean', 18, 9, 0.36, 0, 'coarse'),
             ('sand', 'some fines', 18, 17, 0.29, 0, 'coarse'),
             ('sand', 'much fines', 18, 39, 0.14, 0, 'coarse'),
             ('silt', 'any', 17.5, 87, 0.016, 12, 'fine'),
             ('clay', 'any', 17, 93, 0.0088, 18, 'fine'),
             ('organic', 'any', 11.5, 98, 0.0033, 44, 'fine'),
             ('volcanic', 'any', 14, 18, 0.28, 0, 'mixed'),
             ('fill', 'any', 19, 18, 0.28, 0, 'mixed'),
             ('rock', 'any', 22, NULL, NULL, NULL, 'nominal'),
             ('unknown', 'any', 18, NULL, NULL, NULL, 'nominal')
) AS t (soil_group, fines_class, weight, fines, d50, plasticity, source)
$$);

CALL pg_temp.seed('scenario', 'name', 'name, method, kh', $$VALUES ('default', 'jra2017', 0.2)$$);
