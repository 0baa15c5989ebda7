"""The gas disk."""
