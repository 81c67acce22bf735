"""Writing small tables, and looking at what was read from them."""

import csv
import io
import textwrap
import zipfile

import openpyxl

from wormdash.files.counts import read_counts


def read(text, columns=None, **options):
    return read_counts(textwrap.dedent(text).lstrip("\n").encode(), columns, **options)


def lines(text):
    """A table in which a line break is written " | "."""
    return "\n".join(line.strip() for line in text.split("|"))


def said(counts):
    review = counts.review()
    return "\n".join([*(question.text for question in review.questions), *review.notes])


def groups(counts):
    """Indices by "strain@cultivation|condition", each part only if there is one."""
    found = {}
    for p in counts.plates:
        salt = "" if p.cultivation is None else f"@{p.cultivation:g}"
        name = p.strain + salt + (f"|{p.condition}" if p.condition else "")
        found.setdefault(name, []).append(round(p.ci, 4))
    return found


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def as_workbook(sheets, change=None):
    """`change` gets each worksheet, to hide or format its cells."""
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
        if change:
            change(sheet)
    book.save(saved)
    return saved.getvalue()


def zipped(parts):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return saved.getvalue()


def ods_cell(value, attributes=""):
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    opening = f"<table:table-cell office:value-type={kind} {attributes}>"
    return f"{opening}<text:p>{value}</text:p></table:table-cell>"


def as_ods(rows):
    """`rows` are XML. The style "gone" strikes text out."""
    content = (
        '<office:document-content><style:style style:name="gone"><style:text-properties '
        'style:text-line-through-style="solid"/></style:style>'
        f'<table:table table:name="Plates">{"".join(rows)}</table:table></office:document-content>'
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": content})
