from .capacity import CapacityCurve as CapacityCurve
from .capacity import capacity_curve as capacity_curve
