import re
from pathlib import Path

import pytest

import tfverify as tv
from tfverify._support.files import replacing


def test_a_failed_write_leaves_the_old_file(tmp_path):
    target = tmp_path / "out.txt"
    target.write_text("old")
    with pytest.raises(ZeroDivisionError), replacing(target) as scratch:
        scratch.write_text("half")
        raise ZeroDivisionError
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out.txt", "old")]


def test_text_stays_text():
    table = tv.Table("<b>", ["a", "b"], [["=1+1", "-2/3"], [r"\input{x} 5%", "<i>"]])
    assert table.to_csv().splitlines()[1] == "'=1+1,-2/3"
    assert r"\textbackslash{}input\{x\} 5\%" in table.to_latex()
    assert "<i>" not in table._repr_html_() and "&lt;b&gt;" in table._repr_html_()


def test_every_public_name_exists_and_is_documented():
    reference = (Path(__file__).parents[2] / "docs/reference.md").read_text()
    for name in tv.__all__:
        assert getattr(tv, name).__doc__ and re.search(rf"`{name}[`(]", reference), name


def test_a_table_prints_an_integer_of_5000_digits():
    assert "1" + "0" * 4999 in tv.Table("Long", ["n"], [[10**4999]]).to_csv()
