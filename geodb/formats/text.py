"""Turning a file's bytes into text when nothing in it names the encoding."""

import codecs
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, pairwise

from geodb.errors import RefusedError
from geodb.formats import limits
from geodb.formats.batch import Batch
from geodb.formats.sources import Content, pieces

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: Files said to be in these national encodings are nearly always written in supersets of them.
_SUPERSETS = {"shift_jis": "cp932", "euc_kr": "cp949", "gb2312": "gbk", "big5": "cp950"}
#: The East Asian code pages share their bytes, so that a text in one is valid in most others. It
#: is full of the characters of site investigation only in its own.
_CHINESE = (
    "土砂粉黏粘泥淤石岩卵角碎中粗填素色灰褐黑白棕青深度孔工程名地水位高面口底厚分量含比重密"
    "液塑限性指力理有机物稍硬可流松散全微花砾礫质質细細层層杂雜风風化强強夹夾钻鑽编編号號标標"
    "贯貫击擊数數样樣试試验驗坐座经經纬緯顶頂称稱软軟湿濕饱飽和黄黃红紅回表上下公尺米描述值"
    "冲沖积積勘察耕植残殘页頁岗崗圆圓云雲母薄贝貝屑块塊崩区區港路桥橋市新北南东東海山河江铁鐵道"
)
_JAPANESE = (
    "土砂粘泥石岩礫玉中粗細盛埋表色灰褐黒茶暗青深度孔番号調査名地水位標高口層厚質量含比密液塑限界"
    "性試験料貫入打撃回数上下端緯経風化混有機腐植火山値自沈シルトロームボリングじりのれき"
)
_FAMILIAR = {
    "gbk": _CHINESE,
    "cp950": _CHINESE,
    "cp932": _JAPANESE,
    "euc_jp": _JAPANESE,
    "cp949": "시추공코드번호고도심지하수위방법종류좌표층작료두께토목용명학술질색상비"
    "타격회관입깊이험프로젝트모래자갈실점매립퇴적풍화암연경흙흑황갈함액성한계소밀조느슨습윤사전식기"
    "부산울대구인천광주강남북동서항교량역반단공원로설",
}
_SIGNATURES = (
    b"%PDF",
    b"\x89PNG",
    b"\xff\xd8\xff",
    b"PK\x03\x04",
    b"\xd0\xcf\x11\xe0",
    b"\x1f\x8b",
)
#: Latin-1 to Windows-1252. The five bytes that the latter leaves undefined stay as they are.
_WESTERN = {b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(0x80, 0xA0)}

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_LINE_END = re.compile("\r{0,2}\n|\r")
_RUN = re.compile(r"[^\x00-\x7f]+")
_STRAY = re.compile(r"[\udc80-\udcff]")
#: What is left of a character of three bytes that has lost one, or a stray byte amid such text.
_BROKEN = re.compile(
    r"[\udc80-\udcbf\udce2-\udcef][\udc80-\udcbf]"
    r"|(?<=[\u3000-\ud7af])[\udc80-\udcff]|[\udc80-\udcff](?=[\u3000-\ud7af])"
)
_LOST = "\ufffd"
_SAMPLE = 200_000
_CONVINCING = 0.8
_MARGIN = 0.15
_DAMAGED = "The file is cut short or damaged, or needs another --encoding."
_CURE = "Name it with --encoding (such as cp932, cp949, gbk, big5 or cp1252), or save it as UTF-8."


def decode(data: bytes, encoding: str | None = None, batch: Batch | None = None) -> str:
    """Return the text of a file, without its byte-order mark.

    A byte-order mark overrides ``encoding``. Without either, UTF-16, UTF-8, cp932, EUC-JP,
    cp949, GBK, Big5 and Windows-1252 are told apart; binary data and text that fits several or
    none are refused. A few bad bytes are findings in ``batch``, and without one refuse the file.

    >>> decode("砂質シルト".encode("cp932")), decode("실트질 모래".encode("cp949"))
    ('砂質シルト', '실트질 모래')
    """
    return "".join(decode_lines(data, encoding, batch))


def decode_lines(data: Content, encoding: str | None, batch: Batch | None) -> Iterator[str]:
    """The same as `decode`, in runs of whole lines. One encoding holds for the whole file."""
    head = next(pieces(data))
    marked = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    skipped = 3 if marked == "utf-8-sig" else 0
    if marked and not skipped:
        name, cure = marked, "The file is cut short or damaged; save it again."
    elif encoding and not skipped:
        name, cure = codec_name(encoding), "Check --encoding, or leave it out."
    else:
        name, cure = _detect(data, head[skipped:], skipped)
    lines = lost = beyond = damaged = 0
    for text, stated, is_last in _runs(data, skipped, name, cure):
        if not cure and name == "latin-1":
            text = text.translate(_WESTERN)
        elif not cure and _STRAY.search(text):
            text = _BROKEN.sub(_LOST, text)
            text = _STRAY.sub(lambda stray: chr(ord(stray[0]) - 0xDC00).translate(_WESTERN), text)
        lost += text.count(_LOST) - stated
        if not damaged and _LOST in text:
            damaged = lines + len(_LINE_END.split(text[: text.index(_LOST)]))
        beyond += _beyond_ascii(text) if cure and (lost or not is_last) else 0
        # Many bad bytes mean another encoding, and one at the very end a file that is cut short.
        if cure and is_last and lost > 0 and (text.endswith(_LOST) or lost > 1 + beyond / 10):
            raise RefusedError(f"line {damaged} is not valid {name} text. {cure}")
        if not lines:
            _refuse_binary(text)
        if lost > 0 and _LOST in text:
            report_damage(text, batch, lines + 1)
        yield text if lines else text.lstrip("\ufeff")
        if not is_last:
            lines += len(_LINE_END.findall(text)) if "\r" in text else text.count("\n")


