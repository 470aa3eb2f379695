"""Random members and towers, in mixed layouts and with extra columns, against their plain twins.

A twin is given by keywords, with no header to read. The loads are scaled so that most twins only
just fail, and so anything that is dropped or misread would make them pass.
"""

from collections import Counter
from math import cos, sin
from random import Random

import pytest

import cylcap
from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.tables import option_fields, read_table
from cylcap.tables.cases import Cases
from cylcap.tables.evaluation import evaluate_cases

HARMLESS = {"Remarks": "as built", "Mass [kg]": 950, "Rev": 2, "Paint [mm]": 0.2, "N_Rd [kN]": 9e3}
# What weakens the structure -> its value, and headers that are known or not.
WEAKENERS = {
    "corrosion": (2, ["Corrosion allowance [mm]", "CA", "c_corr", "Abrostung [mm]", "Wastage"]),
    "quality": ("C", ["Class", "Fabrication tolerance", "Tolerance class", "Qualitätsklasse"]),
    "gamma_m": (1.4, ["gamma_m", "γM1", "Safety factor", "Partial factor", "gamma"]),
}


def loads_table(random, loads):
    """The columns of one row of loads, and the options that its layout needs."""
    force, shear, moment, torque = (loads[n] for n in ("axial_force", "shear", "moment", "torque"))
    c, s = cos(angle := random.uniform(0, 6.3)), sin(angle)
    v, m = (shear * c, shear * s), (moment * s, moment * c)
    bending = random.choice(["M", "BM", "Moment [kNm]", "Mf", "Biegemoment", "M*", "X [kN m]"])
    axial = random.choice(["N_Ed", "Axial force [kN]", "P", "Compression", "Normalkraft", "Nu"])
    headers, cells, options = random.choice(
        [
            ([axial, "V", bending, "Torsion"], (force, shear, moment, torque), {}),
            (["P", "V2", "V3", "T", "M2", "M3"], (-force, *v, torque, *m), {}),
            (["N [kN]", "Vy", "Vz", "Mx", "My", "Mz"], (-force, *v, torque, *m), {}),
            (
                ["N_Ed", "Vy", "Vz", "MT", "My", "Mz"],
                (random.choice([force, -force]), *v, torque, *m),
                {},
            ),
            (["Fx", "Fy", "Fz", "Mx", "My", "Mz"], (*v, -force, *m, torque), {}),
            (["Fx", "Fy", "Fz", "Mx", "My", "Mz"], (force, *v, torque, *m), {"axis": "x"}),
            (["Fx", "Fy", "Fz", "Mx", "My", "Mz"], (-force, *v, torque, *m), {}),
        ]
    )
    return {header: [cell] for header, cell in zip(headers, cells, strict=True)}, options


def written(random, columns):
    """As a file, with some harmless columns, in any order and either notation."""
    rows = len(next(iter(columns.values())))
    columns = columns | {k: [v] * rows for k, v in random.sample(list(HARMLESS.items()), 2)}
    order = random.sample(list(columns), len(columns))
    cells = [order, *zip(*(columns[header] for header in order), strict=True)]
    text = "\n".join(";".join(f"{c:.9e}" if type(c) is float else str(c) for c in r) for r in cells)
    return (text.replace(".", ",") if random.random() < 0.5 else text.replace(";", ",")).encode()


def weakened(random, rows):
    names = random.sample(list(WEAKENERS), random.choice([0, 0, 1, 2]))
    columns = {random.choice(WEAKENERS[n][1]): [WEAKENERS[n][0]] * rows for n in names}
    return {name: WEAKENERS[name][0] for name in names}, columns


def near_failure(random, check, diameter, wall):
    squash = 0.8 * diameter * wall
    loads = {
        "axial_force": 0.1 * squash,
        "shear": 0.01 * squash,
        "moment": 1e-4 * squash * diameter,
    }
    loads = {
        k: v * random.uniform(0.3, 2) for k, v in (loads | {"torque": loads["moment"] / 9}).items()
    }
    factor = random.choice([1.02, 1.02, 0.8]) / check(**loads).utilisation
    loads = {name: float(factor * load) for name, load in loads.items()}
    return loads, check(**loads)


