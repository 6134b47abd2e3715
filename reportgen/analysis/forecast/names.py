"""The keys under which results.json holds built-in contenders and targets. The text file words each."""

RANDOM_WALK, HISTORICAL_MEAN, DRIFT = "Random walk", "Historical mean", "Random walk with drift"
SEASONAL_NAIVE, SMOOTHING = "Seasonal naive", "Exponential smoothing"
HISTORICAL_VARIANCE, EWMA = "Historical variance", "EWMA"
BASELINES = (RANDOM_WALK, HISTORICAL_MEAN, DRIFT, SEASONAL_NAIVE, SMOOTHING, HISTORICAL_VARIANCE, EWMA)

CONSTANT_VARIANCE = "Constant variance"
MEAN_OF_MODELS, MEDIAN_OF_MODELS = "Mean of models", "Median of models"
SIMULATION, FILTERED_SIMULATION = "Historical simulation", "Filtered simulation"
RESERVED = (*BASELINES, CONSTANT_VARIANCE, MEAN_OF_MODELS, MEDIAN_OF_MODELS, SIMULATION, FILTERED_SIMULATION)

LEVEL, REALIZED = "Level", "Realised variance"
SQUARED_RETURNS, SQUARED_SHOCKS = "Squared returns", "Squared shocks"
RANGES = {"parkinson": "Parkinson range", "garman_klass": "Garman-Klass range"}
