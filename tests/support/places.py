from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests" / "cases"
SHARED = ROOT.parent / "shared"
RING = ROOT / "resources" / "examples" / "en" / "ring-110.reldesk"
RUSSIAN_RING = ROOT / "resources" / "examples" / "ru" / "ring-110.reldesk"
BRIDGE_RING = ROOT / "resources" / "examples" / "ru" / "bridge-ring.reldesk"
