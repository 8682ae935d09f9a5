import ast
import inspect
from pathlib import Path

import pytest
import typer.main

from rankedpatrol import import_log, import_park, plan
from rankedpatrol.analyst import wording
from rankedpatrol.analyst.wording import amount
from rankedpatrol.cli import app
from tests.rankedpatrol.analyst.helpers import ABC, saved


def test_one_error_names_an_argument_in_python_and_a_flag_in_a_shell(cli):
    table = saved("site,species,Herd size;A,ox,12")
    printed = cli("import-park", table, "--rank", "ox", code=2)
    assert '--count-column "Herd size", or say --count-column none' in printed
    with pytest.raises(ValueError, match="may hold its counts") as error:
        import_park(table, "ox")
    assert 'columns={"count": "Herd size"}, or say columns={"count": "none"}' in str(error.value)


def test_a_users_own_text_is_not_reworded():
    with pytest.raises(ValueError, match="`rank` names '--cell-size'"):
        import_park(saved("site,ox;A,1"), "--cell-size")


def test_every_option_that_a_message_names_exists_in_both_spellings():
    functions = {"import-park": import_park, "import-log": import_log, "plan": plan}
    arguments = {name for f in functions.values() for name in inspect.signature(f).parameters}
    commands = typer.main.get_command(app).commands
    flags = {flag for name in functions for one in commands[name].params for flag in one.opts}
    named = {
        node.args[0].value
        for file in Path(wording.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") == "option"
        and isinstance(node.args[0], ast.Constant)
    }
    assert {"layers", "cell_size"} <= named <= arguments
    with wording.for_the_shell():
        assert set(map(wording.option, named)) <= flags


def test_bad_effort_levels_name_the_flag(cli):
    ABC.save("park.json")
    importing = ["import-park", saved("site,ox;A,1"), "--rank", "ox"]
    for words in (importing, ["plan", "park.json", "--budget", 1]):
        assert "--effort-levels must be increasing" in cli(*words, "--effort-levels", "2,1", code=2)


@pytest.mark.parametrize(
    ("value", "text"), [(0.06251, "0.0625"), (12.54, "12.5"), (99.96, "100"), (1518.4, "1,518")]
)
def test_an_amount_has_three_digits_or_all_its_whole_ones(value, text):
    assert amount(value) == text
