"""The keys under which results.json holds the baselines and the targets. The text file words each of them."""

RANDOM_WALK, HISTORICAL_MEAN = "Random walk", "Historical mean"
HISTORICAL_VARIANCE, EWMA = "Historical variance", "EWMA"
BASELINES = (RANDOM_WALK, HISTORICAL_MEAN, HISTORICAL_VARIANCE, EWMA)

CONSTANT_VARIANCE = "Constant variance"
RESERVED = (*BASELINES, CONSTANT_VARIANCE)

LEVEL, REALIZED = "Level", "Realised variance"
SQUARED_RETURNS, SQUARED_SHOCKS = "Squared returns", "Squared shocks"
