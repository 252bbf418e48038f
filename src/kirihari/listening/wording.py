"""What the page says to listeners, in each language of `wording.json`."""

import json
from functools import cache
from pathlib import Path
from typing import Any


@cache
def wordings() -> dict[str, dict[str, Any]]:
    return json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
