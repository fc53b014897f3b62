"""Records the animation at the top of the README."""

from pathlib import Path

import workbench as wb

if __name__ == "__main__":
    recording = wb.record(
        wb.TSP.random(16, seed=1), wb.TabuSearch(tenure=10), seed=1, iterations=35
    )
    recording.to_gif(Path(__file__).with_name("tabu.gif"), speed=1.5, frames=36)
