from .optimum import optimum_report as optimum_report
from .page import report as report
from .tower import tower_report as tower_report