def _runs(data: Content, skipped: int, name: str, cure: str) -> Iterator[tuple[str, int, bool]]:
    """Runs of whole lines, each with the marks of loss in its bytes, and whether it is the last."""
    errors = "replace" if cure else "surrogateescape"
    decoder = codecs.getincrementaldecoder(name)(errors)
    rest, stated, done = "", 0, 0
    for piece, following in pairwise(chain(_pieces(data, skipped), [None])):
        assert piece is not None
        try:
            if isinstance(data, bytes):
                text = piece.decode(name, errors)
            else:
                text = rest + decoder.decode(piece, following is None)
        except UnicodeError:
            raise RefusedError(f"it is not valid {name} text. {cure}") from None
        if not isinstance(data, bytes):
            data.on_piece((done := done + len(piece)) / data.size)
        last = len(text.rstrip("\r\n")) if following else 0
        end = max(text.rfind(mark, 0, last) for mark in "\r\n") + 1 if following else len(text)
        rest, stated = text[end:], stated + piece.count(_LOST.encode())
        if len(rest) > limits.LINE_CHARACTERS:
            raise RefusedError(
                f"a line has more than {limits.LINE_CHARACTERS:,} characters. Check its line ends."
            )
        if end or following is None:
            yield text[:end], stated, following is None
            stated = 0


def _pieces(data: Content, skipped: int) -> Iterator[bytes]:
    rest = pieces(data)
    return chain([next(rest)[skipped:]], rest)


def report_damage(text: str, batch: Batch | None, first_line: int = 1) -> None:
    """Name each line in which decoding lost a character."""
    for number, line in enumerate(_LINE_END.split(text), first_line):
        if (at := line.find(_LOST)) < 0:
            continue
        if batch is None:
            raise RefusedError(f"line {number} has a damaged character. Type it again.")
        shown = line[max(at - 20, 0) : at + 20]
        message = (
            f"A damaged character is shown as {_LOST} in {shown!r}, and may have garbled the rest "
            "of its value. Type that value again."
        )
        batch.finding("warning", "damaged_text", f"line {number}", message, line)


def codec_name(encoding: str) -> str:
    """Return Python's name for a text encoding that a user named."""
    try:
        "a".encode(encoding)
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise RefusedError(f"{encoding!r} is not a known text encoding. {_CURE}") from None
    return _SUPERSETS.get(name, name)


def _beyond_ascii(text: str) -> int:
    return len(text) - len(text.encode("ascii", "ignore"))


def _refuse_binary(text: str) -> None:
    head = text[:_SAMPLE].rstrip("\0")
    if len(_CONTROL.findall(head)) > 1 + len(head) // 50 or (text and not head):
        raise RefusedError("it holds binary data, not text. If it is text, give its --encoding.")


def _detect(data: Content, head: bytes, skipped: int) -> tuple[str, str]:
    """The encoding, and the cure for bad bytes. UTF-8 and Western text need none.

    UTF-8 may have had a few Western bytes pasted into it, or have lost a few.
    """
    decoder = codecs.getincrementaldecoder("utf-8")("ignore")
    strays = characters = 0
    for piece in _pieces(data, skipped):
        text = decoder.decode(piece)
        strays += len(piece) - len(text.encode())
        characters += _beyond_ascii(text)
    is_utf8 = characters >= 4 * strays
    if not (skipped and is_utf8):
        if head.startswith(_SIGNATURES):
            raise RefusedError("it is a binary file, not text. Export its data as CSV.")
        if wide := _utf16(head):
            return wide, "The file is binary or damaged; else give its --encoding."
        if strays:
            _refuse_binary(head[:_SAMPLE].decode("latin-1"))
    if is_utf8:
        return "utf-8", ""
    name = _legacy(head if isinstance(data, bytes) else _telling_lines(_pieces(data, skipped)))
    return ("latin-1", "") if name == "cp1252" else (name, _DAMAGED)


def _telling_lines(content: Iterator[bytes]) -> bytes:
    """The first of a long file's lines that are not ASCII."""
    kept, rest = b"", b""
    for piece in content:
        *lines, rest = (rest[-_SAMPLE:] + piece).splitlines(keepends=True) or [b""]
        kept += b"".join(line for line in lines if not line.isascii())
        if len(kept) > 10 * _SAMPLE:
            return kept
    return kept + rest


