"""Takes pictures of the window. It needs a display of 1920x1080 or more.

python -m tests.support.pictures guide            those of the guide and the README
python -m tests.support.pictures sheets           the README's two sheets
python -m tests.support.pictures stages FOLDER    every page, in both sizes, languages and colours
"""

import argparse
import os
import tempfile
from itertools import chain, product
from pathlib import Path

from PIL import Image, ImageOps
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import reldesk
from reldesk.editing.selection import Selection
from reldesk.gui.application import Program
from reldesk.gui.files.preferences import preferences
from reldesk.i18n import LANGUAGES
from reldesk.i18n import language as speaking
from reldesk.planning.templates import District, district
from reldesk.resources import RESOURCES
from tests.gui.canvas.test_bays import draw_by_bays
from tests.support import clipping, tour
from tests.support.places import ROOT
from tests.support.user import User

AUTHORS = {"ru": "Иванов", "en": "Ivanov"}


def windows(languages, themes=("light",)):
    """A window in each language and theme, with none of the user's preferences."""
    for language, theme in product(languages, themes):
        with tempfile.TemporaryDirectory() as os.environ["RELDESK_HOME"]:
            preferences().setValue("theme", theme)
            program = Program(language)
            window = program.window
            resize(window, tour.SCREENS[0])
            QTest.qWaitForWindowActive(window)
            yield language, theme, window
            window.session.history.setClean()
            window.close()


def resize(window, screen):
    width, height = screen
    window.resize(width, height - tour.FRAME_HEIGHT)


def district_pages(window):
    window.session.open(district(District(category=2)), None)
    yield from tour.pages(window)


def take_stages(folder, languages):
    """Prints what is clipped, too."""
    folder.mkdir(parents=True, exist_ok=True)
    for language, theme, window in windows(languages, ("light", "dark")):
        for number, (name, widget) in enumerate(chain(tour.course_steps(window), district_pages(window))):
            for screen in tour.SCREENS:
                resize(window, screen)
                tour.settle(window, 0.15)
                path = folder / f"{language}-{screen[0]}-{theme}-{number:02}-{name}.png"
                widget.grab().save(str(path))
                for fault in clipping.faults(widget):
                    print(path.name, fault, flush=True)
            resize(window, tour.SCREENS[0])


def save_small(widget, path):
    tour.settle(widget.window(), 0.5)
    widget.grab().save(str(path))
    framed = ImageOps.expand(Image.open(path).convert("RGB"), 2, "#a0a0a0")
    framed.quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def take_guide(folder, languages):
    for language, _, window in windows(languages):
        for name, _ in tour.course_steps(window):
            if name == "course-titles":
                titles = QApplication.activeModalWidget().documents.titles
                titles.block.editors["author"].setText(AUTHORS[language])
        save_small(window, folder / f"documents-{language}.png")

        window.session.open(district(District()), None)
        window.page.canvas.fit_all()
        save_small(window, folder / f"window-{language}.png")

        window.session.open(reldesk.load(RESOURCES / "examples" / language / "plant-220.reldesk"), None)
        window.show_page("review")
        save_small(window, folder / f"review-{language}.png")

        window.session.open(reldesk.Project(), None)
        window.activateWindow()
        QTest.qWaitForWindowActive(window)
        draw_by_bays(User(window))
        window.session.select(Selection())
        window.page.canvas.fit_all()
        save_small(window, folder / f"bays-{language}.png")


def take_sheets():
    """Of the assignment that the README's commands carry out."""
    ring = reldesk.load(RESOURCES / "examples" / "ru" / "bridge-ring.reldesk")
    with speaking("ru"):
        assignment = reldesk.modernise(ring, 5, scheme_number=1)
    for number in (1, 2):
        path = ROOT / "docs" / f"sheet-{number}.png"
        reldesk.export(assignment, path, sheet=number)
        small = Image.open(path).convert("RGB").resize((1900, 1342), Image.Resampling.LANCZOS)
        small.quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=("guide", "sheets", "stages"))
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--lang", choices=LANGUAGES, help="only this language")
    arguments = parser.parse_args()
    if arguments.what == "stages" and not arguments.folder:
        parser.error("stages needs a folder")

    languages = [arguments.lang] if arguments.lang else LANGUAGES
    if arguments.what == "sheets":
        take_sheets()
        return
    application = QApplication([])
    if arguments.what == "guide":
        take_guide(arguments.folder or RESOURCES / "guide", languages)
    else:
        take_stages(arguments.folder, languages)
    application.quit()


if __name__ == "__main__":
    main()
