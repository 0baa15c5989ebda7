"""Its presence puts this folder on the path, so that every test can import `builders` and `reference`."""

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")
