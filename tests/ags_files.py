"""Small AGS files for tests."""

from geodb.formats import ags
from geodb.formats.options import ReadOptions


def line(*cells):
    return ",".join('"' + str(cell).replace('"', '""') + '"' for cell in cells) + "\r\n"


def group(name, headings, *rows):
    """An AGS4 group. Headings are like ``LOCA_ID GEOL_TOP:m``, and a row's cells part at ``|``."""
    names, _, units = zip(*(heading.partition(":") for heading in headings.split()), strict=True)
    head = line("GROUP", name) + line("HEADING", *names) + line("UNIT", *units)
    return head + "".join(line("DATA", *row.split("|")) for row in rows) + "\r\n"


def read(*parts, **options):
    data = b"".join(part if isinstance(part, bytes) else part.encode() for part in parts)
    return ags.read("site.ags", data, ReadOptions(**options))


def rows(batch, table):
    return [record.values for record in batch.records[table]]


def codes(batch):
    """The codes of the findings, other than the two that nearly any small file has."""
    usual = ("unread_headings", "holes_not_listed")
    return [finding.code for finding in batch.findings if finding.code not in usual]


SPECIMEN = "LOCA_ID SAMP_TOP:m SAMP_REF SAMP_TYPE SAMP_ID SPEC_REF SPEC_DPTH:m"
#: The key of one specimen.
U1 = "BH1|2.00|1|U||A|2.10"

PROJECT = group("PROJ", "PROJ_ID PROJ_NAME", "P1|Mill Lane")
LOG = (
    group(
        "LOCA",
        "LOCA_ID LOCA_NATE:m LOCA_NATN:m LOCA_GREF LOCA_GL:m LOCA_FDEP:m LOCA_STAR:yyyy-mm-dd",
        "BH1|530000.00|180000.00|OSGB|12.50|10.00|2020-03-04",
    )
    + group(
        "GEOL",
        "LOCA_ID GEOL_TOP:m GEOL_BASE:m GEOL_DESC",
        'BH1|0.00|4.00|Firm CLAY, with 2" pockets at 20°',
        "BH1|4.00|10.00|Dense SAND",
    )
    + group(
        "ISPT",
        "LOCA_ID ISPT_TOP:m ISPT_NVAL ISPT_REP ISPT_ERAT:%",
        "BH1|5.00|22||65",
        "BH1|8.00||N=50 (7,14/50 for 215mm)|65",
    )
    + group("WSTG", "LOCA_ID WSTG_DPTH:m WSTG_DTIM:yyyy-mm-ddThh:mm", "BH1|4.20|2020-03-04T10:00")
    + group("WSTD", "LOCA_ID WSTG_DPTH:m WSTD_NMIN:min WSTD_POST:m", "BH1|4.20|20|3.10")
    + group("FGHG", "LOCA_ID FGHG_TOP:m FGHG_BASE:m FGHG_IPRM:m/s", "BH1|6.00|7.00|2.1E-5")
    + group("ICBR", "LOCA_ID ICBR_DPTH:m ICBR_TESN ICBR_ICBR:% ICBR_TYPE", "BH1|0.30|1|4.5|DCP")
    + group("PLTG", "LOCA_ID PLTG_DPTH:m PLTG_TESN PLTG_CYC PLTG_PDIA:mm", "BH1|0.40|1|1|300")
    + group(
        "PLTT",
        "LOCA_ID PLTG_DPTH:m PLTG_TESN PLTG_CYC PLTT_STG PLTT_TIME:min PLTT_LOAD:kN PLTT_SET1:mm"
        " PLTT_SET2:mm PLTT_SET3:mm",
        "BH1|0.40|1|1|1|1.0|5.0|0.50|0.70|0.00",
        "BH1|0.40|1|1|1|2.0|5.0|0.60|0.80|0.00",
        "BH1|0.40|1|1|2|2.0|10.0|1.50|1.70|0.00",
    )
    + group(
        "SAMP", "LOCA_ID SAMP_TOP:m SAMP_REF SAMP_TYPE SAMP_ID SAMP_BASE:m", "BH1|2.00|1|U||2.45"
    )
)
LABORATORY = (
    group("LNMC", f"{SPECIMEN} LNMC_MC:%", f"{U1}|31")
    + group("LLPL", f"{SPECIMEN} LLPL_LL:% LLPL_PL:%", f"{U1}|55|24")
    + group("LPDN", f"{SPECIMEN} LPDN_PDEN:Mg/m3", f"{U1}|#2.65")
    + group(
        "GRAT",
        f"{SPECIMEN} GRAT_SIZE:mm GRAT_PERP:% GRAT_TYPE",
        *(f"{U1}|{point}" for point in ("0.002|8|HY", "0.02|40|HY", "0.063|70|WS", "2|100|WS")),
    )
    + group("CONG", f"{SPECIMEN} CONG_IVR", f"{U1}|0.850")
    + group(
        "CONS",
        f"{SPECIMEN} CONS_INCN CONS_INCF:kPa CONS_INCE CONS_INMV:m2/MN CONS_CVRT:m2/yr",
        f"{U1}|2|100|0.80|0.33|3.15576",
        f"{U1}|1|50|0.83|0.22|",
    )
    + group("PTST", f"{SPECIMEN} PTST_K:m/s", f"{U1}|1.33x10-9")
    + group("TREG", f"{SPECIMEN} TREG_TYPE TREG_COH:kPa TREG_PHI:deg", f"{U1}|CU|5|27.5")
    + group("CBRG", f"{SPECIMEN} CBRG_METH", f"{U1}|2.5 kg rammer")
    + group("CBRT", f"{SPECIMEN} CBRT_TOP:% CBRT_BASE:% CBRT_SKDT", f"{U1}|3.2|3.6|4 days")
    + group("CMPG", f"{SPECIMEN} CMPG_TESN CMPG_MAXD:Mg/m3 CMPG_MCOP:%", f"{U1}|1|1.70|18")
    + group(
        "CMPT",
        f"{SPECIMEN} CMPG_TESN CMPT_MC:% CMPT_DDEN:Mg/m3",
        *(f"{U1}|1|{point}" for point in ("14|1.62", "18|1.70", "22|1.61")),
    )
    + group("SUCT", f"{SPECIMEN} SUCT_MC:% SUCT_VAL:kPa", "BH1|2.00|1|U||||30|98.0665")
)

