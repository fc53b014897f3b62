"""Unrelated parallel machines with setups, minimising the makespan."""
