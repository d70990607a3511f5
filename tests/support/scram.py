"""Runs SCRAM, an independent solver of fault trees."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest

needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="scram is not installed")


def solved_by_scram(path, *options):
    """The probability, and the cut sets as sets of the file's names."""
    report = subprocess.run(
        ["scram", "--bdd", "--probability", "true", *options, str(path)], capture_output=True, check=True
    ).stdout
    result = ElementTree.fromstring(report).find("results/sum-of-products")
    cuts = {frozenset(event.get("name") for event in product) for product in result.iter("product")}
    return float(result.get("probability")), cuts