AGS3 = """\
"**PROJ"
"*PROJ_ID","*PROJ_NAME"
"P1","Mill Lane"

"**HOLE"
"*HOLE_ID","*HOLE_NATE","*HOLE_NATN",
"*HOLE_STAR","*?HOLE_CREW"
"<UNITS>","m","m",
"dd/mm/yyyy",""
"BH1","838000","820000","02/04/96","A"

"**HOLE"
"*HOLE_ID","*HOLE_GL"
"BH1","5.2"

"**GEOL"
"*HOLE_ID","*GEOL_TOP","*GEOL_BASE","*GEOL_DESC"
"<UNITS>","m","m",""
"BH1","0","3","Soft grey "
"<CONT>","","","silty CLAY"

"**CLSS"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*CLSS_NMC","*CLSS_PL","*CLSS_BDEN"
"<UNITS>","m","","%","%","kN/m3"
"BH1","1.5","2","41","N/P","19.6133"

"**TRIG"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*TRIG_TYPE","*TRIG_PHI"
"<UNITS>","m","","","deg"
"BH1","1.5","2","UUM","3"
"BH1","1.5","2","CUM","28"

"**WSTK"
"*HOLE_ID","*WSTK_DEP","*WSTK_NMIN","*WSTK_POST"
"<UNITS>","m","min","m"
"BH1","2.5","5","2.2"
"BH1","2.5","20","1.9"

"**DICT"
"*DICT_TYPE","*DICT_GRP"
"GROUP","XXXX"
"""
