import json
import os
import subprocess
import sys

import pytest

from reldesk.cli.main import main
from tests.support.places import CASES, RING, ROOT, RUSSIAN_RING
from tests.support.schemes import document, element


def run(*arguments, **environment):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden} | environment
    return subprocess.run([sys.executable, *map(str, arguments)], cwd=ROOT, env=environment, capture_output=True)


def test_the_table_has_the_languages_decimal_mark(capsys):
    assert main(["calc", str(RING), "--order", "1", "--lang", "ru"]) == 0
    assert ["PS1", "0,64", "0,16"] in [line.split()[:3] for line in capsys.readouterr().out.splitlines()]


def test_bad_input_names_the_file_the_element_and_the_field(tmp_path, capsys):
    path = tmp_path / "bad.reldesk"
    path.write_text(json.dumps(document([element("W7", "line", "a b", failure_rate=-2)])))
    assert main(["calc", str(path), "--json"]) == 2
    assert capsys.readouterr() == ("", f"{path}: W7: failure_rate: is -2; it cannot be negative\n")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["calc", "absent.reldesk"], "absent.reldesk: cannot be read: there is no such file"),
        (["export", str(RING), "-o", "a.txt"], "must be one of: .pdf"),
        (["export", str(RING), "-o", "absent/a.pdf"], "a.pdf: cannot be written"),
    ],
)
def test_a_wrong_path_gets_status_2(arguments, words, capsys):
    assert main(arguments) == 2
    assert words in capsys.readouterr().err


def test_a_misspelt_command_does_not_open_the_window(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["calk", str(RING)])
    assert "invalid choice" in capsys.readouterr().err


@pytest.mark.parametrize("code_page", ["cp866", "cp1251"])
def test_a_windows_console_prints_russian(code_page):
    done = run("-m", "reldesk", "calc", RUSSIAN_RING, "--lang", "ru", PYTHONIOENCODING=code_page)
    assert "w, 1/год" in done.stdout.decode(code_page)
    done = run("-m", "reldesk", "calc", RUSSIAN_RING, "--json", PYTHONIOENCODING=code_page)
    assert "ПС1" in json.loads(done.stdout)["loads"]


def test_calculating_and_exporting_never_load_qt(tmp_path):
    script = "import sys; from reldesk.cli.main import main; sys.exit(main(sys.argv[1:]) or 'PySide6' in sys.modules)"
    assert run("-c", script, "export", RING, "-o", tmp_path / "a.pdf").returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_the_window_without_a_display_says_so():
    done = run("-m", "reldesk", "--lang", "en")
    assert done.returncode == 2 and b"no display" in done.stderr


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("calc --method states --details", "N−1 criterion is met"),
        ("calc --method montecarlo --years 200 --details", "confidence intervals"),
        ("methods --years 200", "State analysis"),
        ("markov W13 W16 --crews 1", "Kolmogorov"),
    ],
)
def test_the_further_methods_print_tables_and_json(words, expected, capsys):
    command, *rest = words.split()
    assert main([command, str(RING), *rest]) == 0
    assert expected in capsys.readouterr().out
    assert main([command, str(RING), *rest, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("words", "text"),
    [
        ("--lang ru --help", "рассчитать показатели"),
        ("--lang=ru calc --help", "показать эту справку"),
        ("calc --lang ru", "ошибка: не заданы обязательные аргументы: FILE"),
    ],
)
def test_help_and_mistakes_are_in_the_language_asked_for(words, text, capsys):
    with pytest.raises(SystemExit):
        main(words.split())
    printed = "".join(capsys.readouterr())
    assert text in printed and "usage" not in printed


@pytest.mark.parametrize(("what", "is_warned"), [("sheets", True), ("diagram", False)])
def test_export_warns_of_a_missing_damage_rate(what, is_warned, tmp_path, capsys):
    words = ["export", str(CASES / "two-blocks-transfer.reldesk"), "--what", what, "-o", str(tmp_path / "a.svg")]
    assert main(words) == 0
    assert ("damage_per_mwh" in capsys.readouterr().err) == is_warned


@pytest.mark.parametrize(
    ("method", "sentence"), [("analytical", "Against the logic method"), ("logic", "This tree holds repairs alone")]
)
def test_details_are_in_calculation_elements(method, sentence, capsys):
    assert main(["calc", str(CASES / "two-blocks-transfer.reldesk"), "--method", method, "--details"]) == 0
    output = capsys.readouterr().out
    assert "Calculation elements of" in output
    assert sentence in output
