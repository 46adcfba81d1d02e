"""Soil groups from logged names. The expected groups are model-labelled."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

NAMES = {
    "gravel": [
        *("砂礫", "シルト混じり砂礫", "玉石・シルト混り砂礫", "粘土質礫質土", "岩塊", "崖錐堆積物"),
        *("崩積土(砂岩)", "모래질 자갈", "GW-GM", "Weak SANDSTONE boulder", "grey shale gravel"),
        "Dense sandy GRAVEL of SANDSTONE with clay pockets. Sand is fine.",
    ],
    "sand": [
        *("シルト質細砂", "礫混じり砂", "ｼﾙﾄ混じり砂", "砂質土", "花崗岩質砂", "砂・シルト互層"),
        *(
            "火山灰質砂",
            "表土混じり砂",
            "자갈 섞인 모래",
            "암갈색 실트질모래",
            "SM",
            "ＳＰ－ＳＭ",
            "S-F",
        ),
        *("silty sand", "SILTY SAND", "Loose SAND and GRAVEL", "Clay-bound sands"),
        "Extremely weak completely decomposed GRANITE. (Silty fine SAND with some gravel)",
        "Very weak, pink (2.5YR 6/4), completely decomposed GRANITE. (Silty SAND)",
        "Brown fine sand. Gravel is of MUDSTONE.",
    ],
    "silt": [
        "砂質シルト",
        "有機質土混りシルト",
        "粘土質シルト",
        "점토질 실트",
        "ML",
        "Soft sandy SILT",
    ],
    "clay": [
        *(
            "砂混じり粘土",
            "粘性土",
            "粘土(礫混じり)",
            "崩積土（礫混り粘土）",
            "점성토",
            "CH",
            "CL-ML",
        ),
        *(
            "Boulder clay",
            "BOULDER CLAY",
            "Glacial till",
            "Firm brown with grey mottling sandy CLAY",
        ),
        "Stiff CLAY (weathered mudstone)",
        "Firm CLAY Sand is fine",
    ],
    "organic": [
        "腐植土",
        "有機質シルト",
        "表土",
        "이탄",
        "Pt",
        "Spongy clayey PEAT",
        "Sandy TOPSOIL",
    ],
    "volcanic": ["ローム", "火山灰質粘性土", "シラス", "軽石", "화산재", "Volcanic ash", "VH1"],
    "fill": [
        *("盛土", "盛土・礫混じり粘土", "砂(埋土)", "매립층", "MADE GROUND: soft CLAY", "Concrete"),
        "Loose SAND with brick fragments. (FILL)",
    ],
    "rock": [
        *(
            "砂岩",
            "シルト岩",
            "火山礫凝灰岩",
            "強風化花崗岩",
            "砂岩・頁岩互層",
            "混在岩",
            "チャート",
        ),
        *("풍화암", "연암", "Weak MUDSTONE, joints with clay fill", "Red brown siltstone"),
        "Strong GRANITE with sand in joints",
        "Strong, grey (N4) GRANITE with completely decomposed seams (SAND)",
    ],
    None: ["", "No recovery", "空洞", "その他", "沖積層", "礫混り土", "Ss", "(((", "%s \\ ' $$"],
}


def groups(site, strata, column="soil_group"):
    hole = site.hole([(i, i + 1, *stratum) for i, stratum in enumerate(strata)])
    return site.column(f"SELECT {column} FROM strata WHERE borehole_id = %s ORDER BY top_m", hole)


@pytest.mark.parametrize("group", NAMES)
def test_names_give_their_group(site, group):
    found = groups(site, [[name] for name in NAMES[group]])
    assert dict(zip(NAMES[group], found, strict=True)) == dict.fromkeys(NAMES[group], group)


CHINESE_AND_KOREAN = {
    "clay": "粉质黏土 淤泥质粘土 含砂粉质黏土 黏土含砂 粉质黏土夹粉砂 粉質黏土夾薄層細砂 淤泥混砂 "
    "灰色粉質粘土，偶夾細砂 红黏土 黏土，含少量砾石 사질점토 점토(모래_협재) 모래_섞인_점토",
    "silt": "粉土 黏质粉土 砂質粉土 砂質沉泥 粉土夹黏土 黄土状粉土 모래질_실트",
    "sand": "粉砂 粉细砂 砾砂 中粗砂 粉土質細砂 粉砂夹粉质黏土 粉砂混黏土 含黏性土中砂 含礫砂 "
    "礫を含む砂 粘土混砂 세립질_모래 자갈_함유_모래 중립사",
    "gravel": "圆砾 角砾 卵石 碎石土 砂卵石 卵礫石夾砂 含砂圆砾 모래자갈 호박돌",
    "fill": "素填土 杂填土 回填層 吹填砂 混凝土 매립토",
    "organic": "耕植土 泥炭质土",
    "rock": "粉砂岩 强风化泥岩 中風化砂岩 全风化花岗岩 보통암 WR",
}


@pytest.mark.parametrize("group", CHINESE_AND_KOREAN)
def test_chinese_and_korean_names(site, group):
    names = [name.replace("_", " ") for name in CHINESE_AND_KOREAN[group].split()]
    found = groups(site, [[name] for name in names])
    assert dict(zip(names, found, strict=True)) == dict.fromkeys(names, group)


def test_cobbles_are_marked_only_as_the_main_soil(site):
    cobbles = ["玉石", "砂混じり転石", "Sandy COBBLES and BOULDERS", "卵石", "전석층"]
    others = ["玉石混じり砂礫", "玉石・砂礫", "COBBLES and GRAVEL", "Boulder clay", "砂卵石"]
    found = groups(site, [[name] for name in cobbles + others], "is_cobbles")
    assert found == [True] * 5 + [False] * 5


def test_weathered_rock_is_old(site):
    strata = [
        ("砂", {"formation": "花崗岩"}),
        ("실트질 모래", {"formation": "풍화토층"}),
        ("残积砂质黏性土",),
        ("崖錐", {"formation": "花崗岩"}),
        ("GRAVEL", {"formation": "Chalk Head"}),
        ("沖洪積砂",),
    ]
    assert groups(site, strata, "is_old_deposit") == [True] * 3 + [False] * 3


def test_a_fill_keeps_its_material(site):
    expected = {
        "盛土（礫混り粘土）": "clay",
        "MADE GROUND: gravelly SAND with ash": "sand",
        "MADE GROUND: SANDSTONE": "gravel",
        "Made ground with clay pipes": "fill",
    }
    assert groups(site, [[name] for name in expected], "material") == list(expected.values())


def test_statement_then_name_then_symbol_then_formation(site):
    strata = [
        ("sand", {"soil_group": "Clay"}),
        ("sand", {"soil_symbol": "CH"}),
        (None, {"soil_symbol": "403", "formation": "Glacial Till"}),
        (None, {"formation": "Glacial Till"}),
        ("sand", {"formation": "Made Ground"}),
        (None, {"description": "Soft CLAY"}),
        ("sand", {"soil_group": "lemon"}),
        ("sand", {"formation": "FILL, ALLUVIUM, COLLUVIUM"}),
        (None, {"soil_symbol": "GRANITE"}),
    ]
    assert groups(site, strata, "soil_group || ' ' || soil_group_basis") == [
        *("clay reported", "sand derived", "sand derived", "clay assumed"),
        *("fill derived", "clay derived", "sand derived", "sand derived", "rock derived"),
    ]


FINES = {
    "clean": [
        *("砂", "礫混じり砂", "砂質土", "砂礫", "砂・粘土質シルト互層", "崖錐", "모래", "SP", "GW"),
        *("Slightly silty fine SAND", "SAND and silty CLAY", "SAND with silty clay lenses"),
        *("SAND with silt lenses", "Loose SAND. Below 2 m very silty", "MADE GROUND: SANDSTONE"),
        "MADE GROUND: pockets of very silty soil with SAND",
    ],
    "some fines": [
        *(
            "シルト混じり砂",
            "ｼﾙﾄ混り細砂",
            "玉石・粘土混り砂礫",
            "砂(シルト混じり)",
            "細粒分まじり砂",
        ),
        *(
            "粘土質シルト混じり砂",
            "실트 섞인 모래",
            "실트섞인 자갈",
            "SP-SM",
            "ＳＷ－ＳＣ",
            "S-F",
            "GS-M",
        ),
        *("Loose, silty, fine SAND", "CLAYEY GRAVEL", "Poorly graded sand with silt and gravel"),
    ],
    "much fines": [
        *(
            "シルト質砂",
            "礫混じり粘土質砂",
            "盛土（シルト質砂礫）",
            "암갈색 실트질모래",
            "점토질 자갈",
        ),
        *("SM", "SC-SM", "GC", "SF", "Slightly clayey very silty SAND with gravel"),
    ],
    None: ["Very silty CLAY", "粘土質シルト", "シルト質砂岩", "盛土", "No recovery"],
}


@pytest.mark.parametrize("fines_class", FINES)
def test_names_give_their_fines_class(site, fines_class):
    names = FINES[fines_class]
    found = groups(site, [[name] for name in names], "fines_class")
    assert dict(zip(names, found, strict=True)) == dict.fromkeys(names, fines_class)


def test_a_symbol_gives_the_fines_class_that_the_name_does_not(site):
    logged = [
        ("sand", "SM"),
        ("シルト混じり砂", "SM"),
        ("砂質土", "SF"),
        (None, "SF"),
        (None, "403"),
    ]
    found = groups(site, [(name, {"soil_symbol": s}) for name, s in logged], "fines_class")
    assert found == ["much fines", "some fines", "clean", "much fines", "clean"]


def test_users_extend_move_and_delete_the_terms_of_fines(site):
    groups(site, [["schluffiger Sand"], ["灰色泥質砂"], ["silty sand"]])
    query = "SELECT fines_class FROM strata ORDER BY top_m"
    site.execute(
        "INSERT INTO soil_term (term, role) VALUES ('Schluffiger', 'some fines'),"
        " ('泥質', 'much fines'), ('泥(*', 'clean'), ('a(\\', 'clean')"
    )
    site.execute("UPDATE soil_term SET role = 'much fines' WHERE term = 'silty'")
    assert site.column(query) == ["some fines", "much fines", "much fines"]
    site.execute("DELETE FROM soil_term WHERE role IN ('clean', 'some fines', 'much fines')")
    assert site.column(query) == ["clean"] * 3


def test_a_cavity_is_not_a_clay(site):
    assert groups(site, [(name, {"soil_symbol": "CV"}) for name in ("空洞", None)]) == [
        None,
        "clay",
    ]


def test_ground_is_old_only_where_the_log_says_so(site):
    old = [
        ("砂", {"geological_age": "更新世"}),
        ("砂", {"formation": "洪積層"}),
        ("Dense SAND. Sand is fine. [Glaciofluvial]", {"formation": "Glacial sand"}),
        ("Completely decomposed GRANITE (SAND)",),
    ]
    young = [
        ("砂", {"geological_age": "更新世～完新世"}),
        ("砂", {"geological_age": "第四紀"}),
        ("盛土", {"geological_age": "更新世"}),
        ("GRAVEL of Jurassic limestone",),
        ("SAND (reworked glacial till)",),
    ]
    assert groups(site, old + young, "is_old_deposit") == [True] * 4 + [False] * 5


def test_users_extend_and_override_the_terms(site):
    groups(site, [["Grauer Kies"], ["灰色ゴロタ(+)"], ["Sandy loam"], ["peat"]])
    site.execute(
        "INSERT INTO soil_term (term, role, soil_group) VALUES ('KIES', 'soil', 'gravel'),"
        " ('ゴロタ', 'soil', 'gravel'), ('sandy  loam', 'name', 'sand'), ('岩(*', 'soil', 'clay')"
    )
    site.execute("DELETE FROM soil_term WHERE term = 'peat'")
    found = site.column("SELECT soil_group FROM strata ORDER BY top_m")
    assert found == ["gravel", "gravel", "sand", None]


@settings(max_examples=30)
@given(st.text(st.characters(codec="utf-8", exclude_characters="\0")))
def test_nothing_after_the_first_sentence_changes_the_material(value, tail):
    query = "SELECT material FROM classify_soil_names(ARRAY[%s])"
    assert value(query, f"Soft sandy CLAY. {tail}") == "clay"


def test_real_logs_get_a_group(fukui):
    (row,) = fukui.rows(
        "SELECT sum(thickness_m) FILTER (WHERE soil_group IS NOT NULL) / sum(thickness_m) AS share"
        " FROM strata"
    )
    assert row["share"] >= 0.97
