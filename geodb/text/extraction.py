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


def messages(package: Path = FOLDER.parent) -> set[str]:
    """The texts given to `tr` and `phrase`, and the catalogues' words that SQL or Python supply."""
    marked: set[str] = set()
    texts: set[str] = set()
    for path in package.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                texts.add(node.value)
            elif isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("tr", "phrase"):
                marked.update(_literals(node.args[0]))
    sql = "".join(path.read_text("utf-8") for path in package.rglob("*.sql"))
    sql = re.sub(r"'\s*(\|\|)?\s*'", "", sql.replace("''", "’")).replace("’", "'")
    known = {message for lang in LANGUAGES for message in catalogue(lang)} - marked
    return marked | {m for m in known if m in texts or english(m) in texts or english(m) in sql}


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
