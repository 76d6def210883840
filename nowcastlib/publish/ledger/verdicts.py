"""From the readings of a claim to a verdict that its author could accept."""

NOT_REPLICATED = "not replicated"
NEAR_TIE = 0.1  # the share of the larger within which two numbers are level


def level(one: float, other: float) -> bool:
    """Whether two numbers are too near for a verdict to rest on their order."""
    return bool(abs(one - other) <= NEAR_TIE * max(abs(one), abs(other)))


def above(one: float, other: float) -> bool | str:
    """The claim that `one` is the larger. To lose by a near-tie is not to fail."""
    if one > other:
        return True
    return NOT_REPLICATED if level(one, other) else False


def weigh(reading: bool | str, *others: bool | str) -> bool | str:
    """A claim holds if it does under every reading, and fails only if it fails under every one."""
    outcomes = {one if isinstance(one, str) else bool(one) for one in (reading, *others)}
    return outcomes.pop() if len(outcomes) == 1 else NOT_REPLICATED
