"""Long files take another way through the reader, which must judge each row alike."""

import warnings
from datetime import datetime, timedelta

import numpy as np
import pytest

from fatiguelib.files import ReadError, ReadWarning, echo, read_history
from fatiguelib.files._formats import text as text_file
from fatiguelib.files._layout import long_text

pytestmark = pytest.mark.filterwarnings("error")

VALUES = np.random.default_rng(0).normal(0, 100, 20_000).tolist()
ODD_ROW = 15_002


@pytest.fixture(autouse=True, params=["in blocks", "whole first"])
def way(request, monkeypatch):
    monkeypatch.setattr(text_file, "BLOCK", 200_000)
    if request.param == "whole first":
        monkeypatch.setattr(long_text, "_WHOLE_BYTES", 0)
    return request.param


def lines(row="{i},{value!r}"):
    heading = row.replace("!r", "").format(i="time", value="stress")
    return [heading, *(row.format(i=i, value=value) for i, value in enumerate(VALUES))]


@pytest.mark.parametrize(
    ("row", "mark", "encoding"),
    [
        ("{value!r}", ".", "utf-8"),
        ("{value!r}", ",", "utf-8"),
        ("{i};{value!r};", ",", "cp1252"),
        ("{i}\t{value!r}", ".", "utf-16"),
        ("  {i}  {value!r}", ".", "utf-8"),
        ('"{i}","{value!r}"', ",", "utf-8"),
    ],
)
def test_every_value_comes_back_exactly(write, row, mark, encoding):
    path = write("\r\n".join(lines(row)).replace(".", mark), encoding)
    assert read_history(path).tolist() == VALUES


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_plain_blocks_are_not_read_row_by_row(write, monkeypatch, end):
    slow, original = [], long_text.TextTable.parse_rows
    monkeypatch.setattr(
        long_text.TextTable,
        "parse_rows",
        lambda *given: slow.append(given[4]) or original(*given),
    )
    assert read_history(write(end.join(lines()))).tolist() == VALUES
    assert sum(map(len, slow)) < len(VALUES) / 5


@pytest.mark.parametrize("odd", ["", "# pause", "time,stress", "Total,5"])
def test_rows_that_are_not_data_are_skipped_and_echoed(write, odd):
    rows = lines()
    rows.insert(ODD_ROW - 1, odd)
    history = read_history(write("\n".join(rows)))
    assert history.tolist() == VALUES
    assert f"row {ODD_ROW}" in repr(echo(history))


@pytest.mark.parametrize(
    "odd", ["15000,", "15000", "15000,nan", "15000,1e999", "15000,1,5", "stop"]
)
def test_a_bad_row_is_reported(write, odd):
    rows = lines()
    rows[ODD_ROW - 1] = odd
    with pytest.raises(ReadError, match=f"row {ODD_ROW}"):
        read_history(write("\n".join(rows)))


def test_a_plain_file_is_read_whole_and_can_be_converted_and_changed(write, monkeypatch, way):
    if way == "whole first":
        monkeypatch.delattr(long_text, "in_threads")
    path = write("\n".join(["Rig 4", *lines()]))
    assert read_history(path, unit="GPa").to_numpy() == pytest.approx(np.multiply(VALUES, 1000))
    history = read_history(path)
    history.iloc[0] = 5
    assert history.iloc[0] == 5


def test_a_point_among_decimal_commas_is_not_a_decimal_point(write):
    rows = [row.replace(".", ",") for row in lines("{i};{value!r}")]
    rows[ODD_ROW - 1] = "15000;1.500"
    assert read_history(write("\n".join(rows)), spikes="keep").iloc[15_000] == 1500


def export(changed=()):
    """Ten samples under each of 2,000 headings: 4 rows, and then the samples."""
    rows = []
    for index, value in enumerate(VALUES):
        if index % 10 == 0:
            rows += ["", f"Stored at:\t{index // 10}\tcycle", "Time\tForce 1", "s\tkN"]
        rows.append(f"{index}\t{value!r}")
    for number, row in dict(changed).items():
        rows[number - 1] = row
    return "\n".join(rows)


def test_repeated_headings_are_counted_and_rows_keep_their_numbers(write):
    history = read_history(write(export()))
    assert history.tolist() == VALUES
    assert "3,998 repeated heading rows (row 17, 18, 31, 32, 45 and" in repr(echo(history))
    path = write(export({21_005: "15000\t"}))
    with pytest.raises(ReadError, match="row 21005"):
        read_history(path)
    with pytest.warns(ReadWarning, match="row 21005"):
        history = read_history(path, skip_missing=True)
    assert history.tolist() == VALUES[:15_000] + VALUES[15_001:]


def test_another_channel_under_a_later_heading_is_not_joined(write):
    with pytest.raises(ReadError, match="row 21003"):
        read_history(write(export({21_003: "Time\tForce 2", 21_004: "s\tN"})))


@pytest.mark.parametrize("odd", ["", "NAN"])
def test_a_long_toa5_file(write, odd):
    rows = ['"TOA5","Site"', '"TIMESTAMP","RECORD","Gauge"', '"TS","RN","MPa"', '"","","Smp"']
    for index, value in enumerate(VALUES):
        stamp = f"{datetime(2024, 3, 4) + timedelta(seconds=index / 4)}".replace("0000", "")
        rows.append(f'"{stamp}",{index},{odd if odd and index == 15_000 else repr(value)}')
    with warnings.catch_warnings(action="ignore", category=ReadWarning):
        history = read_history(write("\n".join(rows)), skip_missing=True)
    expected = {index / 4: value for index, value in enumerate(VALUES)}
    if odd:
        del expected[15_000 / 4]
    assert history.to_dict() == expected


def test_too_many_rows_are_refused_before_reading(write):
    path = write("1.5\n" * 2000)
    with path.open("r+b") as file:
        file.write(b"1.5\n" * 20_000)
        file.truncate(2_000_000_000)  # sparse: it takes no room
    with pytest.raises(ReadError, match="limit of 200,000,000"):
        read_history(path)
