from .member import check as check
from .result import Check as Check
