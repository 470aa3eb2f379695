from .chen_procedure import ChenDesign as ChenDesign
from .chen_procedure import chen_design as chen_design
from .comparison import RuleComparison as RuleComparison
from .comparison import rules as rules
from .rule import RuleResult as RuleResult
from .struts import Strut as Strut
from .struts import strut as strut
