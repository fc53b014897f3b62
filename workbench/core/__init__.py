"""What every run shares: steps, results, stops, the random stream, compilation and panels."""
