"""XML without a document type, so that no entity is ever declared, let alone expanded."""

from collections.abc import Callable
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

MAX_DEPTH = 64


class RefusedXml(ValueError):
    """The message completes "The file …"."""


def _refuse_declaration(*_: object) -> None:
    raise RefusedXml("declares a DOCTYPE or XML entities, which are never expanded")


def walk(
    data: bytes,
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object],
    text: Callable[[str], object],
) -> None:
    """Report each element. Tags lose their prefixes, which differ between programs."""
    depth = 0

    def enter(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise RefusedXml(f"nests XML more than {MAX_DEPTH} deep")
        start(tag.rpartition(":")[2], attributes)

    def leave(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2])

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = parser.EntityDeclHandler = _refuse_declaration
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.CharacterDataHandler = text
    try:
        parser.Parse(data, True)
    except RefusedXml:
        raise
    except (expat.ExpatError, LookupError, ValueError):  # the last two: an unknown encoding
        raise RefusedXml("is damaged XML") from None


def tree(data: bytes) -> Element:
    builder = TreeBuilder()
    walk(data, builder.start, builder.end, builder.data)
    return builder.close()


def check_prolog(data: bytes) -> None:
    """For a part that is searched and not parsed. A declaration can only come at the top."""
    if b"<!DOCTYPE" in data[:65_536]:
        _refuse_declaration()