def _utf16(data: bytes) -> str | None:
    """Digits and separators leave a zero in every other byte of UTF-16."""
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 10 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy(data: bytes) -> str:
    familiar, distinct = _most_familiar(data)
    if distinct > 1:
        return familiar
    western = data.decode("latin-1").translate(_WESTERN)
    readings = [(_score(western, _as_western), "cp1252", western)]
    damaged = None
    for name, judge in (("cp932", _as_japanese), ("cp949", _as_korean)):
        text = data.decode(name, "replace")
        if name == "cp949" and _has_random_syllables(text):
            continue
        readings.append((_score(text, judge), name, text))
        if "\ufffd" in text and readings.pop()[0] >= _CONVINCING:
            damaged = name
    readings.sort(reverse=True)
    best, chosen, _ = readings[0]
    if best >= _CONVINCING:
        rivals = [name for score, name, _ in readings if best - score < _MARGIN]
        if len(rivals) > 1:
            raise RefusedError(f"its encoding could be {' or '.join(rivals)}. {_CURE}")
        return chosen
    if damaged or familiar:
        return damaged or familiar
    runs = _RUN.findall(western[: 10 * _SAMPLE])
    # Lone odd bytes are symbols from some old code page; whole words of them are another script.
    if sum(len(run) for run in runs if len(set(run)) > 2) > sum(map(len, runs)) / 2:
        raise RefusedError(f"its encoding cannot be told. {_CURE}")
    return "cp1252"


def _most_familiar(data: bytes) -> tuple[str, int]:
    """The code page, if any, that alone gives familiar characters, and how many different ones."""
    start = re.search(rb"[\x80-\xff]|\Z", data).start()  # type: ignore[union-attr]
    found = []
    for name, known in _FAMILIAR.items():
        text = data[start : start + _SAMPLE].decode(name, "replace")
        counts = Counter("".join(_RUN.findall(text)))
        hits = counts.keys() & set(known)
        found.append((sum(counts[c] for c in hits) / (counts.total() or 1), name, len(hits)))
    (share, name, distinct), (second, _, _) = sorted(found, reverse=True)[:2]
    is_clear = share >= (0.3 if distinct > 1 else 0.5) and share > 2 * second
    return (name, distinct) if is_clear else ("", 0)


def _has_random_syllables(text: str) -> bool:
    """Chinese reads as Korean in which half the syllables have a tense start or a rare end."""
    syllables = {ord(c) - 0xAC00 for c in set(text[:_SAMPLE]) if "가" <= c <= "힣"}
    rare = sum(
        s // 588 in (1, 4, 8, 10, 13) or s % 28 not in (0, 1, 4, 8, 16, 17, 21) for s in syllables
    )
    return rare > max(2, 0.45 * len(syllables))


def _score(text: str, judge: Callable[[str, str, str], float]) -> float:
    """How natural the characters beyond ASCII are, from 0 to 1."""
    total = count = 0.0
    for run in _RUN.finditer(text):
        before = text[run.start() - 1 : run.start()] if run.start() else ""
        word = run[0][:200]
        total += len(word) * judge(before, word, text[run.end() : run.end() + 1])
        count += len(word)
        if count > 5000:
            break
    return total / count if count else 0.0


def _as_western(before: str, run: str, after: str) -> float:
    if len(run) > 3:
        return 0
    if run in "‘“„«":
        return not before.isalnum()
    if run in "”»":
        return not after.isalnum()
    if run == "’":
        return before.isalnum()
    if all(c in "°±²³µ¼½¾×÷£€§©®·–—…•\xa0ºª´" for c in run):
        return len(run) < 3
    if all("À" <= c <= "ÿ" or c in "ŠšŒœŽž’" for c in run):
        return before.isalpha() or after.isalpha() or len(run) == 1
    return 0


def _as_japanese(before: str, run: str, after: str) -> float:
    if len(run) == 1 and run >= "\u4e00" and (before.islower() or after.islower()):
        return 0.5
    # Lead bytes to 0x98 hold the symbols, kana and common kanji. Korean reads as half-width kana.
    leads = [c.encode("cp932", "replace")[0] for c in run]
    common = sum(0x81 <= lead <= 0x98 for lead in leads)
    rare = sum(lead > 0xA0 for lead in leads)
    return (common + rare * (0.8 if common else 0.4)) / len(run)


def _as_korean(before: str, run: str, after: str) -> float:
    # KS X 1001 holds the common syllables. Japanese reads as the rare ones that cp949 adds.
    pairs = [c.encode("cp949", "replace") for c in run]
    common = [p[0] for p in pairs if len(p) == 2 and min(p) >= 0xA1]
    return sum(
        1 if 0xB0 <= b <= 0xC8 else 0.3 if b > 0xC8 or b == 0xA4 else 0.85 for b in common
    ) / len(run)
