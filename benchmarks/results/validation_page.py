"""Rewrite the figures of docs/theory/validation.md, its plots, and the README's headline.

python -m benchmarks.results.validation_page [--solve | --stored]
"""

import argparse

import cylcap
from benchmarks.pages import ROOT, fill, paragraph, table
from benchmarks.results import codes_comparison, solved_tests
from cylcap.plots.figures import save_figure
from cylcap.plots.validation import plot_validation
from cylcap.validation import report
from cylcap.validation.comparison import ALL_CYLINDERS, Validation

ASSESSED = ("surrogate", "wang", "en1993_1_6", "stephens", "chen")
# The page shows these methods and columns. `cylcap validate` prints them all.
TEST_BY_TEST = ("solver", "surrogate", "design", "strut", "strut_concentric")
HEADLINE = {
    "design": "the design resistance by GMNIA in class B",
    "solver": "the solver's capacity",
}
FACTORS = ("method", "load", "n", "b", "Vr", "γM")


def markdown(rows: report.Rows) -> str:
    return table(rows[0], rows[1:])


def headline(validation: Validation) -> str:
    total = sum(not test.is_strut for test in validation.tests)
    sentences = []
    for method, title in HEADLINE.items():
        found = validation.summary[ALL_CYLINDERS][method]
        tests = [test for test in validation.tests if test.counts_for(method)]
        if not tests:
            sentences.append(f"For {title} there is no result for any of the {total} tests.")
            continue
        worst = min(tests, key=lambda test: test.ratio(method))
        covered = f"all {total}" if found.count == total else f"{found.count} of {total}"
        sentences.append(
            f"For {title}, on {covered} physical tests, test over prediction averages "
            f"{found.mean:.2f} with a scatter of {100 * found.cov:.0f} %; it is unsafe on "
            f"{found.unsafe or 'none'}, and lowest at {found.lowest:.2f} ({worst.name})."
        )
    return paragraph(*sentences)


def modes(validation: Validation) -> str:
    tests = [test for test in validation.tests if test.measured_mode and test.inputs["stiffeners"]]
    missed = [x.name for x in tests if x.estimates["solver"].failure_mode != x.measured_mode]
    return paragraph(
        f"The solver finds the observed failure mode in {len(tests) - len(missed)} of {len(tests)}",
        "stiffened tests" + (f", but not in {' and '.join(missed)}." if missed else "."),
    )


def blocks(validation: Validation) -> dict[str, str]:
    ratios = [
        table(header, (row for row in rows if row[0] in TEST_BY_TEST))
        for family in validation.families
        for header, *rows in report.ratio_tables(validation, family)
    ]
    factors = [
        result
        for method in ASSESSED
        for result in cylcap.reliability(validation, method).values()
        if result.count >= 4
    ]
    header, *rows = report.reliability_table(factors)
    return {
        "headline": headline(validation),
        "summary": markdown(report.summary_table(validation)),
        "ratios": "\n\n".join(ratios),
        "modes": modes(validation),
        "reliability": table(FACTORS, ([row[header.index(x)] for x in FACTORS] for row in rows)),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--solve", action="store_true", help="solve every test again")
    either.add_argument("--stored", action="store_true", help="leave out what is not yet solved")
    given = parser.parse_args()
    validation = solved_tests.validate(given.solve, given.stored)
    grid = codes_comparison.over_grid()
    texts = blocks(validation) | {
        "code_tests": codes_comparison.against_tests(),
        "code_grid": codes_comparison.grid_table(grid),
        "code_regions": codes_comparison.unsafe_regions(grid),
    }
    save_figure(codes_comparison.plot_grid(grid), ROOT / "docs" / "images" / "codes.png")
    save_figure(plot_validation(validation), ROOT / "docs" / "images" / "validation.png")
    for page in ("docs/theory/validation.md", "README.md"):
        fill(page, "validation", texts)
    print(texts["headline"])


if __name__ == "__main__":
    main()
