"""Design by geometrically and materially nonlinear analysis with imperfections."""

from functools import partial
from itertools import chain

import numpy as np

from cylcap.verifying.amplitudes import Search
from cylcap.verifying.calibration import Calibrator
from cylcap.verifying.method import Method
from cylcap.verifying.model import Form, Model, NoVerdict, solved
from cylcap.verifying.result import Analysis, Calibration, Convergence
from cylcap.verifying.threads import Threads
from surrogate.cylinder.defaults import QUALITY_PARAMETERS

# The shares of a stress between which a form's calibration under that stress comes to count in
# full. Below them its buckle is of another kind, and another form stands for that.
_OF_ITS_KIND = 0.3, 0.8
# A finer mesh that moves the governing load by more than this has not converged.
_UNCONVERGED = 0.05
# A form whose calibration is void does not matter while a valid one confirms it to this factor.
# The lower of the two counts.
_CONFIRMED = 1.1


def by_gmnia(model: Model, found: Analysis, calibrator: Calibrator) -> None:
    """Fills `found` as it goes, so that what was solved is kept if there is no verdict."""
    method, threads = calibrator.method, calibrator.threads
    searches: list[Search] = []
    calibrations: list[Calibration | None] = []

    def imperfect() -> None:
        searches.extend(Search(form, threads) for form in model.forms())
        calibrate = [partial(_calibration, search.form, calibrator) for search in searches]
        done = threads.all(*calibrate, *(search.start for search in searches))
        calibrations.extend(done[: len(searches)])

    threads.all(partial(add_perfect, model, found, threads, "lba", "mna", "gmna"), imperfect)
    found.calibrations = list(dict.fromkeys(filter(None, calibrations)))
    own = dict(zip(searches, calibrations, strict=True))
    for search, calibration in own.items():
        search.factors[1.0] = _factor(search.form, calibration, method)
    if found.r_gmna < (weld := searches[0]).least:
        weld.runs[0.0] = found.perfect["gmna"]

    def so_far() -> float:
        return min(found.r_mna, *(search.calibrated for search in searches))

    to_beat = so_far()
    threads.each(lambda x: x.finish(found.r_gmna, to_beat / x.factors[1.0]), searches)
    reason = _why_void(own, found.r_mna, method)
    better = partial(_add_better_classes, calibrator=calibrator, to_beat=so_far())
    added = threads.each(better, [] if reason else filter(own.get, searches))
    found.calibrations = list(dict.fromkeys(chain(found.calibrations, *added)))

    weakest = min(searches, key=lambda search: search.calibrated)
    share = weakest.weakest
    found.convergence = Convergence(weakest.runs[share], weakest.solve(share, refine=1))
    weakest.runs[share] = min(found.convergence, key=lambda run: run.load_factor)
    found.imperfections = [trial for search in searches for trial in search.trials()]
    found.weakest = weakest.trial(share)

    if abs(change := found.convergence.change) > _UNCONVERGED:
        raise NoVerdict(f"a finer mesh moves the GMNIA by {change:+.1%}; try refine")
    if reason:
        raise NoVerdict(reason)
    found.r_k = min(found.weakest.calibrated, found.r_mna)


def add_perfect(model: Model, found: Analysis, threads: Threads, *names: str) -> None:
    runs = threads.each(lambda name: solved(model.perfect(name), name.upper()), names)
    found.perfect |= zip(names, runs, strict=True)


def _calibration(form: Form, calibrator: Calibrator) -> Calibration | None:
    wanted = calibrator.method.k_gmnia is None and form.stress and form.share > _OF_ITS_KIND[0]
    return calibrator.of(form) if wanted else None


def _add_better_classes(
    search: Search, calibrator: Calibrator, to_beat: float
) -> list[Calibration]:
    """A wall may be built better than its class asks, and a better class may calibrate lower."""
    form, method, used = search.form, calibrator.method, list[Calibration]()
    assert form.site is not None
    for quality in QUALITY_PARAMETERS.values():
        allowed = method.constant("u_n", quality) / method.constant("u_n", form.site.quality)
        if allowed >= 1 or method.constant("k_least") * search.least >= to_beat:
            continue
        try:
            calibration = calibrator.of(form._replace(site=form.site._replace(quality=quality)))
        except NoVerdict:
            continue  # That class has no verdict to be set against.
        factor = _factor(form, calibration, method)
        if factor < search.factors[1.0] and not _void(form, calibration, method):
            search.add_class(float(allowed), factor, to_beat)
            used.append(calibration)
    return used


def _why_void(
    calibrations: dict[Search, Calibration | None], r_mna: float, method: Method
) -> str | None:
    """With its own factor, a form whose calibration is void must not be the weakest."""
    valid, void = [r_mna], []
    for search, calibration in calibrations.items():
        own = search.least * _factor(search.form, calibration, method, bounded=False)
        if reason := _void(search.form, calibration, method):
            void.append((own, reason))
        else:
            valid.append(own)
    return min(void)[1] if void and _CONFIRMED * min(void)[0] < min(valid) else None


def _factor(
    form: Form, calibration: Calibration | None, method: Method, bounded: bool = True
) -> float:
    """Even where it does not matter, a factor that is too great to be valid is not taken."""
    if calibration is None:
        return method.k_gmnia or 1.0
    greatest = method.constant("k_greatest") if bounded else np.inf
    factor = min(calibration.k_gmnia, greatest if form.may_gain else 1.0)
    return float(np.interp(form.share, _OF_ITS_KIND, (1.0, factor)))


def _void(form: Form, calibration: Calibration | None, method: Method) -> str | None:
    least, greatest = method.constant("k_least"), method.constant("k_greatest")
    if calibration is None:
        return None
    factor = calibration.k_gmnia if form.may_gain else min(calibration.k_gmnia, 1.0)
    if least <= factor <= greatest:
        return None
    return (
        f"the calibration factor of {form.description} is {factor:.3f}, which is outside "
        f"{least:g} to {greatest:g}. Use --method lba-mna, or accept the factor with --constants "
        f"{'k_least' if factor < least else 'k_greatest'}="
        f"{np.floor(100 * factor) / 100 if factor < least else np.ceil(100 * factor) / 100:g}"
    )
