"""What people call each input column, in English, Japanese, Korean, German and Chinese.

Case, spaces, punctuation and units are ignored, and a column's own name needs no entry. A word
listed under two columns is settled by its unit.
"""


def _each(firsts: str, seconds: str) -> str:
    return "|".join(f"{a} {b}" for a in firsts.split("|") for b in seconds.split("|"))


_LABEL = "|id|no|number|name|ref|reference|code"
_TOP = "top|from|top depth|depth top|depth from|from depth|depth to top|start depth|upper depth"
_BASE = "base|to|bottom|base depth|bottom depth|depth base|depth bottom|depth to|to depth"
_BASE += "|bot|depth bot|bot depth"

SYNONYMS = {
    "project": "project name|工事名|調査名|調査件名|件名|業務名|プロジェクト|프로젝트|프로젝트명|"
    "사업명",
    "borehole": _each("borehole|hole|bh|boring|bore|drillhole|exploratory hole", _LABEL)
    + "|boring log|borehole log|test pit|trial pit|bore id|ボーリング孔名|調査地点名|보링번호|"
    "보링공|시추공번|bor no|bh/tp|bh/tp no|exploration no|exploration id|test boring|시추공 no"
    + "|dhid|bhid|dh id|collar id"
    + "|location id|loca id|point id|孔番|孔番号|孔名|孔 no|ボーリング|地点名|地点番号|調査地点|"
    + _each("ボーリング|ボーリング孔", "名|番号|no|id")
    + "|시추공|시추공코드|시추공명|시추공번호|시추번호|공번",
    "label": "name|id|no|location|point|site|region|well|名称|番号|地点|번호",
    "lon": "long|lng|longitude|経度|東経|경도",
    "lat": "latitude|緯度|北緯|위도",
    "lon_minutes": _each("lon|long|longitude|経度|東経|경도", "min|分|분"),
    "lon_seconds": _each("lon|long|longitude|経度|東経|경도", "sec|seconds|秒|초"),
    "lat_minutes": _each("lat|latitude|緯度|北緯|위도", "min|分|분"),
    "lat_seconds": _each("lat|latitude|緯度|北緯|위도", "sec|seconds|秒|초"),
    "easting": "collar east|collar easting|"
    "utm easting|utm e|x easting|easting x|east|eastings|loca nate|東距",
    "northing": "collar north|collar northing|"
    "utm northing|utm n|y northing|northing y|north|northings|loca natn|北距",
    "x": "location x|position x|x location|x position|"
    "x collar|collar x|x coordinate|x coord|coordinate x|x座標|座標x|x좌표|좌표x",
    "y": "location y|position y|y location|y position|"
    "y collar|collar y|y coordinate|y coord|coordinate y|y座標|座標y|y좌표|좌표y",
    "grid_reference": "grid ref|ngr|os grid ref|os grid reference|national grid reference",
    "geodetic_datum": "horizontal datum|測地系|측지계",
    "geom": "geometry|wkt",
    "crs": "epsg|srid|coordinate system|座標系|좌표계",
    "elevation_m": "elevation z|z elevation|location z|z coordinate|"
    "ground elev|surface elev|gs elev|ground surface elev|top of boring elevation|"
    "z collar|collar z|collar rl|"
    "reduced level|altitude|ground surface elevation|surface level|ground rl|elev|"
    "ground level|ground elevation|surface elevation|collar elevation|gl|rl|z|標高|孔口標高|"
    "地盤高|地盤標高|고도|표고|지반고",
    "borehole_depth_m": "depth of hole|depth of borehole|boring depth|termination depth|eoh|"
    "max depth|eoh depth|"
    "掘削長|hole depth|total depth|final depth|drilled depth|hole length|掘進長|総掘進長|削孔長|"
    "総削孔長|掘削深度|掘進深度|시추심도|굴진심도|시추깊이",
    "inclination_deg": "inclination from vertical|angle from vertical|zenith angle|掘進角度|天顶角",
    "dip_deg": "hole dip|collar dip|plunge|inclination from horizontal|angle from horizontal",
    "azimuth_deg": "azi|azim|az|brg|hole azimuth|collar azimuth|掘進方向|方位|方位角|방위각",
    "hole_type": "location type|drilling method|boring method|掘進方法|削孔方法|시추방법",
    "start_date": "date started|date drilled|drilling date|開始日|調査開始日|시작일|시추일",
    "end_date": "date completed|date finished|終了日|調査終了日|종료일",
    "date": "日付|年月日|調査日|調査年月日|날짜|일자",
    "remarks": "remark|note|notes|comment|comments|備考|摘要|비고",
    "depth_m": "depth below ground|depth below ground level|depth below surface|mid depth|"
    "中心深度|test depth|深度|深さ|試験深度|測定深度|심도|깊이|시험심도",
    "top_m": f"{_TOP}|上端|上端深度|深度上端|開始深度|上限深度|深度 自|深度 上|상단|상단심도|"
    "시작심도|심도 상단",
    "base_m": f"{_BASE}|depth to base|end depth|lower depth|下端|下端深度|深度下端|終了深度|"
    "下限深度|深度 至|深度 下|하단|하단심도|종료심도|심도 하단",
    "thickness_m": "layer thickness|層厚|지층두께|층후|두께",
    "stratum_top_m": _each("stratum|strata|layer", _TOP) + "|層上端|地層上端深度|지층시작심도",
    "stratum_base_m": _each("stratum|strata|layer", _BASE) + "|層下端|地層下端深度|지층종료심도",
    "soil_name": "soil major|major soil|lith|litho|lith1|lith code|lithology code|rock|rock code|"
    "material type|stratum|strata|soil layer|layer name|rock type|土質分類|土層|"
    "土層名|soil|soil type|lithology|土質|土質名|土質区分|地質|地質名|岩種|現場土質名|지층|토질|"
    "토질명|지층명|토목용지층명",
    "soil_symbol": "symbol|legend|legend code|uscs|記号|土質記号|학술용지층명 uscs|학술용지층명|"
    "기호",
    "description": "geological description|material description|strata description|"
    "visual description|soil description|stratum description|layer description|material|記事|"
    "観察記事|설명|지층설명",
    "colour": "color|色|色調|색|색상|색조|토질색상",
    "formation": "geology code|geology|geological unit|geologic unit|地層|地層名|地層区分|지질",
    "geological_age": "地質時代|地質年代|지질시대",
    "unit_weight_kn_m3": "total unit weight|wet unit weight|moist unit weight|gamma|"
    "bulk unit weight|γ|γt|単位体積重量|湿潤単位体積重量|단위중량|습윤단위중량",
    "spt_top_m": "spt depth|貫入試験深度|標準貫入試験 深度|標準貫入試験 開始深度|표준관입시험 심도",
    "n_value": "blows per foot|blows per ft|"
    "spt 'n'|spt 'n' value|'n' value|nspt|spt n blows|spt result|n blows|"
    "標準貫入試験 n値|표준관입시험|표준관입시험 n치|n|field n|raw n|measured n|uncorrected n|"
    "n field|実測n値|spt|spt n|spt n value|n spt|spt value|n値|換算n値|n치|n값",
    "blows": "blow counts|spt blow counts|"
    "spt blow count|blow count|spt blows|number of blows|no of blows|打撃回数|"
    "合計打撃回数|打撃回数 合計|total blows|blows total|타격회수|타격횟수",
    "penetration_mm": "pen|貫入量|合計貫入量|貫入量 合計|貫入長|관입량|관입깊이",
    "is_refusal": "refusal",
    "energy_ratio_pct": "er|hammer energy|hammer efficiency|エネルギー比|에너지비|에너지효율",
    "water_depth_m": _each("gw|gwl|gwt|wt|water level|water strike|ground water table", "|depth")
    + "|depth to groundwater|depth to water table|depth of water table|swl|static water level|"
    "standing water level|standing water|standing level|rest water level|"
    "地下水位深度|自然水位|無水掘水位|water level|water table|groundwater|groundwater level|"
    "groundwater depth|depth to water|water table depth|gwl|gwt|水位|孔内水位|地下水位|지하수위|"
    "공내수위|수위",
    "water_elevation_m": "groundwater elevation|water table elevation|水位標高|地下水位標高|"
    "수위표고",
    "kind": "water kind|water type|water level type|reading type|水位種別|水位種別備考|水位区分|"
    "수위구분|水位类型|地下水类型",
    "measured_on": "reading date|date measured|water level date|測定日|測定年月日|측정일",
    "sample": _each("sample", _LABEL) + "|試料|試料番号|試料名|試料 no|시료|시료번호|시료명",
    "specimen": _each("specimen", _LABEL)
    + "|test no|供試体|供試体番号|供試体 no|공시체|공시체번호",
    "sample_top_m": _each("sample", f"depth|{_TOP}") + "|採取深度|試料深度|試料採取深度|"
    "採取深度 上端|採取上端深度|채취심도|시료심도|시료채취심도",
    "sample_base_m": _each("sample", _BASE) + "|採取深度 下端|採取下端深度",
    "sample_description": "試料の状態",
    "sample_type": "試料の種類|試料種別|시료종류",
    **{
        f"d{p}_mm": f"{p}%粒径|粒径 d{p}|{p}% 입경|입경 d{p}{more}"
        for p, more in {
            10: "|effective size|有効径|유효입경",
            20: "",
            30: "",
            50: "|median grain size|平均粒径|평균입경",
            60: "",
        }.items()
    },
    "uc": "cu|uniformity coefficient|coefficient of uniformity|均等係数|균등계수",
    "dc_mm": "粒度評価径",
    "max_size_mm": "dmax|maximum size|maximum particle size|最大粒径|최대입경",
    "cobbles_pct": "石分",
    "gravel_pct": "gravel content|gravel fraction|礫分|れき分|자갈|자갈분",
    "sand_pct": "sand content|sand fraction|砂分|모래|모래분",
    "silt_pct": "silt content|silt fraction|シルト分|실트|실트분",
    "clay_pct": "clay content|clay fraction|粘土分|粘土分含有率|점토|점토분",
    "fines_pct": "fc|fines content|fine content|percent fines|細粒分|細粒分含有率|세립분|"
    "세립분함유율",
    "finer_2um_pct": "clay 2um|clay 0.002mm|clay content 2um|clay fraction 2um",
    "finer_63um_pct": "fines 63um|fines 0.063mm|fines content 63um",
    "liquid_limit_pct": "ll|wl|液性限界|액성한계",
    "plastic_limit_pct": "pl|wp|塑性限界|소성한계",
    "plasticity_index": "pi|ip|塑性指数|소성지수",
    "is_non_plastic": "non plastic",
    "particle_density_g_cm3": "gs|ρs|specific gravity|土粒子の密度|土粒子密度|比重|土粒子の比重|"
    "비중|토립자밀도",
    "bulk_density_g_cm3": "wet density|ρt|湿潤密度|습윤밀도",
    "dry_density_g_cm3": "dry unit weight|ρd|γd|乾燥密度|건조밀도|건조단위중량",
    "void_ratio": "e|voids ratio|間隙比|間げき比|간극비",
    "saturation_pct": "sr|degree of saturation|飽和度|포화도",
    "water_content_pct": "w|wn|wc|mc|nmc|moisture|moisture content|natural water content|"
    "natural moisture content|含水比|自然含水比|함수비|자연함수비",
    "organic_content_pct": "organic matter|loss on ignition|loi|強熱減量|유기물함량|강열감량",
    "class": "soil classification|uscs class|uscs classification|classification|soil class|"
    "分類記号|地盤材料の分類記号|통일분류|분류기호",
    "class_name": "分類名|地盤材料の分類名|분류명",
    "size_mm": "sieve|sieve size|sieve opening|particle size|grain size|粒径|ふるい目|ふるい|"
    "입경|체크기",
    "passing_pct": "percent passing|percentage passing|finer|percent finer|通過率|通過質量百分率|"
    "通過百分率|加積通過率|통과율|통과백분율|가적통과율",
    "cumulative_retained_pct": "cumulative percent retained|加積残留率|가적잔류율",
    "retained_pct": "percent retained|残留率|잔류율",
    "retained_g": "mass retained|retained mass|weight retained|残留質量|残留試料質量|잔류량|"
    "잔류질량",
    "total_mass_g": "total dry mass|全乾燥質量|全試料質量|전체질량",
    "elapsed_min": "elapsed time|経過時間|경과시간",
    "hydrometer_reading": "浮ひょうの読み|비중계 읽음값",
    "temperature_c": "temp|水温|温度|온도|수온",
    "effective_depth_mm": "有効深さ|유효깊이",
    "dry_mass_g": "炉乾燥質量|건조질량",
    "meniscus_correction": "メニスカス補正値|메니스커스 보정",
    "liquid_limit_blows": "ll blows|drops|number of drops|落下回数|낙하횟수",
    "k_m_s": "ks|ksat|kf|k20|k15|permeability coefficient|permeability|hydraulic conductivity|"
    "coefficient of permeability|透水係数|투수계수",
    "method": "test method|test type|試験方法|試験条件|시험방법",
    "phi_deg": "φ|φ'|phi'|φd|friction angle|effective friction angle|内部摩擦角|せん断抵抗角|"
    "내부마찰각",
    "cohesion_kpa": "c|c'|cd|effective cohesion|粘着力|점착력",
    "total_phi_deg": "φu|φcu|φuu|phi u|phi cu|total friction angle|undrained friction angle",
    "total_cohesion_kpa": "ccu|cuu|apparent cohesion",
    "qu_kpa": "ucs|unconfined compressive strength|unconfined compression strength|"
    "unconfined strength|一軸圧縮強さ|一軸圧縮強度|일축압축강도",
    "su_kpa": "cu|undrained shear strength|undrained strength|undrained cohesion|非排水せん断強さ|"
    "非排水せん断強度|비배수전단강도",
    "cell_pressure_kpa": "σ3|sigma3|confining pressure|セル圧|側圧|구속압",
    "confining_stress_kpa": "consolidation stress|圧密応力",
    "deviator_stress_kpa": "deviator stress at failure|peak deviator stress|主応力差|축차응력",
    "pore_pressure_kpa": "pore pressure at failure|間隙水圧|간극수압",
    "shear_stress_kpa": "peak shear stress|せん断応力|전단응력",
    "failure_strain_pct": "εf|strain at failure|破壊ひずみ|파괴변형률",
    "e50_kpa": "変形係数",
    "is_remoulded": "remoulded|remolded",
    "vs_m_s": "shear wave velocity|s wave velocity|s波速度|せん断波速度|전단파속도|s파속도",
    "vp_m_s": "compression wave velocity|p wave velocity|p波速度|p파속도",
    "initial_void_ratio": "e0|初期間隙比|초기간극비",
    "cc": "compression index|圧縮指数|압축지수",
    "pc_kpa": "pc'|σp'|σ'p|preconsolidation pressure|preconsolidation stress|yield stress|"
    "consolidation yield stress|圧密降伏応力|先行圧密応力|선행압밀하중|선행압밀응력|선행압밀압력",
    "step": "load step|increment|載荷段階|하중단계",
    "pressure_kpa": "p|stress|vertical stress|effective stress|effective vertical stress|"
    "consolidation pressure|圧密圧力|圧力|載荷圧力|荷重強さ|압밀압력|압력|하중강도",
    "cv_m2_s": "coefficient of consolidation|圧密係数|압밀계수",
    "mv_m2_kn": "coefficient of volume compressibility|体積圧縮係数|체적압축계수|체적변화계수",
    "optimum_water_content_pct": "omc|wopt|optimum moisture content|最適含水比|최적함수비",
    "max_dry_density_g_cm3": "mdd|ρdmax|γdmax|maximum dry density|最大乾燥密度|최대건조밀도",
    "cbr_pct": "california bearing ratio|cbr値|노상 cbr",
    "load_kn": "force|荷重|하중",
    "is_soaked": "soaked|水浸|수침",
    "blows_per_layer": "突固め回数|다짐횟수",
    "swell_mm": "膨張量|팽창량",
    "swell_pct": "膨張比|팽창비",
    "height_mm": "specimen height|供試体高さ",
    "ball_drop_d_cm": "ball drop|dent diameter|d値|落球 d値|くぼみの直径",
    "plate_diameter_cm": "載荷板直径|載荷板の直径|재하판 직경",
    "settlement_mm": "沈下量|침하량",
    "k_mn_m3": "k value|modulus of subgrade reaction|地盤反力係数|k値|지반반력계수",
    "pf": "pf値",
    "suction_kpa": "matric suction|サクション|흡인력",
}

