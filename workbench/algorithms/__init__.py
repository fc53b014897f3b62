"""The metaheuristics: each a frozen dataclass of parameters whose `search` is a generator."""
