"""Whatever columns of section tables and tower files surround a cylinder, it is not misread.

Each table is of one known cylinder, and each column holds what its header truly means. The result
must be that cylinder, a refusal, or a warning. Following a refusal's advice may also give a weaker
cylinder, but never a stronger one.
"""

import math
import re
from collections import Counter
from random import Random

from cylcap import Cylinder, InputError
from cylcap.tables import Table, evaluate

INCH, KSI = 25.4, 6.894757


def true_names(c):
    """Quantity -> header -> value, for the ways in which tables give the cylinder itself."""
    D, t, L = c.outer_diameter, c.thickness, c.length
    return {
        "size": {
            **dict.fromkeys(
                ["OD", "O.D.", "Do", "D", "Outside diameter D [mm]", "d", "Dia", "Ø"], D
            ),
            **dict.fromkeys(["OD [in]", "Outside Diameter (in.)", 'OD"', "OD_in"], D / INCH),
            **dict.fromkeys(["OD [m]", "outer_diameter_m", "Diameter (m)"], D / 1000),
            **dict.fromkeys(["ID", "I.D. [mm]", "Inside diameter", "Bore"], D - 2 * t),
            **dict.fromkeys(["Outer radius", "Ro", "R_out [mm]"], D / 2),
            **dict.fromkeys(["r", "Mean radius", "Radius"], (D - t) / 2),
            **{"Mean diameter": D - t, "Inner radius": D / 2 - t},
        },
        "wall": {
            **dict.fromkeys(["t", "T", "WT", "W.T.", "Wall", "Thk", "Nom. wall", "tdes", "s"], t),
            **dict.fromkeys(["Wall thickness [in]", "WT (in)", "t_des [in]"], t / INCH),
            **{"Thickness [m]": t / 1000, "D/t": D / t, "Wanddicke": t, "e [mm]": t},
        },
        "length": {
            **dict.fromkeys(["L", "Length", "Len", "Span", "Flange spacing", "Lcr"], L),
            **{"Length [m]": L / 1000, "L (ft)": L / 304.8, "Unbraced length [m]": L / 1000},
        },
        "steel": {
            **dict.fromkeys(["fy", "Fy", "Yield", "ReH", "SMYS", "Sy", "f_y [N/mm²]"], c.fy),
            **dict.fromkeys(["Grade", "Steel grade", "Material", "Yield strength"], "S235JR"),
            **{"Fy [ksi]": c.fy / KSI},
        },
    }


def bystanders(c):
    """Columns that leave the cylinder as it is."""
    D, t = c.outer_diameter, c.thickness
    area, inertia = math.pi * (D - t) * t, math.pi * (D**4 - (D - 2 * t) ** 4) / 64
    gyration, elastic, mass = (inertia / area) ** 0.5, 2 * inertia / D, area * 7.85e-3
    return {
        **dict.fromkeys(["Wt", "WT", "Wt.", "M", "G", "Mass", "Wt [kg/m]", "Nominal Wt"], mass),
        **dict.fromkeys(["W", "wt", "Wt (lb/ft)", "Weight per foot"], mass / 1.488),
        **dict.fromkeys(["r", "R", "r [mm]", "rx", "ry", "Radius of gyration"], gyration),
        **{"i [cm]": gyration / 10, "r [cm]": gyration / 10, "r (in)": gyration / INCH},
        **dict.fromkeys(["Sy", "Sx", "S", "Wel", "Elastic modulus", "Modulus"], elastic / 1e3),
        **dict.fromkeys(["Elastic modulus [cm3]", "Sy [cm³]", "Section modulus"], elastic / 1e3),
        **{"Sy": elastic / INCH**3, "Z": 1.3 * elastic, "Plastic modulus": 1.3 * elastic},
        **{"A": area / 100, "Area [mm2]": area, "I": inertia / 1e4, "J": inertia / 5e3, "C": 7.0},
        **{"ID": 17, "Class": 4, "Ends": "BE", "NPS": round(D / INCH), "Schedule": 40, "Type": "A"},
        **{"Δ": 45, "delta": 0.3, "δ [mm]": 45, "e": 30, "T [°C]": 20, "t [s]": 60, "T": 15},
        **{"Height [m]": 40, "z": 12, "Elevation": 12e3, "Flange thickness": 90, "Load case": 3},
        **{"Fy [kN]": 900, "My [kNm]": 900, "Mass [t]": 30, "Test pressure [psi]": 900, "Nu": 0},
        **{"E [kWh]": 3, "L/D": 4, "r/t": D / t / 2, "Size": f"{D:g}x{t:g}", "Section": "Lower"},
    }


