"""The endings of world files."""


def world_endings(ending: str) -> tuple[str, ...]:
    """The three endings that the world file of an image with this ending may have."""
    return f"{ending[:2]}{ending[-1]}w", f"{ending}w", ".wld"
