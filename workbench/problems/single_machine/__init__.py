"""One machine with due windows, setups, and costs for finishing early or late."""