def weakeners(c):
    """Columns that make the structure weaker than the cylinder, and so may never pass unnoticed."""
    smaller = 0.85 * c.outer_diameter
    return {
        **dict.fromkeys(["N_Ed", "NEd [kN]", "Fz", "Fx [kN]", "N", "P", "Axial", "Pu", "Nd"], 500),
        **dict.fromkeys(["Axial load", "Compression [kN]", "Vertical force", "Axial force"], 500),
        **dict.fromkeys(["Corrosion", "CA [mm]", "Corrosion allowance", "c_corr"], 1),
        **dict.fromkeys(["Top OD", "D_top", "Dtop", "OD2", "Diameter (top)", "TopDia"], smaller),
        **dict.fromkeys(["Buckling length", "Effective length", "Le", "KL", "Lk"], 4 * c.length),
        **dict.fromkeys(["t_min", "t top", "Corroded wall", "Min. thickness"], 0.8 * c.thickness),
        **dict.fromkeys(["Quality", "Class", "FTQC", "Tolerance class", "Fab. class"], "C"),
    }


def outcome(random):
    wall = random.choice([4, 6.3, 10, 12.5, 16])
    diameter = round(wall * random.uniform(25, 300), 1)
    cylinder = Cylinder(outer_diameter=diameter, thickness=wall, length=4 * diameter, fy=235)
    flags = {"size": "outer_diameter", "wall": "thickness", "length": "length", "steel": "fy"}
    by_flag = random.sample(list(flags), random.choice([0, 0, 1, 2]))
    columns = [
        column
        for quantity, names in true_names(cylinder).items()
        if quantity not in by_flag
        for column in random.sample(list(names.items()), random.choice([1, 1, 1, 2]))
    ]
    columns += random.sample(list(bystanders(cylinder).items()), random.randint(0, 4))
    weaker = random.sample(list(weakeners(cylinder).items()), int(random.random() < 0.3))
    columns += weaker
    random.shuffle(columns)
    cells = [[cell if isinstance(cell, str) else f"{cell:.6g}"] for _, cell in columns]
    table = Table([header for header, _ in columns], cells, [2])
    given = {flags[quantity]: getattr(cylinder, flags[quantity]) for quantity in by_flag}
    for _ in range(3):
        try:
            found = evaluate(table, lambda rows: {}, given)
            break
        except InputError as error:
            advised = re.findall(r'--column "(\w+)=((?!HEADER)[^"]*(?<!UNIT\]))"', str(error))
            table.chosen |= dict(advised)
    else:
        return "refused", columns
    if found["warnings"][0]:
        return "warned", columns
    read = {name: values[0] for name, values in found["cylinder"].items() if values is not None}
    read["outer_diameter"] = 2 * read["radius"] + read["thickness"]
    differences = {
        name
        for name, value in cylinder.to_dict().items()
        if isinstance(value, float) and not math.isclose(read[name], value, rel_tol=1e-4)
    }
    obeyed = {"axial_force"} if read["axial_force"] == 500 else set()
    obeyed |= {"imperfection"} if read.get("quality") == "C" else set()
    obeyed |= {"corrosion"} if read.get("corrosion") == 1 else set()
    differences -= {"radius", "outer_diameter", "imperfection"} if "corrosion" in obeyed else set()
    right = differences == obeyed and bool(obeyed) == bool(weaker)
    # Of two columns that cannot be told apart, the advice is for the weaker.
    weaker_or_same = (
        all(
            read[name] <= 1.0001 * getattr(cylinder, name)
            for name in ("outer_diameter", "thickness", "fy")
        )
        and read["length"] >= 0.9999 * cylinder.length
    )
    if table.chosen and differences - obeyed and weaker_or_same:
        return "advised the weaker", columns
    return "right" if right else "misread", [*columns, given]


def test_no_table_gives_another_cylinder_without_a_warning():
    outcomes = [outcome(Random(seed)) for seed in range(500)]
    assert [columns for kind, columns in outcomes if kind == "misread"] == []
    # Refusing or warning of everything would pass the first test too.
    assert Counter(kind for kind, _ in outcomes)["right"] > 80
