"""The tolerances that several files share, each with its reason. All are relative, so that units do not matter.

A tolerance that serves one file is at the top of that file.
"""

# Floating point

LAST_DIGITS = 1e-15  # what one or two operations can lose
ROUNDING = 1e-12  # what a closed form can lose: numbers this close are equal on paper
TINY = 1e-100  # stands in for 0 in a divisor; inputs are at least 1e-30, so it never passes for one
HUGE = 1e100  # stands in for infinity where that would be multiplied by 0

# Integrals

INTEGRAL = 1e-11  # expected earnings, which are differenced to find slopes
TABLE = 1e-11  # a tabulated revenue, which stands in for the exact one in those earnings
SURVIVAL_TABLE = 1e-13  # a tabulated law, which stands in for a closed form
EXPECTATION = 1e-9  # over both rates; an integral inside an integral allows no better
ENVELOPE = 1e-8  # earnings when revenue is not concave; the finite list of splits allows no better

# Roots, ties and corners

ROOT = 1e-10  # a crossing is placed more finely than any slope is known
SLOPE_STEP = 2e-5  # differences over this step balance the noise of an integral against curvature
SLOPE = 1e-8  # slopes this close are tied
TIE_BREAK = 1e-9  # a handicap that settles a tie: less than SLOPE, and more than the noise in a table's slope
NARROWEST_TIE = 1e-4  # a shorter level stretch may be a smooth peak seen through that noise
TIE_PROBE = 1e-3  # how far beside a crossing to look for a level stretch
SAME_PLACE = 1e-8  # points this close are one: a root and a corner, or two points of a grid
SAME_HEIGHT = 1e-10  # integrated profits this close are equal
SAME_QUANTITY = 1e-7  # a searched quantity this near a yardstick or a demand has reached it
SMALLEST_SHARE = 1e-9  # of a typical quantity: a first unit, where 0 itself has no price or slope

# Steps and corners of a user's curve

SHORT_OF_A_STEP = 1e-11  # a quantity this far below a step is safely on its upper side
BESIDE_A_CORNER = 1e-6  # points this far from a corner show which way the function leaves it
LOCATED = 1e-5  # a maximum between two points this close needs no further search

# Searches among several peaks of profit

SCAN = 1e-5  # earnings need only rank the peaks, and those this near the best are then measured exactly
COARSE_MODEL = 2e-3  # stand-in rates must give a profit this near the true one to rank its local maxima...
FINE_MODEL = 5e-4  # ...and this near to place one
BETTER_PLAN = 1e-8  # a smaller gain is noise, and does not restart a search

# Linear programmes

LINEAR_PROGRAMME = 1e-9  # HiGHS's own tolerances, on a programme scaled to numbers near 1
