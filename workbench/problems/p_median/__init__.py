"""The p-median problem: open p sites so that clients travel as little as possible."""
