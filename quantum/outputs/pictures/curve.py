"""A hazard's probability over time, as SVG."""

from __future__ import annotations

from html import escape

from quantum.results.hazards import HazardResult, Results, scientific

_LEFT, _TOP, _WIDTH, _HEIGHT, _TICKS = 90, 44, 480, 220, 5


def curve_svg(hazard: HazardResult, results: Results) -> str:
    top = hazard.curve[-1][1] or 1.0
    title = escape("".join(filter(str.isprintable, f"Probability of {hazard.name} over time")))
    parts = [f'<title>{title}</title><rect width="100%" height="100%" fill="white"/>']
    parts.append(f'<text x="16" y="24" font-size="14" font-weight="bold">{title}</text>')
    for share in (tick / _TICKS for tick in range(_TICKS + 1)):
        x, y = _LEFT + share * _WIDTH, _TOP + (1 - share) * _HEIGHT
        parts.append(f'<path d="M{_LEFT} {y:g}h{_WIDTH}M{x:g} {_TOP}v{_HEIGHT}" stroke="#dde2e7"/>')
        parts.append(f'<text x="{_LEFT - 8}" y="{y + 4:g}" text-anchor="end">{scientific(share * top)}</text>')
        time = f"{share * hazard.time:.4g} {escape(results.time_unit)}"
        parts.append(f'<text x="{x:g}" y="{_TOP + _HEIGHT + 18}" text-anchor="middle">{time}</text>')
    points = (
        f"{_LEFT + time / hazard.time * _WIDTH:.1f},{_TOP + (1 - own / top) * _HEIGHT:.1f}"
        for time, own in hazard.curve
    )
    parts.append(f'<polyline points="{" ".join(points)}" fill="none" stroke="#a3261c" stroke-width="2"/>')
    width, height = _LEFT + _WIDTH + 40, _TOP + _HEIGHT + 36
    size = f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
    style = 'font-family="Arial, Helvetica, sans-serif" font-size="11" fill="#1b2733"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {style}>\n' + "\n".join(parts) + "\n</svg>\n"
