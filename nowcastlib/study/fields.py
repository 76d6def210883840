"""What every table of a study file is made of."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, model_validator

from nowcastlib.errors import check_choice
from nowcastlib.series import as_quarter


def _name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", text):
        raise ValueError(f"'{text}' must be letters, digits and _ only. Put any other text in its label")
    return text


Name = Annotated[str, AfterValidator(_name)]
Quarter = Annotated[str, AfterValidator(lambda text: str(as_quarter(text, "It")))]


class Table(BaseModel):
    """A table of the file, which refuses keys that it does not know."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        for key in given if isinstance(given, dict) else ():
            check_choice("key", key, cls.model_fields)
        return given
