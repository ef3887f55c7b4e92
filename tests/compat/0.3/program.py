"""A Python program written against release 0.3."""

import tempfile
from pathlib import Path

import lpbus

SCHEME = "stored:bits=8,lanes=4,width=4,line=32,profile=1550221849"
HERE = Path(__file__).parent

plain, coded = (HERE / "plain.bin").read_bytes(), (HERE / "coded.bin").read_bytes()
profile = HERE / "stream.lpbp"
assert lpbus.Encoder(SCHEME, profile=profile).encode(plain).tobytes() == coded
assert lpbus.Decoder(SCHEME, profile=profile.read_bytes()).decode(coded).tobytes() == plain

with tempfile.TemporaryDirectory() as folder:
    output = Path(folder) / "plain.bin"
    counts = lpbus.image(SCHEME, coded, output=output, profile=profile, decode=True)
    assert (counts["converted_bytes"], output.read_bytes()) == (256, plain)

report = lpbus.compare(plain, bus="qspi", read_only=True, schemes=[SCHEME], profiles=[profile])
assert report["baseline"].startswith("raw:")
assert report["schemes"][0]["interface"]["total_vs_baseline"] < 1
assert "added_clocks" in lpbus.recommend(plain, bus="qspi", line=32)["recommendation"]
