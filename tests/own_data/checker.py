"""A second engineer, who has only the printed text and tables, and none of fatiguelib."""

import html
import math
import re

from scipy.optimize import brentq

NUMBER = r"-?[\d,]*\.?\d+(?:e-?\d+)?"


def number(text):
    return float(text.replace(",", ""))


class Checker:
    def __init__(self, page):
        page = re.sub(r"<style>.*?</style>|<details.*?</details>", "", page, flags=re.DOTALL)
        self.text = html.unescape(re.sub(r"<[^>]+>", " ", page))
        self._tables = []
        for table in re.findall(r"<table.*?</table>", page, re.DOTALL):
            rows = re.findall(r"<tr>(.*?)</tr>", table, re.DOTALL)
            cells = [re.findall(r"<t[dh][^>]*>(.*?)</t[dh]>", html.unescape(row)) for row in rows]
            self._tables.append([dict(zip(cells[0], row, strict=False)) for row in cells[1:]])

    def table(self, heading):
        (table,) = [rows for rows in self._tables if rows and heading in rows[0]]
        return table

    def find(self, pattern):
        found = re.search(pattern.replace("#", f"({NUMBER})"), self.text)
        return found and number(found[1])

    def amplitude(self, curve, life, kind="design"):
        """The amplitude of a curve at a life. Its first and last formulas go on."""
        rows = [row for row in self.table("Formula") if row["Curve"] == curve["Curve"]]
        rows = [row for row in rows if row["Kind"] == kind]
        reaching = [row for row in rows[:-1] if life <= number(row["For N (cycles)"].split()[-1])]
        formula = [*reaching, rows[-1]][0]["Formula"]
        stress, exponent = re.match(rf"S = ({NUMBER})(?: × N\^({NUMBER}))?", formula).groups("0")
        return float(stress) * life ** float(exponent) / float(curve["S/σa"])

    def excess(self, life, amplitude, mean):
        """Above 0 if the cycle lies outside the line of constant life."""
        curves = {float(row["r = σm/σa"]): row for row in self.table("S/σa")}
        if "Find r = σm/σa" in self.text or "beyond the outermost curve" in self.text:
            return self._excess_by_straight_lines(curves, life, amplitude, mean)
        ((r, curve),) = curves.items()
        allowed = self.amplitude(curve, life)
        return self._equivalent(amplitude, mean) / self._equivalent(allowed, r * allowed) - 1

    def _excess_by_straight_lines(self, curves, life, amplitude, mean):
        r = mean / amplitude
        if min(curves) < r < max(curves):
            r1, r2 = max(x for x in curves if x <= r), min(x for x in curves if x > r)
            t = (r - r1) / (r2 - r1)
            first, second = (self.amplitude(curves[x], life) for x in (r1, r2))
            return amplitude * ((1 - t) / first + t / second) - 1
        r1, strength = max(curves), self.find("T = # MPa")
        if r < r1:
            r1, strength = min(curves), -self.find("C = # MPa")
        read_at = amplitude / (1 - (mean - r1 * amplitude) / strength)
        return read_at / self.amplitude(curves[r1], life) - 1

    def _equivalent(self, amplitude, mean):
        if gamma := self.find(r"× σa\^#"):
            return (mean + amplitude) ** (1 - gamma) * amplitude**gamma
        if limit := self.find("For a tensile mean, x is σm/#"):
            assert mean >= 0
            return amplitude / (1 - (mean / limit) ** (2 if "x²" in self.text else 1))
        return amplitude

    def life_of(self, row):
        cycle = number(row["σa (MPa)"]), number(row["σm (MPa)"])
        if "EN 1993-1-9" in self.text:
            return self._weld_life(2 * cycle[0])
        is_harris = "Harris's bell" in self.text
        if not is_harris and "Ψt" not in self.text:
            return 10 ** brentq(lambda x: self.excess(10**x, *cycle), 0, 30)
        excess = self._excess_by_harris if is_harris else self._excess_by_cuntze

        def life(kind):
            end = next(x / 4 for x in range(1, 400) if excess(x / 4, *cycle, kind) > 0)
            return 10 ** brentq(excess, end - 0.25, end, args=(*cycle, kind))

        factor = self.find("and # times the life on the median curves")
        return min(life("design"), factor * life("median")) if factor else life("design")

    def _weld_life(self, stress):
        pattern = r"N = (#) × \((#)/S\)\^(#), for S ≥ (#)".replace("#", NUMBER)
        for found in re.findall(pattern, self.text):
            cycles, reference, slope, lowest = map(number, found)
            if stress >= lowest:
                return cycles * (reference / stress) ** slope
        return math.inf

    def _excess_by_harris(self, decades, amplitude, mean, kind):
        (row,) = [row for row in self.table("u") if row["Fitted to the"] == f"{kind} curves"]
        lines = [row[name].replace("− ", "-").replace("+ ", "") for name in ("log₁₀ f", "u", "v")]
        log_f, u, v = (float(a) + float(b) * decades for a, b, *_ in map(str.split, lines))
        t, c = self.find("T = # MPa"), self.find("C = # MPa")
        return amplitude / t - 10**log_f * (1 - mean / t) ** u * (c / t + mean / t) ** v

    def _excess_by_cuntze(self, decades, amplitude, mean, kind):
        t, c, m = self.find("T = # MPa"), self.find("C = # MPa"), self.find(r"/T\)\^#")
        curves = {float(row["r = σm/σa"]): row for row in self.table("S/σa")}
        r2, r1 = sorted(curves)
        psi_t = 1 / max(t / self.amplitude(curves[r1], 10**decades, kind) - r1, 1)
        psi_c = 1 / max(c / self.amplitude(curves[r2], 10**decades, kind) + r2, 1)
        a_t, a_c = psi_t * (t - mean), psi_c * (c + mean)
        if base := self.find(r"f = 1/\(1 \+ #\^x"):
            s = self.find("where s = #")
            m1, m2 = t * psi_t * s / (1 + psi_t * s), -c * psi_c / (1 + psi_c)
            f = 1 / (1 + base ** min((2 * mean - m1 - m2) / (m1 - m2), 100))
            return amplitude**m - (f * a_c) ** m - ((1 - f) * a_t) ** m
        if abs(mean) >= amplitude:
            return amplitude - (a_t if mean > 0 else a_c)
        peak_t, peak_c = 2 * t * psi_t / (1 + psi_t), 2 * c * psi_c / (1 + psi_c)
        return ((amplitude + mean) / peak_t) ** m + ((amplitude - mean) / peak_c) ** m - 1

    def design_life(self):
        """In passes, from the stresses and the counts. The printed N and n/N are not used."""
        rows = [(number(row["n"]), self.life_of(row)) for row in self.table("n/N")]
        if at_failure := self.find("The part fails at a sum of #, so"):
            return at_failure / sum(n / life for n, life in rows)
        k, exponent = self.find("One run stands for k = #"), self.find(r"\(N₁/N₂\)\^#")
        damage, before = 0.0, rows[-1][1]
        for run in range(1000):
            for n, life in rows:
                damage, before = damage ** ((before / life) ** exponent) + k * n / life, life
                if damage >= 1:
                    return k * (run + 0.5)
        return math.inf
