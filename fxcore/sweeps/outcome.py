"""What running one point of a sweep gives."""

from typing import Any

# {"results": {...}} or {"error": "..."}, and for a notebook {"notebook": bytes}.
Outcome = dict[str, Any]
