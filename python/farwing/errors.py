"""What farwing raises, and what it warns with."""


class InputError(ValueError):
    """The caller can mend this. The message says how, in the command line's words."""


class FarwingWarning(UserWarning):
    """The result may not be what was meant."""
