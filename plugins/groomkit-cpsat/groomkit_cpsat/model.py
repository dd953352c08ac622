"""The two models."""

from itertools import pairwise

from ortools.sat.python import cp_model

from groomkit import Design, Matrix, Problem


class PlainModel:
    """Circuits by matrix, pair and wavelength, which need an ADM at both ends."""

    def __init__(self, problem: Problem, wavelengths: int) -> None:
        self.problem, self.model = problem, cp_model.CpModel()
        nodes = range(problem.ring.size)
        self.has_adm = [[self.model.new_bool_var("") for _ in nodes] for _ in range(wavelengths)]
        self.adms = cp_model.LinearExpr.sum([adm for row in self.has_adm for adm in row])
        self.model.minimize(self.adms)
        installed = (problem.keep or Design([])).padded(wavelengths).wavelengths
        for row, kept in zip(self.has_adm, installed, strict=True):
            self.model.add(sum(row) <= problem.most_nodes_per_wavelength)
            for node in kept:
                self.model.add(row[node] == 1)

    def carry(self, matrix: Matrix) -> None:
        ring = self.problem.ring
        demands = {pair: int(matrix[pair]) for pair in ring.pairs if matrix[pair]}
        flows = [
            {
                pair: self.model.new_int_var(0, min(demand, ring.granularity), "")
                for pair, demand in demands.items()
            }
            for _ in self.has_adm
        ]
        for pair, demand in demands.items():
            self.model.add(sum(on[pair] for on in flows) == demand)
        for wavelength, on in enumerate(flows):
            self.model.add(sum(on.values()) <= ring.granularity)
            self._need_adms(wavelength, on, demands)

    def _need_adms(
        self,
        wavelength: int,
        flows: dict[tuple[int, int], cp_model.IntVar],
        demands: dict[tuple[int, int], int],
    ) -> None:
        for pair, flow in flows.items():
            for node in pair:
                self.model.add(flow <= demands[pair] * self.has_adm[wavelength][node])


class StrongModel(PlainModel):
    """The same, with what can be said of the design alone, which propagates far better."""

    def __init__(self, problem: Problem, wavelengths: int) -> None:
        super().__init__(problem, wavelengths)
        ring, model = problem.ring, self.model
        series = problem.listed_matrices()
        envelope = None if series is None else series.circuits.max(axis=0)
        self._serves: dict[tuple[int, int], list[cp_model.IntVar]] = {}
        for first, second in ring.pairs:
            if envelope is not None and not envelope[first, second]:
                continue
            serves = self._serves[first, second] = [model.new_bool_var("") for _ in self.has_adm]
            for served, row in zip(serves, self.has_adm, strict=True):
                model.add_multiplication_equality(served, [row[first], row[second]])
            if envelope is not None:
                model.add(sum(serves) >= -(-int(envelope[first, second]) // ring.granularity))
        for node, peak in enumerate(problem.traffic.peaks(ring) or ()):
            model.add(sum(row[node] for row in self.has_adm) >= -(-peak // ring.granularity))
        for larger, smaller in pairwise(
            self.has_adm[len(problem.keep.wavelengths) if problem.keep else 0 :]
        ):
            model.add(sum(larger) >= sum(smaller))

    def _need_adms(
        self,
        wavelength: int,
        flows: dict[tuple[int, int], cp_model.IntVar],
        demands: dict[tuple[int, int], int],
    ) -> None:
        granularity = self.problem.ring.granularity
        for pair, flow in flows.items():
            self.model.add(flow <= min(demands[pair], granularity) * self._serves[pair][wavelength])
        for node, adm in enumerate(self.has_adm[wavelength]):
            own = [pair for pair in flows if node in pair]
            if sum(demands[pair] for pair in own) > granularity:
                self.model.add(sum(flows[pair] for pair in own) <= granularity * adm)
