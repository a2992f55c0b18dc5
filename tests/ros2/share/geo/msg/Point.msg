float64 x
float64 y 2.5
