"""The loads and edges of a member that its model leaves out. None of them passes in silence.

The functions are pure, as those of `estimates` are.
"""

from collections.abc import Iterator
from typing import Any

from surrogate.arrays import Number, both, either, negation, possibly
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import BENDING, MIX_GROUPS, TORSION, mix_of
from surrogate.inference.baseline import baseline
from surrogate.inference.features import MEDIUM_LENGTH, relative_length
from surrogate.inference.features.mixes import LONG_WAVES, long_wave_share, stresses_of
from surrogate.inference.model import Model
from surrogate.member.edges import EDGES, parse_edges
from surrogate.member.rays import at_collapse

IGNORED = {
    name: f"{name}: the model leaves it out, so the factor may be too high; --solve takes it"
    for name in ("shear", *MIX_GROUPS[1:])
}
"""The warning for each load that a load factor may leave out."""
EXACT_DEPTH = (
    "imperfection: under a pressure or a torque the model knows only the worst form that a class "
    "allows, and takes this depth as such a limit, with no coverage claimed; give quality and no "
    "imperfection_form, or use --solve"
)
# A shear interacts by its square, so at this share of its resistance it takes about 1 % off.
_NOTABLE_SHEAR = 0.14
# Of the bending resistance, for the moment that a shear must cause beyond the given one.
_NOTABLE_MOMENT = 0.01


def unmodelled(model: Model, groups: Groups, value: Number, xp: Any) -> Iterator[tuple[str, Any]]:
    """Each warning on this load factor or capacity, with its cases. They are outside the domain."""
    # The loads as they were given, since a value of 0 would hide them.
    mix = mix_of(groups if "moment" in groups else at_collapse(groups, 1.0, xp))
    groups = at_collapse(groups, value, xp)
    if model.mixes:
        for name in (name for name in mix if name not in model.mixes):
            field = "axial_force" if name in ("compression", "tension") else name
            yield (
                f"{field}: the {model.name} model was not trained on any {name.replace('_', ' ')}, "
                "so this is a low estimate with no coverage claimed; use --solve",
                mix[name] > 0,
            )
        exact = both(negation(groups["takes_worst_form"]), "i" in model.analysis)
        yield EXACT_DEPTH, possibly(exact) and both(exact, _has_long_waves(groups, xp))
    else:
        yield from ((IGNORED[name], mix[name] > 0) for name in IGNORED if name in mix)
    if possibly(groups.get("shear", 0.0) > 0):
        yield IGNORED["shear"], shear_matters(groups, xp)
    own = str(model.fixed.get("edges", EDGES[0]))
    if groups.get("edges", own) != own:
        yield (
            f"edges: the {model.name} model was trained with {own}, so the factor may be too high; "
            "use --solve",
            _edges_matter(own, groups, xp),
        )


def _has_long_waves(groups: Groups, xp: Any) -> Any:
    mix = mix_of(groups)
    if not possibly((mix["torque"] > 0) | (mix["external_pressure"] > 0)):
        return False
    return long_wave_share(stresses_of(mix, groups), groups, xp) > LONG_WAVES[0]


def shear_matters(groups: Groups, xp: Any) -> Any:
    """At collapse, by its stress, or as it must cause more than the greatest moment."""
    radius, shear = groups["r_over_t"], groups["shear"]
    # Its peak stress is that of a torque of 2 r times it.
    stressed = 2 * radius * shear > _NOTABLE_SHEAR * baseline(groups, TORSION.name, "gmnia", xp)
    excess = shear * groups["omega"] * xp.sqrt(radius) / 2 - groups["moment"]
    return stressed | (excess > _NOTABLE_MOMENT * baseline(groups, BENDING.name, "gmnia", xp))


def _edges_matter(own: str, groups: Groups, xp: Any) -> Any:
    """Whether an edge holds the wall along the meridian matters to long waves and to ovalising,
    and not to the short buckles of a medium length."""
    found = []
    for ends in ("pinned", "clamped"):
        pairs = list(zip(parse_edges(own, ends), parse_edges(groups["edges"], ends), strict=True))
        if any(a._replace(meridional=b.meridional) != b for a, b in pairs):
            found.append(True)
        else:
            long = either(relative_length(groups) > MEDIUM_LENGTH, _has_long_waves(groups, xp))
            found.append(both(any(a != b for a, b in pairs), long))
    return xp.where(groups["pinned"] > 0, *found)
