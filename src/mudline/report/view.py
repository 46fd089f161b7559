"""What the report shows of one detail, besides its entry in the summary."""

from dataclasses import dataclass

from mudline.arrays import Floats
from mudline.results.lifetime import DetailDamage
from mudline.study.basis.details import Detail
from mudline.surrogate import Surrogate


@dataclass(frozen=True)
class Sample:
    """One run's stress or load, and its case in words."""

    time: Floats
    values: Floats
    unit: str
    case: str


@dataclass(frozen=True)
class DetailView:
    """`variables` are the surrogate's inputs."""

    detail: Detail
    damage: DetailDamage
    sample: Sample | None
    surrogate: Surrogate | None
    variables: list[str]

    @property
    def name(self) -> str:
        return self.detail.name

    @property
    def unit(self) -> str:
        """Of the ranges."""
        return "MPa" if self.detail.is_section else (self.sample and self.sample.unit) or "SI unit"

    @property
    def description(self) -> str:
        detail = self.detail
        settings, curve = detail.settings, detail.settings.curve.spelled_out()
        what = f"The channel {settings.channel}"
        if settings.line:
            factor = settings.stress_concentration
            return (
                f"{what}, on the T-N curve of "
                f"{settings.line.label}{f', with a factor of {factor:g}' * (factor != 1)}."
            )
        if detail.is_section:
            stress = settings.stress.replace("_", " ").replace("mises", "Mises")
            wall_mm = 1000 * (settings.wall or 0)
            what = f"A tube of {settings.diameter:g} m with a {wall_mm:g} mm wall, {stress} stress"
        if detail.is_interpolated:
            side = f" on the {detail.weld.side}" if detail.weld else ""
            what += f" from bending{side} at a height of {detail.height:g} m"
        exposure = str(curve.environment).replace("_", " ")
        named = f"curve {curve.dnv} ({exposure}) of DNV-RP-C203 ({curve.edition})"
        thickness = detail.thickness_factor(curve)
        given = f"a curve with slopes {curve.slopes} and log a {curve.log_a}"
        return (
            f"{what}, on {given if curve.slopes else named}, with a stress concentration factor of "
            f"{settings.stress_concentration:g}"
            f"{f' and a thickness factor of {thickness:.3f}' if settings.wall else ''}."
        )
