from .api import optimize as optimize
from .catalogue import standard_sections as standard_sections
from .optimum import Optimum as Optimum
