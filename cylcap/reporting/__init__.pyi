from .page import report as report
from .tower import tower_report as tower_report
