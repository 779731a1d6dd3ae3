"""An error or a warning as the page needs it: with its field, and with its remedies as changes."""

import re
from typing import Any

from layoutgen.advice.wording import instruction, offered_changes
from layoutgen.spec.settings import SETTINGS


def message(text: str) -> dict[str, Any]:
    # A message begins with the setting that is at fault, or else gives one with its value.
    words = re.findall(r"^\w+|\b\w+(?= = )", text.partition(". To ")[0])
    return {
        "text": text,
        "field": next((word for word in words if word in SETTINGS), None),
        "remedies": [{"text": instruction(one), "change": one} for one in offered_changes(text)],
    }
