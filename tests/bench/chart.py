"""The README's chart: one bar for each headline row, on a scale where the peer is 1."""
import math
from html import escape

HEADLINES = {
    "3×3, 32 connections, one worker, per request": "3 × 3 requests, against FastAPI",
    "Order 500 symmetric, JSON both ways": "Order 500 in JSON, against FastAPI",
    "Order 1,000 symmetric, npy in, npz out": "Order 1,000 symmetric, against dsyevd",
    "General, order 1,000": "Order 1,000 general, against eig",
    "Batch of 100,000 symmetric 3×3, npy in, npz out": "100,000 stress tensors, against eigh",
    "Six lowest modes, order 90,000, JSON in, npz out": "Six modes at order 90,000, against eigsh",
    "Hilbert's matrix, order 1,000": "Hilbert's matrix, against eigh",
}
WIDTH, LABELS, BARS, ROW = 720, 310, 350, 28
STYLE = (
    "text{font:13px system-ui,sans-serif;fill:#18202f} .page{fill:#fff} .win{fill:#2456d6} .loss{fill:#b01e28}"
    "line{stroke:#8892a6;stroke-dasharray:3}"
)


def chart(speeds: dict[str, float]) -> str:
    unit, bottom = BARS / math.ceil(max(speeds[work] for work in HEADLINES)), ROW * len(HEADLINES) + 12
    parts = [f'<rect class="page" width="{WIDTH}" height="{bottom + ROW}" rx="8"/>']
    parts += [f'<line x1="{LABELS + unit:.0f}" x2="{LABELS + unit:.0f}" y1="6" y2="{bottom}"/>']
    parts += [f'<text x="{LABELS + unit:.0f}" y="{bottom + 16}" text-anchor="middle">the peer</text>']
    for k, (work, label) in enumerate(HEADLINES.items()):
        speed, top = speeds[work], 12 + ROW * k
        kind, length = "win" if speed >= 1 else "loss", unit * speed
        parts += [
            f'<text x="{LABELS - 10}" y="{top + 14}" text-anchor="end">{escape(label)}</text>',
            f'<rect class="{kind}" x="{LABELS}" y="{top}" width="{length:.0f}" height="18" rx="2"/>',
            f'<text x="{LABELS + max(length, unit) + 6:.0f}" y="{top + 14}">{speed:.1f}×</text>',
        ]
    head = f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + ROW}"><style>{STYLE}</style>'
    return "\n".join([head, *parts, "</svg>\n"])
