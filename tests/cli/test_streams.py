"""Output under other systems' code pages and line ends."""

import io
import sys

import pytest

from wormdash.cli import COMMANDS, main

SMALL = "--worms 2 --plates 1 --duration 2"
LINES = [
    "step --duration 2",
    "step --duration 2 --format csv",
    "assay --worms 2 --plates 2 --duration 2",
    f"assay {SMALL} --format json",
    f"sweep --vary alpha_dag=0:1:2 {SMALL}",
    f"sensitivity {SMALL} --format csv",
    "step --strain 線虫é",
    *(f"{command} --help" for command in COMMANDS),
]


class Terminal(io.BytesIO):
    def isatty(self):
        return True


def printed(monkeypatch, action, encoding, newline, device=io.BytesIO):
    """The bytes of standard output and error, opened as Python opens them on such a system."""
    streams = [
        io.TextIOWrapper(device(), encoding, errors, newline, write_through=True)
        for errors in ("strict", "backslashreplace")
    ]
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", streams[0])
        patch.setattr(sys, "stderr", streams[1])
        action()
    return [stream.buffer.getvalue() for stream in streams]


def command(line):
    def run():
        with pytest.raises(SystemExit):
            main(line.split(), prog_name="wormdash")

    return run


@pytest.mark.parametrize("line", LINES)
def test_a_redirect_gets_the_same_bytes_on_windows(monkeypatch, line):
    command(line)()  # the first run may compile, and show progress for that long
    expected = printed(monkeypatch, command(line), "utf-8", "\n")
    assert any(expected)
    for code_page in ("cp1252", "cp1251", "cp932"):
        assert printed(monkeypatch, command(line), code_page, "\r\n") == expected


def test_a_terminal_keeps_its_encoding(monkeypatch):
    text = printed(monkeypatch, command(LINES[0]), "utf-8", "\n")[0].decode()
    shown = printed(monkeypatch, command(LINES[0]), "cp1252", "\n", Terminal)[0]
    assert shown == text.encode("cp1252", "replace") != text.encode()


@pytest.mark.parametrize("line", [LINES[0], LINES[2], LINES[4], f"sensitivity {SMALL}"])
def test_exported_python_prints_plain_lines_on_windows(monkeypatch, cli, line):
    code = cli(f"{line} --format python").stdout
    monkeypatch.setattr("os.linesep", "\r\n")
    table = printed(monkeypatch, lambda: exec(code, {}), "cp932", "\r\n")[0]
    *rows, end = table.split(b"\r\n")
    assert (len(rows) > 1, end) == (True, b"")
    assert all(row and b"\r" not in row for row in rows)
