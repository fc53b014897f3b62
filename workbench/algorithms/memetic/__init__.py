"""The memetic algorithm for the asymmetric TSP, and the additions that its recipe makes."""
