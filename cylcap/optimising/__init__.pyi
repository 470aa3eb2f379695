from .catalogue import standard_sections as standard_sections
from .optimum import Optimum as Optimum
from .optimum import optimize as optimize
