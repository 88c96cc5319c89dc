"""Files of arrays: numpy, MATLAB and Matrix Market."""
