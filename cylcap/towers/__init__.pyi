from .api import tower as tower
from .result import Tower as Tower
