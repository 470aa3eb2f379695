from .comparison import Validation as Validation
from .comparison import validate as validate
from .partial_factors import Reliability as Reliability
from .partial_factors import reliability as reliability
