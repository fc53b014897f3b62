"""What all problems that choose k of n elements have in common."""
