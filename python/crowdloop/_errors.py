"""What can be wrong with a planner. The messages say all, so they need no traceback."""


class PlannerError(Exception):
    """A planner that is not what it should be."""


class UnusablePlanner(PlannerError):
    """A planner that cannot be run in the form in which it was given. That is bad input, and no verdict on it."""
