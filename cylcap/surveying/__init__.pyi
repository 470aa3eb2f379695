from .reduction import Survey as Survey
from .reduction import survey as survey