_GERMAN = {
    "project": "projekt|projektname|bauvorhaben",
    "borehole": _each("bohrung|bohrungs|bohrloch|bohrpunkt|aufschluss", "|nr|name|id|bezeichnung")
    + "|entnahmestelle",
    "lon": "längengrad|geographische länge",
    "lat": "breitengrad|geographische breite",
    "easting": "rechtswert|ostwert",
    "northing": "hochwert|nordwert",
    "crs": "koordinatensystem",
    "elevation_m": "ansatzhöhe|geländehöhe|gok|höhe gok|ansatzpunkt",
    "borehole_depth_m": "endteufe|endtiefe|bohrtiefe",
    "hole_type": "bohrverfahren",
    "remarks": "bemerkung|bemerkungen",
    "depth_m": "tiefe|teufe",
    "top_m": "von|tiefe von|teufe von|obere tiefe",
    "base_m": "bis|tiefe bis|teufe bis|untere tiefe",
    "thickness_m": "mächtigkeit",
    "soil_name": "bodenart|hauptbodenart",
    "description": "beschreibung|bodenansprache|schichtbeschreibung",
    "colour": "farbe",
    "formation": "stratigraphie|stratigrafie|geologie",
    "unit_weight_kn_m3": "wichte|feuchtwichte",
    "n_value": "n30|spt n30|schlagzahl n30",
    "water_depth_m": "grundwasser|grundwasserstand|wasserstand|gw stand|flurabstand",
    "sample": _each("probe|proben", "nr|nummer|bezeichnung") + "|probe",
    "sample_top_m": "entnahmetiefe|entnahmetiefe von",
    "sample_base_m": "entnahmetiefe bis",
    "uc": "ungleichförmigkeitszahl",
    "gravel_pct": "kies|kiesanteil",
    # German fractions are cut at 63 µm and 2 µm.
    "finer_63um_pct": "feinkornanteil|schlämmkorn|schlämmkornanteil",
    "finer_2um_pct": "tonanteil|tongehalt",
    "liquid_limit_pct": "fließgrenze|fliessgrenze",
    "plastic_limit_pct": "ausrollgrenze",
    "plasticity_index": "plastizitätszahl",
    "particle_density_g_cm3": "korndichte",
    "bulk_density_g_cm3": "dichte|feuchtdichte",
    "dry_density_g_cm3": "trockendichte",
    "void_ratio": "porenzahl",
    "saturation_pct": "sättigungszahl|sättigungsgrad",
    "water_content_pct": "wassergehalt",
    "organic_content_pct": "glühverlust",
    "class": "bodengruppe",
    "size_mm": "korngröße|korndurchmesser|siebweite|maschenweite",
    "passing_pct": "siebdurchgang|durchgang",
    "k_m_s": "kf wert|durchlässigkeit|durchlässigkeitsbeiwert",
    "phi_deg": "reibungswinkel",
    "cohesion_kpa": "kohäsion",
    "qu_kpa": "einaxiale druckfestigkeit",
    "su_kpa": "undränierte scherfestigkeit",
}

