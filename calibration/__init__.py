"""The measurements behind `formula.efficiency_calibrated`, and its fitting. See docs/calibrated-fit.md."""
