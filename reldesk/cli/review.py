"""The command that reviews a design."""

from argparse import ArgumentParser, Namespace

from reldesk import api
from reldesk.cli.arguments import add_file, loaded
from reldesk.cli.output import print_json
from reldesk.i18n import tr
from reldesk.richtext import printable


def add_arguments(parser: ArgumentParser) -> None:
    add_file(parser)


def review(arguments: Namespace) -> int:
    """The exit status is 0 whatever the verdict."""
    from reldesk.planning.review.findings import Check

    found = api.review(loaded(arguments), progress=arguments.progress)
    if arguments.json:
        print_json(found.as_json())
        return 0

    # A finding is a few sentences, which a console table would stretch beyond the screen.
    print(tr("The review's verdict: {verdict}", verdict=found.verdict.word))
    for check in Check:
        if found.of(check):
            print(f"\n{check.heading}: {found.verdict_of(check).word}")
        for finding in found.of(check):
            line = f"  {finding.subject}: {finding.verdict.word}. {finding.sentence}"
            if finding.first_failing_year:
                line += " " + tr("As the load grows, it fails in year {year}.", year=finding.first_failing_year)
            print(printable(line))
    return 0
