"""The hydroid's rules, written plainly on a dictionary of sites.

It replays one generation of a stored run, and takes from the later frame only what chance decided.
"""

from collections import defaultdict
from copy import deepcopy
from types import SimpleNamespace

STEPS = {1: (1, 0), 2: (0, 1), 4: (-1, 0), 8: (0, -1)}
OPPOSITE = {1: 4, 2: 8, 4: 1, 8: 2}
BLACK, RED = 1, 2


def sites_of(frame):
    columns = {name: values.tolist() for name, values in frame.fields.items()}
    return {(int(x), int(y)): SimpleNamespace(**{name: columns[name][row] for name in columns})
            for row, (x, y, _) in enumerate(frame.points)}


def beside(point, way):
    return point[0] + STEPS[way][0], point[1] + STEPS[way][1]


def neighbours(sites, point):
    return [beside(point, way) for way in STEPS if sites[point].links & way]


def distances(sites, start, reach):
    found = {start: 0}
    for distance in range(1, reach + 1):
        for point in [point for point in found if found[point] == distance - 1]:
            for other in neighbours(sites, point):
                found.setdefault(other, distance)
    return found


class Replay:
    def __init__(self, settings):
        self.settings = settings
        self.generation = self.carry = 0
        self.coins = []  # (probability, outcome) of every extra unit of growth
        self.branch_picks = []  # where each branch falls among the free slots by age, from 0 to 1

    def check(self, before, after):
        self.sites, self.later, self.generation = deepcopy(before), after, self.generation + 1
        self.ended = 0
        moves = self.plan()
        while moves:
            moves = self.advance(moves)
        self.branch(len(self.sites) - len(before))
        assert self.sites == after

    def hydranths(self, point, reach):
        return [distance for other, distance in distances(self.sites, point, reach).items()
                if self.sites[other].zooid == BLACK]

    def plan(self):
        growth, sexual = self.settings["growth"], self.settings["sexual"]
        tips = [(point, way) for point, site in self.sites.items() for way in STEPS
                if site.tips & way]
        counts = {tip: len(self.hydranths(tip[0], growth["reach"])) for tip in tips}
        if sexual["rule"] == "age":
            for site in self.sites.values():
                site.red_point = self.generation - site.born >= sexual["age"]
        else:
            for (point, _), count in counts.items():
                self.sites[point].red_point |= count >= sexual["threshold"]
        if growth["rule"] == "nutrient":
            food = {tip: sum(1 / (d + 1) for d in self.hydranths(tip[0], growth["nutrient_reach"]))
                    for tip in tips}
            total = growth["nutrient_yield"] * sum(s.zooid == BLACK for s in self.sites.values())
            return {tip: total * food[tip] / sum(food.values()) for tip in tips}
        fastest = 3 if growth["rule"] == "variable" else 1
        return {tip: h / 5 if h <= 5 else min(fastest, 2 if h < 10 else 3)
                for tip, h in counts.items()}

    def grows(self, point, way, units):
        if 0 < units < 1:
            self.coins.append((units, not self.later[point].tips & way))
            return self.coins[-1][1]
        return units > 0

    def on_slide(self, point):
        limits = self.settings.get("slide", {})
        return all(abs(coordinate) <= limits.get(key, abs(coordinate))
                   for coordinate, key in zip(point, ("half_width", "half_height")))

    def advance(self, moves):
        moves = {tip: units for tip, units in moves.items() if self.grows(*tip, units)}
        arrivals = defaultdict(dict)
        for (point, way), units in moves.items():
            self.sites[point].tips ^= way
            self.sites[point].links |= way
            arrivals[beside(point, way)][way] = units - 1
        going_on = {}
        for point, ways in arrivals.items():
            if point not in self.sites:
                heading = self.later[point].heading
                assert heading in ways and self.on_slide(point)
                self.sites[point] = SimpleNamespace(
                    zooid=0, born=self.generation, red_point=0, links=OPPOSITE[heading],
                    heading=heading, tips=0, branches=0, ended=0)
                if self.on_slide(beside(point, heading)):
                    self.sites[point].tips = heading
                    going_on[point, heading] = ways.pop(heading)
            for way in ways:
                self.sites[point].links |= OPPOSITE[way]
                self.sites[point].ended |= way
                self.ended += 1
        self.insert(moves, arrivals)
        return going_on

    def chains(self, start, length):
        chains = [[start]]
        for _ in range(length - 1):
            chains = [[*chain, point] for chain in chains
                      for point in neighbours(self.sites, chain[-1]) if point not in chain]
        return chains

    def insert(self, moves, entered):
        insertion = self.settings["insertion"]
        if insertion["points"] == 4:
            candidates = [(point, chain) for point, way in moves
                          for chain in self.chains(beside(point, way), 4) if chain[1] == point]
        else:
            candidates = [(point, chain) for point in entered
                          for start in (point, *neighbours(self.sites, point))
                          for chain in self.chains(start, 3) if point in chain]
        buds = {}
        for point, chain in candidates:
            near = distances(self.sites, point, self.settings["sexual"]["reach"])
            colour = RED if any(self.sites[other].red_point for other in near) else BLACK
            hindering = (colour,) if insertion["colours_ignore_each_other"] else (BLACK, RED)
            if not self.sites[point].zooid and all(
                    self.sites[other].zooid not in hindering for other in chain):
                buds[point] = colour
        for point, colour in buds.items():
            self.sites[point].zooid = colour

    def branch(self, new_sites):
        branching = self.settings["branching"]
        wanted, self.carry = divmod(self.carry + new_sites, branching["sites_per_branch"])
        wanted += self.ended if branching["replace_fused"] else 0
        free = [(point, way) for point, site in self.sites.items() for way in STEPS
                if not (site.links | site.tips) & way and self.on_slide(beside(point, way))]
        free.sort(key=lambda slot: self.sites[slot[0]].born)
        picks = [row for row, (point, way) in enumerate(free) if self.later[point].tips & way]
        assert len(picks) == min(wanted, len(free))
        for row in picks:
            point, way = free[row]
            self.sites[point].tips |= way
            self.sites[point].branches |= way
            self.branch_picks.append((row + 0.5) / len(free))
