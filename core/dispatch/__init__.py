"""Private: how a storage plant is best run against given prices."""
