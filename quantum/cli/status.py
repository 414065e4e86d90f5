"""The exit statuses."""

BAD_INPUT = 2
INTERNAL_ERROR = 70
INTERRUPTED = 130


class RequirementNotMet(SystemExit):
    """Only a verdict may end a command with 1, which Python and click also use for faults."""

    def __init__(self) -> None:
        super().__init__(1)
