"""Reading and judging a student's file."""

import io
import json
import math
import random
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import rareviz
from rareviz import InputError, cli
from rareviz.homework.diagnose import examine

X = 3 + np.random.default_rng(0).standard_normal(600)
LOG_W, HIT = 4.5 - 3 * X, X > 3
W = np.exp(LOG_W)
LAYOUTS = {
    "value": {"value": W * HIT},
    "log value": {"log_value": np.where(HIT, LOG_W, -np.inf)},
    "weight": {"weight": W, "hit": HIT},
    "hit first": {"hit": HIT, "weight": W},
    "log weight": {"log_weight": LOG_W, "hit": HIT},
    "draws": {"x": X, "weight": W},
}


def judge(data, problem=None, columns=None, **parameters):
    data = data.encode() if isinstance(data, str) else data
    return examine(data, problem, parameters, columns).diagnosis


def frame(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


def assert_clean(found, shift=0):
    values = W * HIT
    assert found.samples == X.size and found.verdict == "ok"
    assert found.log10_estimate == pytest.approx(
        (math.log(values.mean()) + shift) / math.log(10), abs=1e-7
    )
    assert found.relative_error == pytest.approx(
        values.std(ddof=1) / values.mean() / math.sqrt(X.size), rel=1e-6
    )


def messy(rng):
    layout = rng.choice(list(LAYOUTS))
    columns = LAYOUTS[layout]
    delimiter = rng.choice([",", ", ", ";", "\t", " ", "   "])
    point = "." if "," in delimiter else rng.choice(".,")
    yes, no = rng.choice([("1", "0"), ("TRUE", "FALSE"), ("True", "False"), ("WAHR", "FALSCH")])
    style, quote = rng.choice([".12g", ".12e", ".12E"]), rng.choice(["", '"'])
    rows = [
        [
            (yes if cell else no)
            if isinstance(cell, np.bool_)
            else format(cell, style).replace(".", point)
            for cell in row
        ]
        for row in zip(*columns.values(), strict=True)
    ]
    heading = (
        [f"{quote}{name}{quote}" for name in columns]
        if layout == "draws" or rng.random() < 0.6
        else None
    )
    if rng.random() < 0.4:
        first = rng.randrange(2)
        rows = [[f"{quote}{number}{quote}", *row] for number, row in enumerate(rows, first)]
        heading = heading and [*rng.choice([['""'], [], ["index"]]), *heading]
    lines = [delimiter.join(row) for row in ([heading] if heading else []) + rows]
    if rng.random() < 0.3:
        lines.insert(
            0,
            rng.choice(
                [
                    "Résultats de la simulation",
                    "# level 3, shift 3",
                    "Homework 2: tail of a normal, run 1",
                ]
            ),
        )
    for _ in range(rng.choice([0, 3])):
        lines.insert(rng.randrange(len(lines) + 1), "")
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
    return rng.choice(["\n", "\r\n", "\r"]).join([*lines, ""]).encode(encoding)


@pytest.mark.parametrize("seed", range(400))
def test_a_messy_file_gives_the_clean_files_result(seed):
    assert_clean(judge(messy(random.Random(seed)), level=3))


def workbook(rows, far_cell=None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if far_cell:
        book.active[far_cell] = 1
    book.save(data)
    return data.getvalue()


def saved_by_numpy(array, **options):
    text = io.StringIO()
    np.savetxt(text, array, **options)
    return text.getvalue()


SAVED = {
    "pandas": pd.DataFrame({"w": W, "hit": HIT}).to_csv(),
    "pandas without names": pd.DataFrame(np.c_[W, HIT]).to_csv(),
    "pandas series": pd.Series(W * HIT).to_csv(index=False),
    "pandas german": pd.DataFrame({"Gewicht": W, "Treffer": HIT}).to_csv(sep=";", decimal=","),
    "quoted decimal commas": pd.DataFrame({"w": W, "hit": HIT}).to_csv(decimal=",", index=False),
    "numpy": saved_by_numpy(np.c_[LOG_W, HIT], header="logw hit"),
    "matlab row": saved_by_numpy((W * HIT)[None], delimiter=","),
    "r vector": '"","x"\n' + "".join(f'"{k}",{value}\n' for k, value in enumerate(W * HIT, 1)),
    "r console": "".join(
        f"[{k + 1}] {a} {b} {c}\n" for k, (a, b, c) in enumerate((W * HIT).reshape(-1, 3))
    ),
    "python list": str((W * HIT).tolist()),
    "every column": frame(x=X, w=W, logw=LOG_W, hit=HIT, value=W * HIT, note="fine"),
    "base ten": frame(log10_weight=LOG_W / math.log(10), indicator=HIT * 1),
    "excel": workbook(
        [["My run"], [], ["weight", "hit"], *zip(W.tolist(), HIT.tolist(), strict=True)]
    ),
}


@pytest.mark.parametrize("name", SAVED)
def test_files_as_programs_save_them(name):
    assert_clean(judge(SAVED[name]))


def test_shifting_the_log_weights_changes_no_diagnostic():
    plain, shifted = (judge(frame(log_weight=LOG_W + shift, hit=HIT)) for shift in (0, -1500))
    assert_clean(shifted, -1500)
    assert shifted.reasons == plain.reasons and shifted.pareto_k == pytest.approx(plain.pareto_k)
    assert_clean(judge("\n".join(f"{value:.12f}e-900" for value in W * HIT)), -900 * math.log(10))


@pytest.mark.parametrize(
    ("columns", "agrees", "phrase"),
    [
        ({"weight": W, "hit": HIT}, True, "agrees"),
        ({"x": X, "weight": W}, True, "agrees"),
        ({"weight": 1 / W, "hit": HIT}, False, "inverted"),
        ({"value": HIT / W}, False, "inverted"),
        ({"value": W}, False, "indicator"),
        ({"weight": W / W.sum(), "hit": HIT}, False, "self-normalised"),
        ({"weight": W / W.mean(), "hit": HIT}, None, "self-normalised"),
        ({"value": W * HIT / W.sum()}, False, "self-normalised"),
        ({"value": HIT}, False, "left out"),
    ],
)
def test_mistakes_are_spotted(columns, agrees, phrase):
    found = judge(frame(**columns), "gaussian-tail", level=3)
    assert phrase in " ".join(found.findings) and agrees in (None, found.agrees)


@pytest.mark.parametrize(
    ("data", "phrase"),
    [
        ("", "no rows"),
        ("weight,hit\n", "no rows"),
        ("value\n1\n2\nNA\n4\n5\n", "line 4"),
        ("value\nNaN\n1\n2\n4\n5\n", "line 2"),
        ("w,hit\n0.1,1\n0.2\n0.3,1\n0.4,0\n", "line 3"),
        ("w,hit\n0.1,1\n0.2,0\n0.3,1\n0.4,0\nmean,0.5\n", "line 6"),
        ("w,hit\n0.1,ja\n0.2,nein\n0.3,ja\n0.4,ja\n", "line 2"),
        ("w,hit\n0.1,2\n0.2,0\n0.3,1\n0.4,0\n", "only 0 and 1"),
        ("weight,hit\n-0.1,1\n0.2,0\n0.3,1\n0.4,0\n", "negative"),
        ("3,1\n2,0\n7,1\n5,1\n", "decimal comma"),
        (frame(x=X, weight=W), "give the level"),
        (frame(a=W, b=W**2), "not clear"),
        (b"\x93NUMPY\x01\x00v\x00{'descr'", "binary"),
        (b"PK\x03\x04 cut short", "not a workbook"),
        (workbook([[0.1]] * 9, "XFD1048576"), "far to the right"),
        (b"1\n" * (25 * 2**20 + 1), "limit is 50 MB"),
    ],
    ids=lambda value: str(value[:10]),  # further on, a workbook holds the time
)
def test_a_refusal_names_the_cause(data, phrase):
    with pytest.raises(InputError, match=phrase):
        judge(data)


def test_columns_settle_what_headings_do_not():
    assert_clean(judge(frame(a=W**2, b=LOG_W, c=HIT), columns="skip,log_weight,hit"))


@pytest.mark.parametrize("name", ["pandas", "numpy", "pandas german", "excel"])
def test_damage_is_refused_or_read_and_no_row_vanishes(name):
    rng, data = random.Random(3), SAVED[name]
    data = data if name == "excel" else "\n".join(data.split("\n")[:30]).encode()
    for _ in range(400):
        at = rng.randrange(len(data))
        damaged = (
            data[:at]
            + rng.choice([b"", b",", b";", b'"', b"x", b"\xff", b"\0", b"-", b" ", b"e9"])
            + data[at + 1 :]
        )
        try:
            found = judge(damaged)
        except InputError as error:
            assert "\n" not in str(error)
        else:
            json.dumps(found.to_dict(), allow_nan=False)
            set_aside = sum(note.startswith("Line") for note in found.notes)
            assert (
                found.samples == X.size
                if name == "excel"
                else found.samples + set_aside == damaged.count(b"\n") + 1
            )


def test_a_workbook_that_unpacks_without_end_is_refused(monkeypatch):
    monkeypatch.setattr("rareviz.reading.cells._MOST_UNPACKED", 2**20)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 2**21)
    with pytest.raises(InputError, match="unpacks"):
        judge(data.getvalue())


def test_python_and_the_command_agree(tmp_path, capsys):
    path = tmp_path / "outputs.csv"
    path.write_text(SAVED["pandas"])
    assert cli.main(["diagnose", str(path), "--problem", "gaussian-tail", "level=3", "--json"]) == 0
    assert (
        json.loads(capsys.readouterr().out)
        == rareviz.diagnose(path, "gaussian-tail", level=3).to_dict()
    )
    assert (
        cli.main(["diagnose", str(tmp_path / "absent.csv")])
        == cli.main(["diagnose", str(tmp_path)])
        == 2
    )
