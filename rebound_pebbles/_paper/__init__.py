"""The results of Liu & Ormel (2018), one module for each part, behind `rebound-pebbles paper` and `embryo`."""
