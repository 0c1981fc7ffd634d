"""Who may see the dashboard."""


def admit() -> bool:
    """Whether this visitor may go on."""
    return True