def verdict(rows, **own):
    found = cylcap.check(rows, **own)
    return {"passes": found.passes, "utilisation": found.utilisation}


def member(random):
    wall = random.choice([8, 12, 20])
    diameter, (weaker, columns) = wall * random.randint(40, 250), weakened(random, 1)
    gamma_m = weaker.pop("gamma_m", None)
    tube = cylcap.Cylinder(outer_diameter=diameter, thickness=wall, length=9e3, fy=355, **weaker)
    loads, twin = near_failure(
        random, lambda **own: cylcap.check(tube, gamma_m=gamma_m, **own), diameter, wall
    )
    forces, options = loads_table(random, loads)
    size = random.choice([{"OD [m]": [diameter / 1e3]}, {"Outside diameter": [diameter]}])
    columns |= forces | size | {"Wall": [wall], "Length [m]": [9], "Yield": [355]}

    def read():
        table = read_table("members", content=written(random, columns), **options)
        cases = Cases(table, {}, option_fields(cylcap.check) | LOAD_FIELDS)
        found = evaluate_cases(cases, verdict)
        return found["passes"][0], found["utilisation"][0]

    return twin, read


def tower(random):
    count = random.randint(2, 4)
    lengths, diameter = [random.randint(3, 9) for _ in range(count)], random.choice([2.0, 3.0, 4.0])
    walls = [random.randint(12, 26) for _ in range(count)]
    z = [sum(lengths[:index]) for index in range(count + 1)]
    weaker, columns = weakened(random, count)
    plain = {"z bottom [m]": z[:-1], "z top [m]": z[1:], "OD [m]": [diameter] * count, "t": walls}
    loads, twin = near_failure(
        random,
        lambda **own: cylcap.tower(plain, fy=355, **weaker, **own),
        1e3 * diameter,
        min(walls),
    )
    depths, names = [z[-1] - level for level in z], ["Base", *"abc"[: count - 2], "Top"]
    columns |= {random.choice(["OD [m]", "Diameter [m]"]): plain["OD [m]"], "Wall [mm]": walls}
    layout = random.choice(
        [
            {"Bottom elevation [m]": z[:-1], "Top elevation [m]": z[1:]},
            {"From [m]": z[:-1], "To [m]": z[1:]},
            {"z_bot [m]": depths[:-1], "z_top [m]": depths[1:]},
            {"Depth from [m]": depths[1:], "Depth to [m]": depths[:-1]},
            {"Can": names, "Length [m]": lengths},
            {"Length [m]": lengths},
        ]
    )
    # With lengths alone, walls that only ever thin are taken to run upwards, and a warning says so.
    turned = random.random() < 0.5 and (len(layout) > 1 or walls != sorted(walls))
    columns = {
        header: cells[:: -1 if turned else 1] for header, cells in (columns | layout).items()
    }
    forces, options = loads_table(random, loads)

    def read():
        files = (read_table("file", content=written(random, own)) for own in (columns, forces))
        found = cylcap.tower(next(files), loads=next(files), fy=355, **options)
        return found.passes, found.utilisation

    return twin, read


def outcome(seed):
    twin, read = (member, tower)[seed % 2](Random(seed))
    try:
        passes, utilisation = read()
    except cylcap.InputError:
        return "refused"
    if passes and not twin.passes:
        return "false pass"
    if abs(utilisation - twin.utilisation) < 1e-6:
        return "the same"
    return "misread" if passes else "no pass"


@pytest.mark.slow
def test_no_table_or_tower_gets_a_pass_that_its_plain_twin_fails():
    outcomes = [outcome(seed) for seed in range(500)]
    assert [seed for seed, kind in enumerate(outcomes) if kind in ("false pass", "misread")] == []
    # Refusing everything would pass the first test too.
    assert Counter(outcomes)["the same"] > 150
