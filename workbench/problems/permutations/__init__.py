"""What all problems whose solution is an ordering have in common."""
