import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodb.errors import RefusedError
from geodb.formats.text import decode

JAPANESE = [
    "孔番,深度,N値\nB-1,1.15,自沈\n",
    "hole,soil\nB-1,砂\n",
    "a,b\n1,粘土\n",
    "a\n礫混じりｼﾙﾄ\n",
]
KOREAN = [
    "시추공코드,고도\nB1,3.2\n",
    "hole,soil\nB-1,모래\n",
    "hole,soil\nB-1,흙\n",
    "a\nD50(㎜) 점토\n",
]
SIMPLIFIED = ["孔号,岩土名称\nZK1,淤泥质黏土\n", "hole,soil\nB1,粉砂\n", "a\n杂填土\n", "a\n卵石\n"]
TRADITIONAL = ["鑽孔編號,深度(公尺)\n", "a\n粉土質細砂\n", "a\n黏土\n", "a\n卵礫石\n", "a\n砂岩\n"]
WESTERN = [
    "hole,D50 (µm)\nB-1,20\n",
    "soil\nargile grisâtre à débris\n",
    "soil\nKorngröße, Überkorn\n",
    "soil\nDriller’s “soft” clay, 20°C\n",
    "soil\nDriller’s\n",
    "lat\n35°10'\n",
    "solo\nfundação\n",
]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [(t, "cp932") for t in JAPANESE]
    + [(t, "cp949") for t in KOREAN]
    + [(t, "gbk") for t in SIMPLIFIED]
    + [(t, "cp950") for t in TRADITIONAL]
    + [(JAPANESE[0], "euc_jp")]
    + [(t, "cp1252") for t in WESTERN],
)
def test_code_pages_are_told_apart(text, encoding):
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_needs_no_option(encoding):
    assert decode(JAPANESE[0].encode(encoding)) == JAPANESE[0]


def test_a_byte_order_mark_overrides_the_option():
    assert decode(KOREAN[0].encode("utf-8-sig"), "cp932") == KOREAN[0]


def test_shift_jis_means_the_windows_superset():
    assert decode("①層".encode("cp932"), "Shift_JIS") == "①層"


def test_another_script_is_refused_until_it_is_named():
    data = "hole,soil\n1,суглинок серый\n".encode("cp1251")
    with pytest.raises(RefusedError, match="--encoding"):
        decode(data)
    assert "суглинок" in decode(data, "cp1251")


@pytest.mark.parametrize(
    ("data", "encoding", "reason"),
    [
        (bytes(range(256)) * 8, None, "binary"),
        (b"%PDF-1.7 text", None, "binary"),
        (b"\0" * 100, None, "binary"),
        (b"a\n\xff\n", "utf-8", "line 2"),
        (b"a", "klingon", "not a known"),
        (b"a", "hex", "not a known"),
        ("孔番,深度,土質名\n1,2,粘土".encode("cp932")[:-1], None, "cut short"),
    ],
)
def test_refusals_give_a_reason(data, encoding, reason):
    with pytest.raises(RefusedError, match=reason):
        decode(data, encoding)


@given(st.binary(max_size=200))
def test_any_bytes_give_text_or_a_refusal(data):
    with contextlib.suppress(RefusedError):
        assert decode(data).encode() is not None


def test_chinese_is_not_read_as_korean():
    with pytest.raises(RefusedError, match="--encoding"):
        decode("hole,soil\nB-1,缓冻隶钡缓冻\n".encode("gbk"))
