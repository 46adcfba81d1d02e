"""The regional ground model: fitting it to the holes, checking it, storing it and asking it."""
