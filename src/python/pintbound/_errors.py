"""What the package raises and warns with."""
import re


class Error(ValueError):
    """The input was refused. The message names the keyword and the mend."""
    __module__ = "pintbound"


class PintboundWarning(UserWarning):
    """Something that you should know before you trust the figures."""
    __module__ = "pintbound"


def in_keywords(message: str) -> str:
    """The library names a setting by its option, as in --t-end. Code to paste stays as it is."""
    if "--" not in message or "\n" in message:
        return message
    return re.sub(r"(?<![^\s(])--([a-z]+(?:-[a-z]+)*)\b(?![./])",
                  lambda option: f"`{option[1].replace('-', '_')}`", message)
