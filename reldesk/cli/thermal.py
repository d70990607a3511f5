"""``reldesk thermal``: one load table, or the transformers of a project."""

import argparse
from argparse import Namespace
from pathlib import Path

from reldesk import api
from reldesk.cli.arguments import signed_figure
from reldesk.cli.load_table import add_answers, read_load_table
from reldesk.cli.output import complain, print_json, problems_json
from reldesk.documents.writers.console import report_text, table_text
from reldesk.i18n import Phrase, tr
from reldesk.model.curves import COLDEST, HOTTEST, Curve
from reldesk.model.problems import Problem, ProjectError, refusal
from reldesk.model.thermal import COOLINGS, Transformer, curve_errors, figure_errors
from reldesk.progress import part
from reldesk.richtext import printable

_COOLING_NAMES = {
    **dict.fromkeys(("ONAN", "М", "M"), "ONAN"),
    **dict.fromkeys(("ONAF", "Д", "D"), "ONAF"),
    **dict.fromkeys(("OFAF", "ДЦ", "DC", "DTS", "DZ"), "OFAF"),
    **dict.fromkeys(("OFWF", "Ц", "C", "TS", "Z"), "OFWF"),
}
"""The IEC code, the GOST letters, and those letters as they are typed in Latin."""
_REQUIRED = ("cooling", "rated_mva", "no_load_kw", "load_loss_kw", "voltage_kv")
_FLAGS = {
    "rated_mva": "--rated-mva",
    "no_load_kw": "--no-load-kw",
    "load_loss_kw": "--load-loss-kw",
    "voltage_kv": "--kv",
    "oil_rise_k": "--oil-rise",
    "gradient_k": "--gradient",
    "time_constant_h": "--time-constant",
}


def _cooling(text: str) -> str:
    return _COOLING_NAMES.get(text.upper(), text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="PROFILE", help=tr("a table of time and load, or a project with studies"))
    parser.add_argument("--cooling", type=_cooling, choices=COOLINGS, help="М, Д, ДЦ, Ц")
    for name, flag in _FLAGS.items():
        parser.add_argument(flag, dest=name, type=signed_figure)
    parser.add_argument("--ambient", type=signed_figure, metavar="°C", help=tr("unless the table has a column for it"))
    add_answers(parser)
    parser.add_argument("--model", choices=("gost", "iec"), default="gost")
    parser.add_argument("--paper", choices=("normal", "upgraded"), default="normal")
    parser.add_argument(
        "--differences", action="store_true", help=tr("solve by the explicit differences of IEC 60076-7")
    )


def _transformer(arguments: Namespace) -> Transformer:
    for name in _REQUIRED:
        if getattr(arguments, name) is None:
            raise refusal("missing-field", Phrase("this field is missing"), None, _FLAGS.get(name, "--cooling"))
    transformer = Transformer(**{name: getattr(arguments, name) for name in (*_FLAGS, "cooling", "model", "paper")})
    for problem in figure_errors(None, transformer):
        raise refusal(problem.code, problem.message, None, _FLAGS[problem.field or ""])
    return transformer


def _ambient(arguments: Namespace, curve: Curve) -> tuple[float, ...]:
    if curve.ambient_c:
        if arguments.ambient is not None:
            complain(arguments.file, tr("warning"), tr("the table's own temperatures are used in place of --ambient"))
        return curve.ambient_c
    if arguments.ambient is None or not COLDEST <= arguments.ambient <= HOTTEST:
        raise refusal("range", Phrase("must be from {least} to {most}", least=COLDEST, most=HOTTEST), None, "--ambient")
    return (arguments.ambient,) * len(curve.hours)


def _studies(arguments: Namespace) -> int:
    from reldesk.documents.content.thermal_report import thermal_items
    from reldesk.thermal.assessment import assess
    from reldesk.thermal.defaults import studies_of

    project = api.load(arguments.file)
    assessments = []
    unchecked: list[Problem] = []
    studies = studies_of(project)
    for done, study in enumerate(studies):
        progress = part(arguments.progress, done / len(studies), (done + 1) / len(studies))
        try:
            assessments.append(assess(project, study, progress))
        except ProjectError as error:
            # A transformer that has a type but no load does not stop the check of the others.
            if study in project.thermal_studies or error.problems[0].code != "no-data":
                raise
            unchecked += error.problems
    if not assessments:
        message = Phrase("no transformer has a type, and the project has no study of one")
        raise ProjectError(unchecked or [Problem("no-study", message)])

    for problem in unchecked:
        complain(arguments.file, tr("warning"), problem)
    if arguments.json:
        checked = [study.as_json() | {"warnings": problems_json(study.warnings)} for study in assessments]
        print_json({"studies": checked, "not_checked": problems_json(unchecked)})
    else:
        print(report_text(item for assessment in assessments for item in thermal_items(assessment)))
    return 0


def thermal(arguments: Namespace) -> int:
    from reldesk.documents.content.thermal_report import course_table
    from reldesk.thermal.course import Course
    from reldesk.thermal.differences import Differences
    from reldesk.thermal.heating import Heating
    from reldesk.thermal.standards import scope_warnings

    if Path(arguments.file).suffix.lower() == ".reldesk":
        return _studies(arguments)

    heating = Heating(_transformer(arguments))
    curve, taken, warnings = read_load_table(arguments, heating.transformer)
    if problems := list(curve_errors(None, "", curve, heating.transformer.rated_mva)):
        raise ProjectError([*problems, *(problem for problem in warnings if problem.code == "units")])
    ambient_c = _ambient(arguments, curve)
    course = Differences(heating, curve, ambient_c) if arguments.differences else Course(heating, curve, ambient_c)

    warnings = [*warnings, *scope_warnings(heating.transformer)]
    for problem in warnings:
        complain(arguments.file, tr("warning"), problem)
    if arguments.json:
        further = {
            "permissible_overload": heating.steady_overload(max(ambient_c)),
            "taken": taken,
            "warnings": problems_json(warnings),
        }
        print_json(course.as_json() | further)
    else:
        print(printable(tr("Taken: {what}", what=taken)))
        print(table_text(course_table(course, Path(arguments.file).name)))
    return 0
