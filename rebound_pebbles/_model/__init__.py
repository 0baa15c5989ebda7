"""The description of a study's physics, which both engines take: effects and the pebble supply."""
