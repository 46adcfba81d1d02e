"""Keeping the catalogues in step with the source: ``python -m geodb.text.extraction [LANGUAGE]``.

It adds an empty entry for each new message, drops those no longer used, and starts the catalogue
of a language that is named.
"""

import ast
import re
import sys
from pathlib import Path

from polib import POEntry, POFile

from geodb.text.translation import FOLDER, LANGUAGES, catalogue, english

_CODE = r"[a-z]+(?:_[a-z0-9]+)+"
_SEVERITIES = {"error", "warning", "info"}


def messages(package: Path = FOLDER.parent) -> set[str]:
    """What each catalogue must hold.

    That is the texts given to `tr` and `phrase`, the codes of findings, and whatever some
    catalogue has for words that the source still gives the database.
    """
    sql = "".join(path.read_text("utf-8") for path in package.rglob("*.sql"))
    codes = re.findall(rf"'(?:{'|'.join(_SEVERITIES)})'(?: END)?,\s*'({_CODE})'", sql)
    texts = [
        re.sub(r"'\s*(\|\|)?\s*'", "", sql.replace("''", "’").replace("%%", "%")).replace("’", "'")
    ]
    marked: set[str] = set()
    for path in package.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.Constant(str(text)):
                    texts.append(text)
                case ast.Call(ast.Name("tr" | "phrase"), [message, *_]):
                    marked.update(_literals(message))
                case ast.Call(ast.Attribute(attr="finding" | "report" | "note" | "warn"), items):
                    codes += _codes(items)
                case ast.Call(args=items) | ast.Tuple(items):
                    if _SEVERITIES & {text for item in items for text in _literals(item)}:
                        codes += _codes(items)
    marked |= {f"finding|{code}" for code in codes}
    source = "\n".join(texts)
    return marked | {
        message
        for lang in LANGUAGES
        for message in catalogue(lang).keys() - marked
        if max(re.split(r"\{.*?\}|[.,] ", english(message)), key=len).strip(" :.") in source
    }


def _codes(items: list[ast.expr]) -> list[str]:
    """The last of a finding's arguments that looks like a code; a column's name may precede it."""
    return [text for item in items for text in _literals(item) if re.fullmatch(_CODE, text)][-1:]


def _literals(node: ast.expr) -> list[str]:
    match node:
        case ast.Constant(str(text)) if text:
            return [text]
        case ast.IfExp(_, first, second) | ast.BoolOp(_, [first, second]):
            return _literals(first) + _literals(second)
    return []


def write_catalogue(lang: str, translations: dict[str, str]) -> None:
    """Write a catalogue sorted and unwrapped, so that changes to it merge."""
    entries = POFile(wrapwidth=0)
    entries.metadata = {"Language": lang, "Content-Type": "text/plain; charset=utf-8"}
    for message, text in sorted(translations.items()):
        context = message.removesuffix(english(message))[:-1] or None
        entries.append(POEntry(msgctxt=context, msgid=english(message), msgstr=text))
    entries.save(str(FOLDER / f"{lang}.po"), newline="\n")


if __name__ == "__main__":
    used = messages()
    for code in dict.fromkeys(LANGUAGES[1:] + sys.argv[1:]):
        old = catalogue(code) if code in LANGUAGES else {}
        write_catalogue(code, {message: old.get(message, "") for message in used})
        print(f"{code}.po: {sum(not old.get(m) for m in used)} of {len(used)} to translate")