#: In simplified characters. `_TRADITIONAL` makes the other spelling of each.
_CHINESE = {
    "project": "工程名称|项目名称|工程编号|计画名称|计划名称",
    "borehole": _each("钻孔|勘探点|勘探孔|钻探孔", "|编号|名称|号") + "|孔号|孔位编号",
    "label": "编号|序号",
    "lon": "经度|东经",
    "lat": "纬度|北纬",
    "easting": "东坐标|东座标|e坐标|e座标|坐标e|座标e",
    "northing": "北坐标|北座标|n坐标|n座标|坐标n|座标n",
    "x": _each("|孔口|钻孔", "x坐标|x座标|坐标x|座标x"),
    "y": _each("|孔口|钻孔", "y坐标|y座标|坐标y|座标y"),
    "crs": "坐标系|坐标系统|座标系统",
    "elevation_m": _each("|孔口|地面|地表|孔顶|钻孔地表", "高程|标高"),
    "borehole_depth_m": "孔深|钻孔深度|终孔深度|勘探深度|钻探深度|钻孔总深度|总深度",
    "hole_type": "钻孔类型|勘探点类型|钻探方法",
    "start_date": "开孔日期|开工日期|开始日期|钻探日期|钻探起始日期",
    "end_date": "终孔日期|竣工日期|完工日期|结束日期|钻探完成日期",
    "date": "日期",
    "remarks": "备注|附注|备考",
    "depth_m": "试验深度",
    "top_m": "起始深度|开始深度|顶深|顶部深度",
    "base_m": "终止深度|结束深度|底深|底部深度",
    "thickness_m": "层厚|厚度|分层厚度",
    "stratum_top_m": "层顶深度|层顶埋深",
    "stratum_base_m": "层底深度|层底埋深",
    "soil_name": "岩土名称|土层名称|地层名称|土名|岩性|岩性名称|土的名称|岩土类名|土质|土壤名称",
    "soil_symbol": "图例|地质图元代码",
    "description": "描述|岩性描述|地层描述|岩土描述|土层描述|地质描述|岩石或土壤性质描述",
    "colour": "颜色",
    "formation": "成因|地质成因|时代成因",
    "geological_age": "地质时代|地质年代",
    "unit_weight_kn_m3": "重度|天然重度|容重|单位重|总单位重|土壤单位重|湿单位重",
    "spt_top_m": "标贯深度|标贯试验深度|标准贯入深度|标贯起始深度",
    "n_value": "n值|spt n值|标贯击数|实测击数|标贯实测击数|标准贯入击数|标贯n值|标准贯入n值",
    "blows": "击数|锤击数|打击数|打击次数",
    "penetration_mm": "贯入量|贯入度",
    "water_depth_m": _each("水位|地下水|地下水位|稳定水位", "埋深|深度") + "|稳定水位|静止水位",
    "water_elevation_m": _each("水位|地下水位|稳定水位", "高程|标高"),
    "measured_on": "观测日期|量测日期|测量日期",
    "sample": _each("土样|试样|取样|样品|样本", "编号") + "|样号",
    "sample_top_m": "取样深度|取土深度|取样顶深|取样上限深度",
    "sample_base_m": "取样底深|取样下限深度",
    "uc": "不均匀系数|均匀系数",
    "d10_mm": "有效粒径",
    "d50_mm": "平均粒径|中值粒径",
    "gravel_pct": "砾石|砾粒|砾石含量",
    "sand_pct": "砂粒|砂含量|砂粒含量",
    "silt_pct": "粉粒|粉粒含量|粉土含量",
    "clay_pct": "黏粒|粘粒|黏粒含量|粘粒含量",
    "fines_pct": "细粒含量|细料含量|细粒料含量",
    "liquid_limit_pct": "液限|液性限度",
    "plastic_limit_pct": "塑限|塑性限度",
    "plasticity_index": "塑性指数",
    "particle_density_g_cm3": "土粒比重|土粒相对密度",
    "bulk_density_g_cm3": "天然密度|湿密度",
    "dry_density_g_cm3": "干密度|干重度|干单位重",
    "void_ratio": "孔隙比|天然孔隙比",
    "saturation_pct": "饱和度",
    "water_content_pct": _each("|天然|自然", "含水量|含水率"),
    "organic_content_pct": "有机质含量|烧失量",
    "class": "统一土壤分类|土壤分类|uscs分类",
    "size_mm": "粒径|筛孔直径|筛孔孔径",
    "passing_pct": "通过百分比|过筛百分比|通过率",
    "k_m_s": "渗透系数|透水系数",
    "phi_deg": "内摩擦角|摩擦角",
    "cohesion_kpa": "黏聚力|粘聚力|凝聚力",
    "qu_kpa": "无侧限抗压强度",
    "vs_m_s": "剪切波速",
    "initial_void_ratio": "初始孔隙比",
    "cc": "压缩指数",
    "pc_kpa": "先期固结压力|前期固结压力|预压密应力",
    "pressure_kpa": "压力|固结压力|压密应力",
    "cv_m2_s": "固结系数|压密系数",
    "optimum_water_content_pct": "最优含水率|最优含水量|最佳含水量|最佳含水率",
    "max_dry_density_g_cm3": "最大干密度",
}
_TRADITIONAL = str.maketrans(
    "称项编号计画划钻点经东纬标统顶终总类开结备注试验层质图码颜时单湿贯准实测击数锤稳静观样匀系径砾细对干饱"
    "机烧筛过渗内压缩预应优",
    "稱項編號計畫劃鑽點經東緯標統頂終總類開結備註試驗層質圖碼顏時單濕貫準實測擊數錘穩靜觀樣勻係徑礫細對乾飽"
    "機燒篩過滲內壓縮預應優",
)
for _words in (
    _GERMAN,
    _CHINESE,
    # 系 becomes 係 in "coefficient", but not in "system".
    {n: words.translate(_TRADITIONAL).replace("標係", "標系") for n, words in _CHINESE.items()},
):
    SYNONYMS |= {name: f"{SYNONYMS.get(name, '')}|{words}" for name, words in _words.items()}
