"""Growth for traffic that has no one number to raise."""

from groomkit import Growth

PERCENT = 100
BY_PERCENT = Growth("growth factor", present=PERCENT, steps_per_unit=PERCENT)
