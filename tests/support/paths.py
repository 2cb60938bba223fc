from pathlib import Path

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "samples"


def sample(name):
    return (SAMPLES / name).read_text("utf-8")
