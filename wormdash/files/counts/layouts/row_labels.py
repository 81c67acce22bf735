"""The labels at the left of a row that holds several plates."""

from collections.abc import Iterator, Sequence

from wormdash.files.counts import vocabulary
from wormdash.files.counts.cells import Cell, is_ditto, is_number, text_of
from wormdash.files.counts.layouts.blocks import Block, Row, check_block_count
from wormdash.files.counts.roles import role_of

ROW_TITLES = ("row title", "second row title")


def is_label(name: str) -> bool:
    """A column in which a blank can only mean "same as above"."""
    return (
        not name
        or role_of(name) in ("strain", "cultivation")
        or vocabulary.names_days(name)
        or vocabulary.names_replicates(name)
    )


def filled_down(rows: Sequence[Row], columns: Sequence[int]) -> list[Row]:
    """Done before the rows are shared out, since a group may lack the row that has the label."""
    above: dict[int, Cell] = {}
    filled: list[Row] = []
    for number, row in rows:
        cells = list(row)
        for at in columns:
            if is_ditto(cells[at]):
                cells[at] = above.get(at, "")
            else:
                above[at] = text_of(cells[at])  # as text: a hidden row's label still holds
        filled.append((number, cells))
    return filled


def by_row_title(block: Block, labels: int) -> Iterator[Block]:
    """Of the first `labels` columns, one with no header holds headings, as Prism's row titles."""
    unnamed = [
        at
        for at in range(labels)
        if not block.header[at] and any(text_of(row[at]) for _, row in block.rows)
    ]
    titled = [at for at in unnamed if not _numbers_rows(block.rows, at)][: len(ROW_TITLES)]
    kept = [
        at for at, name in enumerate(block.header) if name or (at in unnamed and at not in titled)
    ]
    groups: dict[tuple[str, ...], list[Row]] = {}
    for number, row in block.rows:
        titles = tuple(text_of(row[at]) for at in titled)
        groups.setdefault(titles, []).append((number, [row[at] for at in kept]))
    check_block_count(len(groups))
    for titles, rows in groups.items():
        headings = block.headings | dict(zip(ROW_TITLES, titles, strict=False))
        yield Block(tuple(block.header[at] for at in kept), rows, headings, block.place)


def _numbers_rows(rows: Sequence[Row], at: int) -> bool:
    texts = {text_of(row[at]) for _, row in rows}
    return len(texts) > 100 and all(is_number(t) or vocabulary.is_replicate(t) for t in texts)
