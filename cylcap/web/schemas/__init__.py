"""The bodies of requests and answers, as the OpenAPI description gives them."""

from cylcap.web.schemas.answers import *  # noqa: F403
from cylcap.web.schemas.requests import *  # noqa: F403
from cylcap.web.schemas.verdicts import *  # noqa: F403
