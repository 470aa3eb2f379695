"""The flags and the printed part of a verdict by analysis, which check and tower share."""

import argparse

from cylcap.cli.output import print_paragraphs, print_table
from cylcap.reporting import analysis as wording
from cylcap.verifying import METHODS, Analysis
from cylcap.verifying.method import CONSTANTS

METHOD_FLAGS = ("method", "k_gmnia", "constants")


def add_method_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("verdict by analysis").add_argument
    add("--method", metavar="|".join(METHODS), help=f"of the verdict; default {METHODS[0]}")
    add("--k-gmnia", metavar="FACTOR", help="replaces the calibration factor")
    add("--constants", metavar="NAME=VALUE,...", help=f"replaces any of {', '.join(CONSTANTS)}")


def print_analysis(found: Analysis, verbose: bool) -> None:
    tables = [wording.solves_table(found, verbose)]
    if verbose or found.reason:
        tables.append(wording.calibration_table(found))
    for header, *rows in tables:
        if rows:
            print()
            print_table(rows, header)
    print()
    sentences = *wording.resistance_sentences(found), wording.constants_sentence(found)
    print_paragraphs(" ".join(sentences))
