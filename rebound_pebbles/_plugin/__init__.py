"""`Pebbles`: the engine of one simulation, its registration and its checkpoints."""
