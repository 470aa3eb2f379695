from .member import Check as Check
from .member import check as check
